"""The message for a table that lacks a column, with the setting that would name it."""

from __future__ import annotations

from collections.abc import Sequence

from rapidfuzz import fuzz

from vitreus.core.declarations.layout import COMMON, Column, Layout
from vitreus.core.declarations.spelling import setting
from vitreus.core.errors import InputError, raise_together, suggest
from vitreus.core.wording import listed
from vitreus.tables.headers import key, positions_of, rank_of
from vitreus.tables.sheet import Sheet


def check_columns(sheet: Sheet, layouts: Sequence[Layout]) -> None:
    """Refuse a table that lacks a column, or whose `columns` setting names one that is not there."""
    source, headers = sheet.source, sheet.body.headers
    ours = dict.fromkeys([*(column.name for layout in layouts for column in layout.columns), *COMMON])
    ours |= dict.fromkeys(named.name for named in sheet.layout.named)
    problems = []
    for name, header in source.columns.items():
        if name not in ours and name not in source.where:
            problems.append(
                f"{sheet.name}: `columns` has '{name}', which is not one of our column names. "
                f"Our name comes first, and then your header. {suggest(name, ours)}"
            )
        elif not positions_of(header, headers):
            problems.append(sheet.no_header(header, "columns"))
    problems += [sheet.no_header(name, "codes") for name in source.codes if not sheet.named(name)]
    problems += [
        sheet.no_header(named.name, named.option)
        for named in sheet.layout.named
        if named.required and named.name not in source.columns and not sheet.named(named.name)
    ]
    raise_together(problems)
    if lacking := sheet.lacking():
        forms = " or ".join(dict.fromkeys(f"({layout.describe()})" for layout in layouts))
        shown = [*headers[:-2], *sheet.body.stacked] if sheet.body.origins else headers
        # The first layout is the usual one, so what it lacks is told first.
        first = Sheet(sheet.name, sheet.body, layouts[0], source)
        usual = first if first.lacking() else sheet
        wants = ", or for ".join(dict.fromkeys(listed(map(repr, names)) for names in (usual.lacking(), lacking)))
        raise InputError(
            f"{sheet.name} has no column for {wants}. Its headers are "
            f"{listed((repr(header[:40]) for header in shown if header), 25)}, and `{source.option}` needs "
            f"{forms}. {_advice(usual) or _advice(sheet) or 'Add what is missing.'} {layouts[0].hint}".rstrip()
        )


def _advice(sheet: Sheet) -> str:
    """Empty unless the table has a column that could be each of those that it lacks."""
    named: dict[str, str] = {}
    for column in sheet.layout.columns:
        if column.name in sheet.lacking():
            if not (found := [header for header in candidates(sheet, column) if header not in named.values()]):
                return ""
            named[column.name] = found[0]
    guesses = listed(f"'{header}' is the {name.replace('_', ' ')}" for name, header in named.items())
    return f"If {guesses}, name it: {sheet.source.with_setting(setting('columns', named))}"


def candidates(sheet: Sheet, column: Column) -> list[str]:
    """The unused headers whose cells could be read as this column, the likeliest by name first."""
    used = {at for name, match in sheet.matches.items() for at in match.positions}
    names = [key(name) for name in f"{column.name},{column.synonyms}".split(",") if key(name)]

    def likeness(header: str) -> tuple[bool, float, str]:
        something_else = any(rank_of(header, other) is not None for other in COMMON.values())
        own = key(header)
        scores = (fuzz.partial_ratio(own, name) + min(len(own), len(name)) if len(own) > 1 else 0 for name in names)
        return something_else, -max(scores), header

    headers = sheet.body.headers
    free = [at for at, header in enumerate(headers[:100]) if header and at not in used and headers.count(header) == 1]
    return sorted((headers[at] for at in free if sheet.holds(at, column)), key=likeness)
