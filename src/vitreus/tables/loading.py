"""From a sheet's cells to the columns that an analysis asked for, with every fault recorded."""

from __future__ import annotations

import datetime
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vitreus.core.declarations.layout import YEAR, Column, Layout
from vitreus.core.declarations.spelling import setting
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes, Reading
from vitreus.core.wording import counted, listed
from vitreus.tables.columns import TEXT_KINDS, Parsed, is_plus_group
from vitreus.tables.dates import NO_YEAR
from vitreus.tables.faults import Faults, rows_named
from vitreus.tables.grid import Cells, as_text
from vitreus.tables.headers import BARE_UNIT, STAND_IN
from vitreus.tables.labels import differing_by_zeros, likely_misspellings
from vitreus.tables.loaded import Loaded
from vitreus.tables.missing_columns import candidates, check_columns
from vitreus.tables.one_species import keep_species
from vitreus.tables.sheet import Sheet
from vitreus.tables.where import rows_kept

_MOST_COMPARED = 150


def read_sheet(sheet: Sheet, layouts: Sequence[Layout], digest: str, notes: Notes) -> Loaded:
    """The sheet's table, with its faults recorded and not yet raised."""
    check_columns(sheet, layouts)
    source, body, faults = sheet.source, sheet.body, Faults(sheet.name)
    faults.add(
        body.overflow,
        None,
        "there are more cells than headers. If a number or a name holds the separator, put it in quotes.",
    )
    keep, compared = rows_kept(sheet, notes)
    left_out = {"not meeting `where`": int((~keep).sum())}
    if source.species:
        of_species = keep_species(sheet, keep, notes)
        left_out["another species"], keep = int((keep & ~of_species).sum()), of_species
    for position, parsed in compared:
        _report_problems(sheet, position, parsed, keep, faults)

    values, headers, units, dropped, unread = {}, {}, {}, {}, dict[str, Faults]()
    usable = np.ones(len(keep), bool)
    for name, column, found in _wanted(sheet):
        if found is None:
            absent = Cells(np.zeros(len(keep), np.int32), [""])
            values[name] = _as_array(Parsed(absent, [None], {}), column)
            continue
        parsed = _parse(sheet, found, column, notes)
        values[name], headers[name] = _as_array(parsed, column), body.headers[found]
        if parsed.unit:
            units[name] = parsed.unit.name
        if column.kind == "tag" and name == "tag":
            _note_lost_zeros(sheet, found, parsed, keep, notes)
        if column.forgiving:
            _report_problems(sheet, found, parsed, keep, unread.setdefault(name, Faults(sheet.name)))
        if column.advisory or column.forgiving:
            continue
        _report_problems(sheet, found, parsed, keep, faults)
        _report_gaps(sheet, found, column, parsed.blank() & keep, faults)
        if column.kind not in ("number", "count") and (parsed.problems or column.blank == "fault"):
            usable &= ~np.isin(parsed.cells.codes, list(parsed.problems)) & ~(
                parsed.blank() & (column.blank == "fault")
            )
        if column.kind == "label" and (":" in name or name == "species"):
            note_misspellings(sheet.name, pd.Series(values[name])[keep], notes)
        if column.plus_group:
            values[f"{name}_plus"] = parsed.cells.test(is_plus_group)
        if column.blank == "drop":
            dropped[f"no {name.partition(':')[2] or name}"] = parsed.blank()
    if source.species and "species" not in sheet.layout.needed:
        values["species"] = pd.array([source.species], dtype="str").take(np.zeros(len(keep), np.int32))
    faulty = bool(faults.messages())

    reasons = dict(body.left_out)
    grouping = [
        f"no {named.name}" for named in sheet.layout.named if named.kind is None and named.name.casefold() != "sex"
    ]
    for reason, blank in dropped.items():
        reasons[reason] = body.rows[blank & keep].tolist()
        keep = keep & ~blank
    for reason, rows in reasons.items():
        if rows:
            left_out[reason] = len(rows)
            text = f"{sheet.name}: left out {counted(len(rows), 'row')} with {reason} ({rows_named(rows, 5)})."
            # A name written only on the first row of each block leaves most rows with none.
            unnamed = reason in grouping and len(rows) > len(keep) / 2
            (notes.warn if unnamed else notes.inform)(
                "rows_left_out", text + " Fill the name in on every row." * unnamed
            )
    if not (keep := keep & usable).any():
        faults.check()
        why = f" Every row has {' or '.join(reason for reason in reasons if reasons[reason])}."
        raise InputError(f"{sheet.name} has no rows to use.{why if any(reasons.values()) else ''} Add the data.")
    _note_hidden_rows(sheet, keep, notes)
    frame = pd.DataFrame(values, index=pd.Index(body.rows, name="row"))[keep]
    shown = headers
    if body.origins:
        stacked = f"{body.stacked[0]}' to '{body.stacked[-1]}"
        shown = {name: stacked if header in body.headers[-2:] else header for name, header in headers.items()}
    header_row = body.header_row if body.header_row > 0 else None
    left_out = {reason: count for reason, count in left_out.items() if count}
    notes.readings.append(
        Reading(
            source.option,
            source.name,
            digest,
            body.grid.form,
            header_row,
            shown,
            units,
            len(frame),
            left_out,
        )
    )
    return Loaded(
        sheet.name,
        frame,
        sheet.layout,
        headers,
        notes.readings[-1],
        faults,
        faulty,
        sheet,
        np.flatnonzero(keep),
        unread,
    )


def _note_hidden_rows(sheet: Sheet, keep: NDArray[np.bool_], notes: Notes) -> None:
    body = sheet.body
    if body.grid.hidden and (hidden := set(body.grid.hidden).intersection(body.rows[keep].tolist())):
        notes.warn(
            "hidden_rows",
            f"{sheet.name}: {counted(len(hidden), 'row')} that the sheet hides ({rows_named(hidden, 5)}) "
            f"{'was' if len(hidden) == 1 else 'were'} used with the rest. To leave rows out, delete them or use "
            "`where`.",
        )


def _note_lost_zeros(sheet: Sheet, position: int, tags: Parsed, keep: NDArray[np.bool_], notes: Notes) -> None:
    used = tags.values if keep.all() else [tags.values[code] for code in np.unique(tags.cells.codes[keep]).tolist()]
    if pairs := differing_by_zeros(used):
        notes.warn(
            "tags_alike",
            f"{sheet.name}, column '{sheet.body.headers[position]}': {counted(len(pairs), 'pair')} of tags, such as "
            f"{pairs[0][0]} and {pairs[0][1]}, differ only by leading zeros and were taken as different fish. If a "
            "spreadsheet dropped the zeros, recaptures are lost: write each tag one way, in a column of text.",
        )


def _wanted(sheet: Sheet) -> Iterator[tuple[str, Column, int | None]]:
    """Each column's name in the table that is read, how to read it, and where it is."""
    for column in sheet.layout.columns:
        yield column.name, column, sheet.position(column)
    for named in sheet.layout.named:
        position, column = sheet.named(named.name) or (None, Column(named.name, "label"))
        if named.kind:
            column = Column(f"'{named.name}'", named.kind, blank="drop" if named.kind == "number" else "fault")
        elif column.kind == "sex" and position is not None and not any(sheet.parse(position, column).values):
            column = column.but(kind="label", blank="drop")  # Numbered sexes still tell groups apart.
        else:
            column = column.but(blank="drop", plus_group=False)
        yield named.key, column.but(blank="keep") if named.keeps_blanks else column, position


def _parse(sheet: Sheet, position: int, column: Column, notes: Notes) -> Parsed:
    if (match := sheet.find(column)) and match.rank == STAND_IN and not column.advisory:
        others = candidates(sheet, column, by_name=True)
        name = sheet.source.with_setting(setting("columns", {column.name: others[0]})) if others else ""
        notes.warn(
            "stand_in_column",
            f"{sheet.name}: '{sheet.body.headers[position]}' was used for {column.name}, though it may be another "
            "measure."
            + " Published standards are for total length." * (column.name == "length")
            + (f" If '{others[0]}' is better, name it: {name}" if others else ""),
        )
    if match and match.rank == BARE_UNIT and not column.advisory:
        notes.inform(
            "unit_as_header", f"{sheet.name}: '{sheet.body.headers[position]}' was taken as the {column.name}."
        )
    parsed = sheet.parse(position, column)
    yearless = column.kind == "date" and any(date and date.year == NO_YEAR for date in parsed.values)
    return _with_years(sheet, position, parsed) if yearless else parsed


def _with_years(sheet: Sheet, position: int, dates: Parsed) -> Parsed:
    """Dates such as `28-Mar` take their year from the year column, where there is one."""
    found = sheet.position(YEAR)
    if found is None or found == position:
        return dates
    years = sheet.parse(found, YEAR)
    pairs, codes = np.unique(np.stack([dates.cells.codes, years.cells.codes]), axis=1, return_inverse=True)
    values, problems = [], {}
    for index, (which, year) in enumerate(pairs.T.tolist()):
        date = dates.values[which]
        if which in dates.problems:
            problems[index] = dates.problems[which]
        elif date and date.year == NO_YEAR:
            try:
                date = datetime.date(int(years.values[year]), date.month, date.day)
            except (TypeError, ValueError):
                date, problems[index] = None, "is not a day of its row's year. Write it like 2013-04-28."
        values.append(date)
    cells = Cells(codes.ravel().astype(np.int32), [dates.cells.values[which] for which in pairs[0]])
    return Parsed(cells, values, problems)


def note_misspellings(table: str, labels: pd.Series, notes: Notes) -> None:
    """A misspelt label would quietly become a group of its own."""
    if labels.nunique() > _MOST_COMPARED:
        return
    for typo, near in likely_misspellings({str(label): count for label, count in labels.value_counts().items()}):
        notes.warn(
            "labels_alike", f"{table}: '{typo}' and '{near}' were kept apart. If they are one, write them alike."
        )


def _report_problems(sheet: Sheet, position: int, parsed: Parsed, keep: NDArray[np.bool_], faults: Faults) -> None:
    if not parsed.problems:
        return
    body, codes = sheet.body, parsed.cells.codes
    rows = np.flatnonzero(np.isin(codes, list(parsed.problems)) & keep)
    origins = body.origins.get(position)
    by_problem: dict[tuple[str, str], list[int]] = {}
    for row in rows.tolist():
        header = origins.text(row) if origins else body.headers[position]
        by_problem.setdefault((header, parsed.problems[codes[row]]), []).append(row)
    for (header, problem), found in by_problem.items():
        distinct = list(dict.fromkeys(codes[found].tolist()))
        shown = {code: f"'{as_text(parsed.cells.values[code])[:60]}'" for code in distinct[:20]}
        # A few bad values are each named. Very many, or codes, have one cause, so the first stands for the rest.
        if len(distinct) > 8 or (len(distinct) > 1 and "codes = " in problem):
            first, *others = dict.fromkeys(shown.values())
            like = f" (like {'the others' if len(distinct) > 8 else listed(others)})" if others else ""
            faults.add(body.rows[found].tolist(), header, f"{first}{like} {problem}")
            continue
        for code in distinct:
            faults.add([body.rows[row] for row in found if codes[row] == code], header, f"{shown[code]} {problem}")


def _report_gaps(sheet: Sheet, position: int, column: Column, blank: NDArray[np.bool_], faults: Faults) -> None:
    body, header = sheet.body, sheet.body.headers[position]
    if column.blank == "fault":
        fix = "Write 0 if there were none" if column.kind == "count" else "Fill it in"
        faults.add(body.rows[blank].tolist(), header, f"there is no value. {fix}, or delete the row.")
    if column.kind == "count":
        merged = sorted(set(body.merged[position]).intersection(body.rows.tolist())) if position in body.merged else []
        faults.add(merged, header, "one count is merged over several rows. Give each row its own.")


def _as_array(parsed: Parsed, column: Column) -> Any:
    codes = parsed.cells.codes
    if column.kind in TEXT_KINDS:
        return pd.array(parsed.values, dtype="str").take(codes)
    if column.kind == "date":
        return np.array(parsed.values, "datetime64[D]").astype("datetime64[s]")[codes]
    numbers = np.array(parsed.values, float)[codes]
    return pd.array(numbers, dtype="Int64") if column.kind == "year" else numbers
