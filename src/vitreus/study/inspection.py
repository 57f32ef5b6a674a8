"""How a file is read, and which analyses it can feed."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace

from vitreus.core.declarations.analysis import Analysis
from vitreus.core.declarations.layout import COMMON, Layout
from vitreus.core.declarations.parameters import Parameter
from vitreus.core.declarations.source import EVERY_SHEET, Table, TableSource, table_source
from vitreus.core.declarations.spelling import Spelling, Voice
from vitreus.core.errors import InputError, suggest
from vitreus.core.notes import Notes, Reading
from vitreus.core.wording import counted, listed
from vitreus.study.catalog import ANALYSES
from vitreus.study.trial import try_table
from vitreus.tables.body import Body
from vitreus.tables.grid import as_text
from vitreus.tables.loading import read_sheet
from vitreus.tables.opening import open_bodies, open_sheet, opening_files_once, sheet_name
from vitreus.tables.sheet import Sheet, choose_layout
from vitreus.tables.species import is_fish_name

ANY_TABLE = Layout(tuple(column.as_advice() for column in COMMON.values()))
_POOLED = ("several_species", "several_sites", "several_gears", "several_periods", "groups_differ", "not_random")


@dataclass(frozen=True)
class Use:
    """One analysis's table that a sheet can be, and how that analysis would read it.

    `needs` is whatever else must be given. Where it is empty, the analysis runs on this table alone.
    """

    analysis: str
    reading: Reading
    needs: str = ""


@dataclass
class SheetAccount:
    """`reading` covers the columns that anything uses. `faults` maps each to the analyses that it stops.

    `declined` does the same for the reasons why an analysis that can read the table would give no result.
    """

    name: str
    reading: Reading
    unused: list[str] = field(default_factory=list)
    uses: list[Use] = field(default_factory=list)
    faults: dict[str, list[str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    sheet: str | None = None
    first_values: dict[str, list[str]] = field(default_factory=dict)
    declined: dict[str, list[str]] = field(default_factory=dict)
    codes: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        rows = [*self.reading.account(), ("Not used", ", ".join(map(repr, self.unused)))]
        lines = [self.name, *(f"  {name:<15}{text}" for name, text in rows if text), *(f"  {n}" for n in self.notes)]
        lines += [
            "",
            "It can feed:"
            if self.uses
            else "It can feed no analysis. `vitreus NAME --help` lists the columns that one needs.",
        ]
        for use in self.uses:
            left_out = [f"{count:,} ({why})" for why, count in use.reading.left_out.items()]
            label = f"{use.analysis} ({use.reading.option})"
            lines.append(
                f"  {label:<30}{counted(use.reading.rows, 'row')}{f'; left out {listed(left_out)}' * bool(left_out)}"
                + f"; with {use.needs}" * bool(use.needs)
            )
        if self.faults:
            lines += [
                "",
                "To fix:",
                *(f"  {fault} [stops {listed(names, 20)}]" for fault, names in self.faults.items()),
            ]
        if self.declined:
            lines += ["", "It has the columns for these, but they would stop:"]
            lines += [f"  {listed(names, 20)}: {reason}" for reason, names in self.declined.items()]
        return "\n".join(lines)


@dataclass(frozen=True, repr=False)
class Inspection:
    """An account of each sheet of a file."""

    sheets: list[SheetAccount]

    @property
    def feeds(self) -> list[str]:
        """The analyses that can take some sheet as one of their tables."""
        return list(dict.fromkeys(use.analysis for sheet in self.sheets for use in sheet.uses))

    @property
    def faults(self) -> list[str]:
        return [fault for sheet in self.sheets for fault in sheet.faults]

    def as_json(self) -> str:
        return json.dumps({"feeds": self.feeds, "sheets": [asdict(sheet) for sheet in self.sheets]}, indent=1)

    def __repr__(self) -> str:
        return "\n\n".join(map(str, self.sheets))


def inspect(table: Table) -> Inspection:
    """Show how a table is read, and which analyses it can feed.

    Parameters
    ----------
    table
        A path, a DataFrame, or a mapping with file, sheet, columns, units and so on, as any analysis takes.
    """
    return inspect_for(table, Voice("python"))


def inspect_for(table: Table, voice: Voice) -> Inspection:
    """`inspect`, with its advice spelt for a front end."""
    try:
        source = table_source("table", table)
    except ValueError as error:
        raise InputError(str(error)) from None
    every = [layout for _, parameter in _table_options() for layout in parameter.layouts]
    for name in source.columns.keys() - columns_for(source.columns, every).keys():
        ours = {column.name for layout in every for column in layout.columns}
        raise InputError(f"`columns` has '{name}', which is not one of our column names. {suggest(name, sorted(ours))}")
    spelling, notes, accounts = Spelling(voice, (), {"table": source}), Notes(), []
    with opening_files_once():
        for own, name, title, body, digest in _sheets(source, every, notes):
            account = _general(name, body, own, digest)
            account.notes += [spelling(note.message) for note in notes.items]
            for analysis, parameter in _table_options():
                given = replace(own, option=parameter.name, columns=columns_for(own.columns, parameter.layouts))
                sheet = choose_layout(name, body, parameter.layouts, given)
                if not sheet.lacking() and is_meant(sheet):
                    _try(account, analysis, parameter, sheet, voice)
            used = {header for use in account.uses for header in use.reading.columns.values()}
            used |= set(body.headers if used - set(body.headers) else account.reading.columns.values())
            account.unused = [header for header in body.headers if header and header not in used]
            account.sheet = title
            account.first_values = {
                header: [cells.text(row) for row in range(min(len(body.rows), 4))]
                for header, cells in zip(body.headers, body.columns, strict=True)
                if header
            }
            accounts.append(account)
    return Inspection(accounts)


def _table_options() -> list[tuple[Analysis, Parameter]]:
    return [(each, own) for each in ANALYSES.values() for own in each.parameters.values() if own.layouts]


def _sheets(
    source: TableSource, layouts: Sequence[Layout], notes: Notes
) -> Iterator[tuple[TableSource, str, str | None, Body, str]]:
    """Each sheet's source, name, title where it is one of several, body and digest. A stack is one table."""
    if isinstance(source.file, tuple) or isinstance(source.sheet, list) or source.sheet == EVERY_SHEET:
        sheet, digest = open_sheet(source, [ANY_TABLE], notes)
        yield source, sheet.name, None, sheet.body, digest
        return
    bodies, digest = open_bodies(source, layouts, notes)
    # A sheet of remarks, with no rows, is no reason to turn a workbook away.
    for title, body in ({title: body for title, body in bodies.items() if len(body.rows)} or bodies).items():
        own = replace(source, sheet=title) if len(bodies) > 1 else source
        yield own, sheet_name(source, title, len(bodies)), title if len(bodies) > 1 else None, body, digest


def columns_for(columns: Mapping[str, str], layouts: Sequence[Layout]) -> dict[str, str]:
    """Of the columns that were named for a file, those that this kind of table has."""
    known = {*COMMON, *(column.name for layout in layouts for column in layout.columns)}
    return {name: header for name, header in columns.items() if name in known}


def is_meant(sheet: Sheet) -> bool:
    """A layout that needs no column, or only a date, fits nearly any table. That takes more to go on."""
    needed = {column.name for column in sheet.layout.columns if column.required}
    found = {column.name for column in sheet.layout.columns if column.name in sheet.matches and not column.advisory}
    return len(found if needed else found - COMMON.keys()) >= (2 if needed <= {"date"} else 1)


def _general(name: str, body: Body, source: TableSource, digest: str) -> SheetAccount:
    """What holds for any analysis: the file's form, and the common columns."""
    plain = replace(
        source, columns={key: value for key, value in source.columns.items() if key in COMMON}, where={}, codes={}
    )
    return SheetAccount(name, read_sheet(Sheet(name, body, ANY_TABLE, plain), [ANY_TABLE], digest, Notes()).reading)


def _try(account: SheetAccount, analysis: Analysis, parameter: Parameter, sheet: Sheet, voice: Voice) -> None:
    guess = sheet.body.origins and sheet.layout.wide and sheet.layout.wide.headers == "label"
    if guess and not is_matrix(sheet, alone=all(use.reading.option == parameter.name for use in account.uses)):
        return
    # An analysis's further table, such as its aged fish, often looks like its first.
    tried = [use.analysis for use in account.uses] + [name for names in account.declined.values() for name in names]
    if sheet.layout.lookalike and analysis.name in tried:
        return
    trial = try_table(analysis, parameter, sheet.source, voice)
    if trial.reading is None:
        for fault in [] if guess or sheet.layout.lookalike else trial.error.splitlines():
            names = (account.declined if trial.readable else account.faults).setdefault(fault, [])
            names += [analysis.name] * (analysis.name not in names)
        return
    account.uses.append(Use(analysis.name, trial.reading, trial.needs))
    for note in trial.warnings:
        # Each analysis has its own words for what the table pools, and one account of that is enough.
        if note.message not in account.notes and not (note.code in _POOLED and note.code in account.codes):
            account.notes.append(note.message)
            account.codes.append(note.code)
    columns, units = dict(account.reading.columns), account.reading.units | trial.reading.units
    columns |= {name: header for name, header in trial.reading.columns.items() if header not in columns.values()}
    account.reading = replace(account.reading, columns=columns, units=units)


def is_matrix(sheet: Sheet, *, alone: bool) -> bool:
    """Nearly any table can be read as a column for each site, species or state. That takes more to go on."""
    across, kind = sheet.body.stacked, sheet.layout.wide and sheet.layout.wide.key
    if kind == "species":
        return any(is_fish_name(header) for header in across)
    if kind == "state":
        return alone
    first = sheet.matches[sheet.layout.columns[0].name].positions[0]
    down = {as_text(value).casefold() for value in sheet.body.columns[first].values}
    return len(down & {header.casefold() for header in across}) >= len(across) / 2
