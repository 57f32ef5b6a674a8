"""From counts of anglers to each sampled day's effort."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from vitreus.core.declarations.spelling import setting
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.rounding import rounded
from vitreus.core.wording import counted, listed
from vitreus.survey.creel.inputs.calendar import column, days_named
from vitreus.survey.creel.inputs.layouts import PARTS
from vitreus.survey.creel.inputs.options import Design
from vitreus.survey.creel.inputs.outliers import warn_of_outliers
from vitreus.survey.wide_tables import numbers_named
from vitreus.tables.faults import rows_named
from vitreus.tables.headers import key
from vitreus.tables.reader import Loaded
from vitreus.tables.sheet import Sheet

_HOW_MANY = "(?:n|no|num|number|count|total|all|instantaneous|of|quantity)"
_WHO = "(?:anglers?|fishers?|fishermen|people)"
_WHERE = "(?:bank|shore|boat|pier|dock|ice|wad(?:e|ing)|kayak|tube)"
_ALL = re.compile(rf"{_HOW_MANY}*{_WHO}{_HOW_MANY}*|{_HOW_MANY}*count(quantity)?")
_SOME = re.compile(rf"{_HOW_MANY}*(?:{_WHERE}{_WHO}|anglers(?:in|on)?{_WHERE}s?|bank|shore){_HOW_MANY}*")
_ONE_OF_SEVERAL = re.compile(r"(anglers?|count)+\d+|(first|second|third|am|pm)(anglers?|count)+")
_NOT_PEOPLE = re.compile(r"(?!.*anglers).*(boats|boatcount|trailer|cars|vehicle|shant|houses|parties).*")


def angler_columns(sheet: Sheet, design: Design, notes: Notes) -> list[str]:
    """Those that the user named; or else one that holds all the anglers, or those that each hold some."""
    used = {at for match in sheet.matches.values() for at in match.positions}
    headers = [header for at, header in enumerate(sheet.body.headers) if at not in used]
    whole, parts = (sorted(h for h in headers if pattern.fullmatch(key(h))) for pattern in (_ALL, _SOME))
    if design.anglers:
        chosen = set(map(key, design.anglers))
        if others := [header for header in parts if key(header) not in chosen and not chosen & set(map(key, whole))]:
            notes.warn(
                "anglers_left_out",
                f"{sheet.name}: the effort and harvest leave out {listed(map(repr, others))}. For the whole fishery, "
                f"set {setting('anglers', [*design.anglers, *others])}",
            )
        if things := [header for header in design.anglers if _NOT_PEOPLE.fullmatch(key(header))]:
            notes.warn(
                "not_anglers",
                f"{sheet.name}: each of {listed(map(repr, things))} was taken as one angler. If they are not people, "
                "multiply them by the mean party size first.",
            )
        if len(repeats := [header for header in design.anglers if _ONE_OF_SEVERAL.fullmatch(key(header))]) > 1:
            notes.warn(
                "counts_added",
                f"{sheet.name}: {listed(map(repr, repeats))} were added up. If they count the same water at different "
                "times, the effort is too high: give each count a row of its own.",
            )
        return list(design.anglers)
    found = whole if len(whole) == 1 and (not parts or re.search("total|all", key(whole[0]))) else parts * (not whole)
    boats = [h for h in headers if key(h) == "boat" or _NOT_PEOPLE.fullmatch(key(h))]
    if not found or (boats and found == parts and not any("boat" in key(header) for header in parts)):
        example = f", as in {setting('anglers', parts or whole[0])}" if parts or whole else ""
        raise InputError(
            f"{sheet.name}: say which columns hold the numbers of anglers, in `anglers`{example}. Its headers are "
            f"{listed((repr(header[:40]) for header in sheet.body.headers if header), 25)}. Counts of boats must first "
            "be multiplied by the mean party size."
        )
    notes.inform("anglers_found", f"{sheet.name}: the anglers are those under {listed(map(repr, found))}.")
    return found


def check_counts(table: Loaded, anglers: Sequence[str], design: Design, notes: Notes) -> None:
    """Give each row its `anglers`, `period_hours` and `period_probability`."""
    frame = table.frame
    columns = [each.key for each in numbers_named("anglers", anglers)]
    for name in columns:
        table.fault(frame.index[frame[name] < 0], name, "the count is negative. Correct it.")
    if design.period_hours is None and "period_hours" not in table.headers:
        raise InputError(
            "A count becomes angler-hours only with the length of the period that it stands for. Set `period_hours`, "
            f"or give {table.name} a column of that name."
        )
    for name in ("period_hours", "period_probability"):
        given = getattr(design, name)
        if given is not None and name in table.headers and (frame[name] != given).any():
            raise InputError(f"`{name}` differs from the column '{table.headers[name]}' of {table.name}. Keep one.")
        frame[name] = frame[name].fillna(given or 1)
        table.fault(frame.index[frame[name] <= 0], name, "it must be above 0. Correct it.")
    if things := [kind for kind in frame["angler_type"].dropna().unique() if _NOT_PEOPLE.fullmatch(key(kind))]:
        notes.warn(
            "not_anglers",
            f"{table.name}: the counts of {listed(map(repr, things))} were taken as anglers. If they are not people, "
            "multiply them by the mean party size, or leave them out with `where`.",
        )
    frame["anglers"] = frame[columns].sum(axis=1, min_count=1)
    for name in columns:
        warn_of_outliers(table, frame[name], "anglers in one count", notes)
    if (partly := frame[columns].isna().any(axis=1) & frame["anglers"].notna()).any():
        notes.inform(
            "blank_counts",
            f"{table.name}: a blank beside a count was taken as 0 ({rows_named(frame.index[partly], 5)}).",
        )
    if (blank := frame["anglers"].isna()).any():
        notes.warn(
            "blank_counts",
            f"{table.name}: left out {counted(blank.sum(), 'row')} with no count "
            f"({rows_named(frame.index[blank], 5)}). If nobody was fishing, write 0, or the effort is too high.",
        )
        table.keep(~blank)


def daily_effort(table: Loaded, rows: pd.DataFrame, design: Design, notes: Notes) -> pd.DataFrame:
    """For each stratum and date, Σ mean count × hours/probability, and its variance from the counts within periods."""
    keys = [column(name) for name in design.keys]
    apart = {table.headers.get(name) for name in keys}
    # 'a.m.' beside 'AM' would be another period, and would count that morning twice.
    labels = ["period", *(each.name for each in PARTS)]
    rows = rows.assign(
        **{name: rows[name].map({own: key(own) for own in rows[name].dropna().unique()}) for name in labels}
    )
    parts = [each.name for each in PARTS if rows[each.name].nunique() > 1 and table.headers[each.name] not in apart]
    rows = rows.assign(
        stratum=_numbered(rows, keys),
        part=_numbered(rows, parts),
        period=_numbered(rows, ["period"]),
        weight=rows["period_hours"] / rows["period_probability"],
    )
    cell = ["stratum", "date", "part", "period"]
    if (twice := rows.duplicated([*cell, "time"], keep=False) & rows["time"].notna()).any():
        notes.warn(
            "counts_repeated",
            f"{table.name}: some counts have the same date and time ({rows_named(rows.index[twice], 5)}), and were "
            "averaged. If they are of different places they should be added: name the place in a column 'section'.",
        )
    cells = rows.groupby(cell).agg(
        mean=("anglers", "mean"),
        variance=("anglers", "var"),
        counts=("anglers", "size"),
        weight=("weight", "mean"),
        chance=("period_probability", "mean"),
    )
    cells = cells.reset_index()
    _check_parts(table, cells, parts, design, notes)
    _check_periods(table.name, cells, notes)
    cells["effort"] = cells["mean"] * cells["weight"]
    # Where periods were drawn at random, the counts cannot show how the others would have differed.
    cells["within"] = (cells["weight"] ** 2 * cells["variance"] / cells["counts"]).where(cells["chance"] == 1)
    by_day = cells.assign(unknown=cells["within"].isna()).groupby(["stratum", "date"])
    days = by_day[["effort", "within", "unknown"]].sum().reset_index()
    days["within"] = days["within"].mask(days["unknown"] > 0)
    return days.merge(rows.drop_duplicates("stratum")[["stratum", *keys]])


def _numbered(rows: pd.DataFrame, names: Sequence[str]) -> pd.Series:
    return rows.groupby(list(names), dropna=False).ngroup() if names else pd.Series(0, rows.index)


def _check_parts(table: Loaded, cells: pd.DataFrame, parts: Sequence[str], design: Design, notes: Notes) -> None:
    if not parts:
        return
    counted_then = cells.groupby(["stratum", "date", "period"])["part"].transform("size")
    short = counted_then < cells.groupby("stratum")["part"].transform("nunique")
    headers = [table.headers[name] for name in parts]
    if short.any():
        notes.warn(
            "sections_missing",
            f"{table.name}: the counts of each {listed(map(repr, headers))} were added, but some have no count on "
            f"{days_named(cells['date'][short])}, and were taken as empty. If they were not visited, the effort is too "
            f"low: set {setting('strata', [*design.strata, *headers])}",
        )
    else:
        notes.inform("sections_added", f"{table.name}: the counts of each {listed(map(repr, headers))} were added.")


def _check_periods(name: str, cells: pd.DataFrame, notes: Notes) -> None:
    """The periods that were counted, each weighted by 1/probability, should add up to the whole day."""
    day = cells.assign(stands_for=1 / cells["chance"]).groupby(["stratum", "date", "part"])
    periods = cells.groupby("stratum")["period"].transform("nunique")
    covered, counted_then = day["stands_for"].transform("sum") / periods, day["period"].transform("size")
    odd = (counted_then > counted_then.median()) & (cells.groupby("period")["date"].transform("nunique") == 1)
    certain = (cells["chance"] == 1).all()
    if certain and (short := covered < 1).any():
        share = (counted_then / periods).groupby([cells[each] for each in ("stratum", "date", "part")]).first().mean()
        fix = (
            f"If each day's periods were drawn at random, set {setting('period_probability', round(float(share), 3))}"
            if share < 0.8
            else "Add the missing counts, with 0 if nobody was fishing, or delete those days."
        )
        notes.warn(
            "periods_missing",
            f"{name}: some periods have no count on {days_named(cells['date'][short])}. Nobody was taken to be "
            f"fishing then, so the effort may be too low. {fix}",
        )
    elif odd.any():
        notes.warn(
            "period_suspect",
            f"{name}: {days_named(cells['date'][odd])} has a period that no other day has, which was added to its "
            "effort. If it is mistyped, correct it.",
        )
    elif (hours := day["weight"].sum().mean()) > 24:
        notes.warn(
            "day_too_long",
            f"{name}: each day's counts were taken to stand for {rounded(hours)} hours, so the effort is too high. "
            "`period_hours` is the length of one period, and `period_probability` the chance that it is counted.",
        )
    elif not certain and periods.max() > 1 and not 0.75 < (ratio := covered[periods > 1].mean()) < 1.33:
        notes.warn(
            "period_probability_suspect",
            f"{name}: with this `period_probability`, the periods that were counted stand for {np.round(ratio, 1):g} "
            "times the day. It should be the chance that a period is counted on a sampled day: 1 if they all are.",
        )
