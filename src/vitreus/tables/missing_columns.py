"""The message for a table that lacks a column, with the setting that would name it."""

from __future__ import annotations

import re
from collections.abc import Sequence

from rapidfuzz import fuzz
from rapidfuzz.distance import LCSseq

from vitreus.core.declarations.layout import COMMON, Column, Layout
from vitreus.core.declarations.spelling import setting
from vitreus.core.errors import InputError, raise_together, suggest
from vitreus.core.wording import listed
from vitreus.tables.grid import as_text
from vitreus.tables.headers import key, positions_of, rank_of, words_of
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
        sheets = sorted(
            (Sheet(sheet.name, sheet.body, each, source) for each in layouts), key=lambda s: len(s.lacking())
        )
        form = source.with_setting(setting("columns", {usual.lacking()[0]: "Your header"}))
        advice = next(
            filter(None, map(_advice, sheets)), f"Add the column; or, if it has another header, name that: {form}"
        )
        raise InputError(
            f"{sheet.name} has no column for {wants}. Its headers are "
            f"{listed((repr(header[:40]) for header in shown if header), 25)}, and `{source.option}` needs "
            f"{forms}. {f'{layouts[0].hint} ' * bool(layouts[0].hint)}{advice}"
        )


def _advice(sheet: Sheet) -> str:
    """Empty unless the table has a header that resembles each column that it lacks. A wild guess would be followed."""
    named: dict[str, str] = {}
    for column in sheet.layout.columns:
        if column.name in sheet.lacking():
            if not (found := [h for h in candidates(sheet, column, by_name=True) if h not in named.values()]):
                return ""
            named[column.name] = found[0]
    guesses = listed(f"'{header}' is the {name.replace('_', ' ')}" for name, header in named.items())
    return f"If {guesses}, name it: {sheet.source.with_setting(setting('columns', named))}" if named else ""


def candidates(sheet: Sheet, column: Column, *, by_name: bool) -> list[str]:
    """The unused headers whose cells could be read as this column, the likeliest first. `by_name`, only likely ones."""
    used = {at for match in sheet.matches.values() for at in match.positions}
    headers = sheet.body.headers
    free = [at for at, header in enumerate(headers[:100]) if header and at not in used and headers.count(header) == 1]
    likeness = {at: _likeness(headers[at], column) for at in free}
    if column.kind == "label":  # Any cell can be read as a label, but a measurement is none.
        free = [
            at
            for at in free
            if not any(re.fullmatch(r"\d*\.\d+", as_text(v)) for v in sheet.body.columns[at].values[:50])
        ]
    fitting = [at for at in free if (likeness[at] > 0 or not by_name) and sheet.holds(at, column)]
    return [headers[at] for at in sorted(fitting, key=lambda at: (-likeness[at], headers[at]))]


def _likeness(header: str, column: Column) -> float:
    """The length of the column's longest name that the header holds; negative if it is another column's."""
    if any(rank_of(header, other) is not None for other in COMMON.values() if other.name != column.name):
        return -1
    own, words = key(header), words_of(header)
    names = [name for each in f"{column.name},{column.synonyms}".split(",") if len(name := key(each)) > 1]
    held = [
        len(name)
        for name in names
        if name in words or (len(name) > 2 and own.startswith(name)) or (len(name) > 4 and name in own)
    ]
    whole = key(column.name)
    # As `lgth` is of length; or a typo.
    short = any(len(w) > 2 and w[0] == whole[0] and LCSseq.similarity(w, whole) == len(w) for w in words)
    return max(held, default=2.5 * (short or fuzz.ratio(own, whole) >= 80))
