"""One lake's first page: its fieldwork, and the few sentences that matter most."""

from __future__ import annotations

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from vitreus.core.rounding import rounded
from vitreus.core.shown_units import amount, bare_amount
from vitreus.core.wording import capitalised, counted, listed, percent, with_interval
from vitreus.survey.lake_report.findings.changes import change_in_words, clear_changes
from vitreus.survey.lake_report.findings.names import Names, by_gear, gear_name, in_year, ordinal, plural_unit

_MOST_SENTENCES, _FEW_LAKES, _ALIKE = 5, 10, 5
_THIN, _FEW_LARGE, _MOSTLY_LARGE = 85, 30, 70
MEASURES = {"cpue": "catch rate", "psd_q": "PSD", "relative_weight": "relative weight"}


@dataclass(frozen=True)
class LakeTables:
    """One lake's rows of the estimates and of each table."""

    site: str
    estimates: pd.DataFrame
    tables: dict[str, pd.DataFrame]
    names: Names

    @property
    def year(self) -> int:
        return int(self.tables["surveys"]["year"].max())

    @cached_property
    def latest(self) -> list[Any]:
        """The species that the latest year's gears could have caught."""
        return self.records("summary", year=self.year)

    @cached_property
    def rows(self) -> list[Any]:
        return self.estimates.to_dict("records")

    @cached_property
    def changes(self) -> list[Any]:
        return clear_changes(self.tables.get("changes"))

    def records(self, table: str, **keys: Any) -> list[Any]:
        rows = (
            self.rows if table == "estimates" else self.tables[table].to_dict("records") if table in self.tables else []
        )
        return [row for row in rows if all(row[name] == value for name, value in keys.items())]

    def unit(self, gear: str) -> str:
        units = (row["effort_unit"] for row in self.records("surveys", gear=gear))
        return next((unit for unit in units if isinstance(unit, str)), "")


def fieldwork(lake: LakeTables) -> str:
    def told(row: Any) -> str:
        sets = counted(row["sets"], "set") if pd.notna(row["sets"]) else ""
        effort = f"{rounded(row['effort'])} {plural_unit(row['effort_unit'])}" if row["effort"] > 0 else ""
        details = ", ".join(filter(None, [sets, effort, _days(row["first_date"], row["last_date"])]))
        return f"{gear_name(row['gear'])} ({details})" if row["gear"] and details else gear_name(row["gear"]) or details

    now = lake.records("surveys", year=lake.year)
    gears = listed(filter(None, map(told, now)), 6)
    earlier = sorted({row["year"] for row in lake.records("surveys")} - {lake.year})
    years = listed(earlier) if len(earlier) <= 6 else f"{len(earlier)} years from {earlier[0]} to {earlier[-1]}"
    how = f" by {gears}" if now[0]["gear"] else f" ({gears})" * bool(gears)
    text = f"Surveyed{in_year(lake.year)}{how}."
    text = "" if text == "Surveyed." else text + f" Earlier surveys: {years}." * bool(earlier)
    return (
        text + " No effort is given, so there are no catch rates." * (not any(row["effort"] > 0 for row in now))
    ).strip()


def _days(first: Any, last: Any) -> str:
    if not isinstance(first, str):
        return ""
    start, end = (datetime.date.fromisoformat(day) for day in (first, last))
    opening = "" if start == end else f"{start.day}{f' {start:%B}' * (start.month != end.month)} to "
    return f"{opening}{end.day} {end:%B}"


def main_findings(lake: LakeTables) -> list[str]:
    """Changes come before the state of things, since they are what a manager has not heard before."""
    changes = list(_changes(lake))
    rest = list(filter(None, [_standing(lake), _condition(lake), _sizes(lake), _mortality(lake)]))
    rest.sort(key=lambda text: text.startswith(("Relative weight", "PSD is")))  # Those tell of nothing amiss.
    return [_catch(lake), *changes[:3], *rest][:_MOST_SENTENCES]


def _changes(lake: LakeTables) -> Iterator[str]:
    by_species: dict[str, dict[str, Any]] = {}
    best = {row["species"]: row["gear"] for row in lake.records("summary")}
    for species in dict.fromkeys(row["species"] for row in lake.changes):
        by_species[species] = {}
    for row in sorted(lake.changes, key=lambda row: row["gear"] not in ("", best[row["species"]])):
        by_species.setdefault(row["species"], {}).setdefault(row["measure"], row)
    for species, rows in by_species.items():
        whose = [lake.names.in_sentence(species) * bool(species), "its"]
        parts = [
            change_in_words(row, lake.unit(row["gear"]), own) for row, own in zip(rows.values(), whose, strict=False)
        ]
        yield capitalised("; and ".join(parts).replace("the its ", "its ")) + "."
    if not by_species and (tested := lake.records("changes")):
        yield (
            f"Nothing has changed since {min(row['from_year'] for row in tested)} by more than sampling could explain, "
            "though surveys of this size can miss a real change."
        )


def _catch(lake: LakeTables) -> str:
    rows = [row for row in lake.latest if row["number"]]
    total = sum(row["number"] for row in rows)
    if len(rows) > 1:
        shares = listed(
            f"{lake.names.in_sentence(row['species'])} ({percent(row['number'] / total)})" for row in rows[:3]
        )
        return f"The survey caught {total:,} fish of {len(rows)} species{in_year(lake.year)}, led by {shares}."
    name = lake.names.in_sentence(rows[0]["species"]) if rows else "fish"
    text = f"The survey caught {total:,} {name}{in_year(lake.year)}"
    if rows and rows[0]["longest"] > rows[0]["shortest"]:
        text += f", from {bare_amount(rows[0]['shortest'], 'mm')} to {amount(rows[0]['longest'], 'mm')} long"
    assumed = any(each.assumed and each.species for each in lake.names.standards.values())
    return f"{text}." + " They were taken for walleye, since no species is named." * assumed


def _scored(lake: LakeTables, rows: list[Any], name: str, words: str = "") -> str:
    """'bluegill (PSD 12) and walleye (20)'."""
    scores = [f"{words * (not index)} {row[name]:.0f}".strip() for index, row in enumerate(rows)]
    return listed(
        (f"{lake.names.in_sentence(row['species'])} ({own})" for row, own in zip(rows, scores, strict=True)), 4
    )


def _condition(lake: LakeTables) -> str:
    rows = sorted((row for row in lake.latest if row["relative_weight"] > 0), key=lambda row: row["relative_weight"])
    if thin := [row for row in rows if row["relative_weight_upper"] < _THIN]:
        return f"{capitalised(_scored(lake, thin, 'relative_weight', 'relative weight'))} are thin for their length."
    if not rows:
        return ""
    if rows[-1]["relative_weight"] - rows[0]["relative_weight"] < _ALIKE:
        usual = f"{rows[len(rows) // 2]['relative_weight']:.0f}"
        which = f"about {usual} in every species that was weighed" if rows[1:] else usual
        named = f" for {lake.names.in_sentence(rows[0]['species'])}" * (len(rows) == 1 < len(lake.latest))
        return f"Relative weight{named} is {which}, where 100 is a plump fish."
    low, high = (_scored(lake, [row], "relative_weight") for row in (rows[0], rows[-1]))
    return f"Relative weight is lowest in {low} and highest in {high}."


def _sizes(lake: LakeTables) -> str:
    rows = sorted((row for row in lake.latest if row["psd_q"] >= 0), key=lambda row: row["psd_q"])
    small = [row for row in rows if row["psd_q_upper"] < _FEW_LARGE]
    large = [row for row in rows[::-1] if row["psd_q_lower"] > _MOSTLY_LARGE]
    parts = [f"few {_scored(lake, small, 'psd_q', 'PSD')} reach quality size"] * bool(small)
    parts += [f"most {_scored(lake, large, 'psd_q', 'PSD')} are of quality size"] * bool(large)
    if parts:
        return capitalised(f"{', and '.join(parts)}.")
    if len(rows) < 2:
        return (
            f"Of the stock-size {lake.names.in_sentence(rows[0]['species'])}, {rows[0]['psd_q']:.0f}% are of quality "
            "size."
            if rows
            else ""
        )
    if rows[-1]["psd_q"] - rows[0]["psd_q"] < _ALIKE:
        return f"PSD is about {rows[len(rows) // 2]['psd_q']:.0f} in every species that has one."
    return f"PSD is lowest in {_scored(lake, rows[:1], 'psd_q')} and highest in {_scored(lake, rows[-1:], 'psd_q')}."


def _mortality(lake: LakeTables) -> str:
    rows = sorted(
        lake.records("estimates", parameter="annual_mortality", year=lake.year), key=lambda row: -row["estimate"]
    )
    if len(rows) == 1:
        name = lake.names.in_sentence(rows[0]["species"])
        return f"About {with_interval(rows[0], percent)} of adult {name} die each year."
    each = listed((f"{percent(row['estimate'])} of {lake.names.in_sentence(row['species'])}" for row in rows), 4)
    return f"Among adults, about {each} die each year." * bool(rows)


def place_among_lakes(row: Any) -> str:
    if row["lakes"] >= _FEW_LAKES and 0.5 <= row["percentile"] < 99.5:
        return f"at the {ordinal(round(row['percentile']))} percentile of {row['lakes']:,} lakes"
    rank = (
        "highest"
        if row["rank"] == 1
        else "lowest"
        if row["rank"] == row["lakes"]
        else f"{ordinal(row['rank'])} highest"
    )
    return f"the {rank} of {row['lakes']:,} lakes"


def _standing(lake: LakeTables) -> str:
    best = {(row["species"], row["gear"]) for row in lake.records("summary")[:6] if row["number"]}
    rows = [row for row in lake.records("standing") if (row["species"], row["gear"]) in best]
    if not rows:
        return ""
    # Of equal extremes, a catch rate says more than the others.
    order = sorted(rows, key=lambda row: (row["percentile"], row["measure"] != "cpue"))
    ends = [max(rows, key=lambda row: (row["percentile"], row["measure"] == "cpue")), order[0]][: len(rows)]
    told = (
        f"{lake.names.in_sentence(row['species'])} {MEASURES[row['measure']]}{by_gear(row['gear'])} is "
        f"{place_among_lakes(row)}"
        for row in ends
    )
    return f"Against the other lakes, {', and '.join(dict.fromkeys(told))}."
