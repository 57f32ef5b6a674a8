"""From a table in any of its forms to a row for each group and pass."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from vitreus.core import limits
from vitreus.core.declarations.layout import Layout
from vitreus.core.declarations.options import By, many
from vitreus.core.declarations.source import TableSource
from vitreus.core.errors import InputError
from vitreus.core.groups import Groups
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.survey.removal.inputs.layouts import ACROSS, CATCH, DATED, PASS, PASSES
from vitreus.survey.wide_tables import first_look, numbers_named, parting_advice
from vitreus.tables.faults import rows_named
from vitreus.tables.grouping import named, split, with_named
from vitreus.tables.headers import key
from vitreus.tables.opening import opening_files_once
from vitreus.tables.reader import Loaded, cross_checking
from vitreus.tables.roles import TRAITS
from vitreus.tables.sheet import Sheet

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth")
_LONGEST_VISIT = 30
_WORD = "(?:pass|run|catch|removal|sweep|no|p|c|n)"
_NUMBERED = re.compile(rf"{_WORD}+(\d\d?)(?:catch|count)?|(\d\d?)(?:st|nd|rd|th){_WORD}*")
_EFFORT_OF_A_PASS = re.compile(
    rf"(?=.*\d){_WORD}*\d*(?:effort|shocktime|(?:shock)?sec(?:ond)?s?|time){_WORD}*\d*(?:s|sec|min)?"
)


def read_passes(source: TableSource, occasions: By, by: By, notes: Notes) -> Groups:
    """Each group's rows have `pass`, `catch` and `effort`, in order. Effort is blank if the table has none."""
    keys = named("by", by)
    with opening_files_once():
        layouts: Sequence[Layout] = PASSES
        if not occasions:
            sheet = first_look(source, with_named(PASSES, *keys))
            if "pass" not in sheet.matches and (occasions := _columns_of_passes(sheet)):
                notes.inform(
                    "passes_found", f"{sheet.name}: the passes were taken to be {listed(map(repr, occasions))}."
                )
            elif {"catch", "date"} <= sheet.matches.keys() and "pass" not in sheet.matches:
                layouts = [DATED]
        if occasions:
            layouts = [ACROSS.naming(*numbers_named("occasions", occasions))]
        with cross_checking(notes, (source, with_named(layouts, *keys))) as [table]:
            rows = _across(table, many(occasions), by) if occasions else _down(table, by, notes)
            if occasions:
                _warn_of_unread_efforts(table, notes)
    limits.within("passes", int(rows.groupby("group").size().max()), limits.OCCASIONS, "Check the column of passes.")
    return split(rows.sort_values(["group", "pass"]), by)


def _columns_of_passes(sheet: Sheet) -> list[str]:
    def number(header: str) -> int | None:
        if found := _NUMBERED.fullmatch(name := key(header)):
            return int(found[1] or found[2])
        return next((at for at, word in enumerate(_ORDINALS, 1) if re.fullmatch(f"{word}{_WORD}*", name)), None)

    numbered = sorted((at, header) for header in sheet.body.headers if (at := number(header)) is not None)
    in_a_run = len(numbered) > 1 and [at for at, _ in numbered] == list(range(1, len(numbered) + 1))
    return [header for _, header in numbered] if in_a_run else []


def _warn_of_unread_efforts(table: Loaded, notes: Notes) -> None:
    headers = table.sheet.body.headers if table.sheet else []
    if len(efforts := sorted(header for header in headers if _EFFORT_OF_A_PASS.fullmatch(key(header)))) > 1:
        notes.warn(
            "effort_unread",
            f"{table.name}: {listed(map(repr, efforts))} were not used, and the passes were taken as equal in effort. "
            "If they were not, give a row for each pass, with its catch and effort.",
        )


def _numbered_groups(frame: pd.DataFrame, keys: Sequence[str]) -> pd.Series:
    return frame.groupby(list(keys), dropna=False).ngroup() if keys else pd.Series(0, frame.index)


def _across(table: Loaded, occasions: Sequence[str], by: By) -> pd.DataFrame:
    frame, keys = table.frame, [column.key for column in named("by", by)]
    columns = [column.key for column in numbers_named("occasions", occasions)]
    catches, group = frame[columns].to_numpy(float), _numbered_groups(frame, keys)
    made = np.isfinite(catches)
    later = made[:, ::-1].cumsum(axis=1)[:, ::-1] > 0
    for at, column in enumerate(columns):
        table.fault(frame.index[catches[:, at] < 0], column, "the catch is negative. Correct it.")
        if not table.faulty:
            gap = ~made[:, at] & (later[:, at] | (at == 0))
            table.fault(frame.index[gap], column, "there is no catch. Write 0 if there were none, or delete the row.")
    if (repeated := group.duplicated(keep=False)).any():
        advice = parting_advice(table, by, "If they are one population, add them up.")
        table.fault(frame.index[repeated], None, f"each row is a set of passes, and there are several. {advice}")
    row, which = np.nonzero(made)
    blank = ~later[row, -1]
    columns_of = {"group": group.to_numpy()[row], "pass": which + 1, "catch": catches[made], "stops_early": blank}
    return frame[keys].iloc[row].assign(**columns_of, effort=np.nan, doubt="blank")


def _down(table: Loaded, by: By, notes: Notes) -> pd.DataFrame:
    frame, keys = table.frame, [column.key for column in named("by", by)]
    are_fish = "catch" not in table.headers
    rows = frame[[*keys, "effort"]].assign(
        group=_numbered_groups(frame, keys), catch=1.0 if are_fish else frame["catch"], outing=_outings(table, by)
    )
    rows["pass"] = _order(table, rows["group"], by, notes)
    if are_fish:
        _check_are_fish(table, rows)
    elif "length" not in table.headers and (repeated := rows.duplicated(["group", "pass"], keep=False)).any():
        advice = parting_advice(table, by, "If they are one catch, add them up.")
        table.fault(frame.index[repeated], None, f"a pass has more than one row. {advice}")
    table.fault(frame.index[rows["effort"] == 0], "effort", "the effort is 0. Correct it, or delete the row.")
    if table.faults.messages():
        return rows
    _warn_of_several_removals(table, rows, by, notes)
    totals = rows.groupby(["group", "pass"])["catch"].sum().reset_index()
    # A species has no row for a pass that caught none of it, but the other species show that the pass was made.
    made = rows[["outing", "pass"]].drop_duplicates()
    if are_fish and (made["pass"] % 1 == 0).all() and made["pass"].between(1, limits.OCCASIONS).all():
        made = made.groupby("outing")["pass"].max().map(lambda last: np.arange(1.0, last + 1)).explode().reset_index()
    every = rows.drop_duplicates("group")[[*keys, "group", "outing"]].merge(made.astype(float).astype({"outing": int}))
    every = every.merge(totals, how="left").merge(rows.groupby(["group", "pass"])["effort"].max().reset_index(), "left")
    every["effort"] = every["effort"].fillna(every.groupby(["outing", "pass"])["effort"].transform("max"))
    if every["catch"].isna().any():
        notes.inform("zeros_added", f"{table.name}: where a pass was made and a group has no row for it, it caught 0.")
    count, numbers = every.groupby("group")["pass"].transform("size"), every.groupby("group")["pass"]
    if "pass" in table.headers and "pass" in key(table.headers["pass"]):
        skips = every["group"][(numbers.transform("max") > count)]
        if len(skipped := frame.index[rows["group"].isin(skips)]):
            notes.warn(
                "pass_missing",
                f"{table.name}: the passes skip a number ({rows_named(skipped, 5)}), and were taken as all that were "
                "made. Add the missing pass, with 0 if it caught nothing.",
            )
    stops_early = (count < count.max()) & are_fish
    if (
        "pass" in table.headers
        and (sheet := table.sheet)
        and sheet.source.species
        and (at := sheet.position(PASS)) is not None
    ):
        stops_early |= numbers.transform("max") < max(filter(None, sheet.parse(at, PASS).values), default=0)
    return every.assign(catch=every["catch"].fillna(0), stops_early=stops_early, doubt="no rows")


def _warn_of_several_removals(table: Loaded, rows: pd.DataFrame, by: By, notes: Notes) -> None:
    """Reaches that had the same passes may be added up. Visits may not, since they count the same fish again."""
    frame, passes = table.frame, [rows["group"], rows["pass"]]
    last = rows["pass"].groupby([rows["group"], frame["site"]]).max()
    dates = pd.to_datetime(frame["date"]).groupby(passes) if "date" in table.headers else None
    if (frame["year"].groupby(passes).nunique() > 1).any() or (
        dates is not None and ((dates.max() - dates.min()).dt.days > _LONGEST_VISIT).any()
    ):
        why = "one pass has fish from visits far apart in time, so the estimate is the sum of several"
    elif (last.groupby(level=0).nunique() > 1).any():
        why = "the sites end at different passes, and if some had fewer the estimate is too low"
    else:
        return
    notes.warn(
        "removals_added", f"{table.name}: {why}. {parting_advice(table, by, '') or 'Part them with `by`.'}".strip()
    )


def _outings(table: Loaded, by: By) -> pd.Series:
    """Groups that differ only by species, size or age were fished by the same passes."""
    species = table.headers.get("species")
    places = [
        column.key
        for column in named("by", by)
        if table.headers.get(column.key) != species and not TRAITS.search(key(column.name))
    ]
    return _numbered_groups(table.frame, places)


def _order(table: Loaded, group: pd.Series, by: By, notes: Notes) -> pd.Series:
    frame = table.frame
    if "pass" in table.headers:
        return frame["pass"]
    if table.layout.needed[0] == "date":
        return frame["date"].groupby(_outings(table, by)).rank(method="dense")
    if frame["period"].notna().all():
        return frame["period"]
    if frame["year"].notna().all() and not pd.concat([group, frame["year"]], axis=1).duplicated().any():
        return frame["year"].astype(float)
    if (frame[["species", "site"]].groupby(group).nunique().to_numpy() > 1).any():
        advice = parting_advice(table, by, "")
        raise InputError(f"{table.name} has no column of passes, and has several species or sites. {advice}".strip())
    others = [header for header in table.could_be(PASS) if header]
    named_so = table.advice("columns", {"pass": others[0]}) if others else ""
    (notes.warn if others else notes.inform)(
        "passes_in_row_order",
        f"{table.name} has no column of passes, so its rows were taken as the passes, in order."
        + f" If a column numbers them, name it, as in {named_so}" * bool(others),
    )
    return group.groupby(group).cumcount() + 1.0


def _check_are_fish(table: Loaded, rows: pd.DataFrame) -> None:
    """With no column of catches each row is a fish, unless some other column seems to count them."""
    one_row_a_pass = not rows.duplicated(["group", "pass"]).any()
    if "length" not in table.headers and (others := table.could_be(CATCH, by_name=not one_row_a_pass)):
        fix = table.advice("columns", {"catch": others[0]})
        raise InputError(f"{table.name} has no column for 'catch'. If '{others[0]}' is the catch, name it: {fix}")
