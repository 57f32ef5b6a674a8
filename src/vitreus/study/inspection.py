"""How a file is read, and which analyses it can feed."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace

from vitreus.core.declarations.layout import COMMON, Layout
from vitreus.core.declarations.source import Table, TableSource, table_source
from vitreus.core.errors import InputError, suggest
from vitreus.core.notes import Notes, Reading
from vitreus.core.wording import counted, listed
from vitreus.study.catalog import ANALYSES
from vitreus.tables.body import Body
from vitreus.tables.opening import open_bodies, sheet_name
from vitreus.tables.reader import read_sheet
from vitreus.tables.sheet import Sheet, choose_layout


@dataclass(frozen=True)
class Use:
    """One analysis's table that a sheet can be, and how that analysis would read it."""

    analysis: str
    reading: Reading


@dataclass
class SheetAccount:
    """`reading` covers the columns that anything uses. `faults` maps each to the analyses that it stops."""

    name: str
    reading: Reading
    unused: list[str] = field(default_factory=list)
    uses: list[Use] = field(default_factory=list)
    faults: dict[str, list[str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    sheet: str | None = None
    first_values: dict[str, list[str]] = field(default_factory=dict)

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
            )
        if self.faults:
            lines += [
                "",
                "To fix:",
                *(f"  {fault} [stops {listed(names, 20)}]" for fault, names in self.faults.items()),
            ]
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
    try:
        source = table_source("table", table)
    except ValueError as error:
        raise InputError(str(error)) from None
    options = {
        (name, parameter.name): parameter.layouts
        for name, analysis in ANALYSES.items()
        for parameter in analysis.parameters.values()
        if parameter.layouts
    }
    every = [layout for layouts in options.values() for layout in layouts]
    for name in source.columns.keys() - columns_for(source.columns, every).keys():
        ours = {column.name for layout in every for column in layout.columns}
        raise InputError(f"`columns` has '{name}', which is not one of our column names. {suggest(name, sorted(ours))}")
    notes = Notes()
    bodies, digest = open_bodies(source, every, notes)
    accounts = []
    # A sheet of remarks, with no rows, is no reason to turn a workbook away.
    for title, body in ({title: body for title, body in bodies.items() if len(body.rows)} or bodies).items():
        account = _general(sheet_name(source, title, len(bodies)), body, source, digest)
        account.notes += [note.message for note in notes.items]
        for (analysis, option), layouts in options.items():
            own = replace(source, option=option, columns=columns_for(source.columns, layouts))
            sheet = choose_layout(account.name, body, layouts, own)
            if not sheet.lacking() and _is_meant(sheet):
                _try(account, analysis, sheet, layouts, digest)
        used = {header for use in account.uses for header in use.reading.columns.values()}
        stacked = bool(used - set(body.headers))
        used |= set(body.headers if stacked else account.reading.columns.values())
        account.unused = [header for header in body.headers if header and header not in used]
        account.sheet = title if len(bodies) > 1 else None
        account.first_values = {
            header: [cells.text(row) for row in range(min(len(body.rows), 4))]
            for header, cells in zip(body.headers, body.columns, strict=True)
            if header
        }
        accounts.append(account)
    return Inspection(accounts)


def columns_for(columns: Mapping[str, str], layouts: Sequence[Layout]) -> dict[str, str]:
    """Of the columns that were named for a file, those that this kind of table has."""
    known = {*COMMON, *(column.name for layout in layouts for column in layout.columns)}
    return {name: header for name, header in columns.items() if name in known}


def _is_meant(sheet: Sheet) -> bool:
    """A layout that needs no column, or only a date, fits nearly any table. That takes more to go on."""
    needed = {column.name for column in sheet.layout.columns if column.required}
    found = {column.name for column in sheet.layout.columns if column.name in sheet.matches and not column.advisory}
    return len(found if needed else found - COMMON.keys()) >= (2 if needed <= {"date"} else 1)


def _general(name: str, body: Body, source: TableSource, digest: str) -> SheetAccount:
    """What holds for any analysis: the file's form, and the common columns."""
    layout = Layout(tuple(column.as_advice() for column in COMMON.values()))
    plain = replace(
        source, columns={key: value for key, value in source.columns.items() if key in COMMON}, where={}, codes={}
    )
    return SheetAccount(name, read_sheet(Sheet(name, body, layout, plain), [layout], digest, Notes()).reading)


def _try(account: SheetAccount, analysis: str, sheet: Sheet, layouts: list[Layout], digest: str) -> None:
    notes = Notes()
    # Nearly any table looks like a matrix by site or species, so that reading is offered only for want of another.
    guess = sheet.body.origins and sheet.layout.wide and sheet.layout.wide.headers == "label"
    try:
        table = read_sheet(sheet, layouts, digest, notes)
        table.faults.check()
    except InputError as error:
        for fault in [] if guess or sheet.layout.lookalike else str(error).splitlines():
            account.faults.setdefault(fault, []).append(analysis)
        return
    if guess and any(use.reading.option != table.reading.option for use in account.uses):
        return
    account.uses.append(Use(analysis, table.reading))
    if table.reading.option == "fish" and "length" in table.headers and "length" not in table.reading.units:
        from vitreus.survey.fish_checks import note_short_lengths

        note_short_lengths(table.frame, notes)
    account.notes += [
        note.message for note in notes.items if note.level == "warning" and note.message not in account.notes
    ]
    columns, units = dict(account.reading.columns), account.reading.units | table.reading.units
    columns |= {name: header for name, header in table.reading.columns.items() if header not in columns.values()}
    account.reading = replace(account.reading, columns=columns, units=units)
