"""Everything that is estimated for one lake."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vitreus.survey.lake_report import checks
from vitreus.survey.lake_report.inputs.settings import Settings
from vitreus.survey.lake_report.inputs.survey import Survey
from vitreus.survey.lake_report.results.catches import estimate_catch
from vitreus.survey.lake_report.results.comparisons import record_changes
from vitreus.survey.lake_report.results.data_check import Fish, checked, some
from vitreus.survey.lake_report.results.ledger import Ledger, Place
from vitreus.survey.lake_report.results.populations import estimate_population
from vitreus.tables.labels import in_order


class Lake(NamedTuple):
    """A lake that is only there for another to be ranked against needs no more than its catches."""

    name: str
    fish: pd.DataFrame
    sets: pd.DataFrame
    in_full: bool
    has_pages: bool


@dataclass(frozen=True)
class Lakes:
    """Each is cut from the survey only when its turn comes."""

    survey: Survey
    names: list[str]
    featured: list[str]
    rows: tuple[dict[Any, Any], dict[Any, Any]]

    @classmethod
    def of(cls, survey: Survey, most_with_pages: int) -> Lakes:
        rows = survey.fish.groupby("site").indices, survey.sets.groupby("site").indices
        names = in_order(map(str, rows[0]))
        return cls(survey, names, [survey.site] if survey.site else names * (len(names) <= most_with_pages), rows)

    def __len__(self) -> int:
        return len(self.names)

    def __getitem__(self, index: int) -> Lake:
        name, survey = self.names[index], self.survey
        fish, sets = survey.fish.iloc[self.rows[0][name]], survey.sets.iloc[self.rows[1].get(name, [])]
        return Lake(name, fish, sets, survey.site in (None, name), name in self.featured)


def estimate_lake(settings: Settings, lake: Lake) -> tuple[Ledger, dict[str, Fish]]:
    """Its estimates; and if it has pages, each species' fish as they were used."""
    ledger, every, drawn = Ledger(), _as_arrays(lake.fish), dict[str, Fish]()
    surveys = _surveys(lake, every, ledger)
    for species in in_order(set(every["species"])):
        standards, place = settings.standards[species], Place(lake.name, 0, "", species)
        fish = checked(some(every, every["species"] == species), place, standards, settings.units, ledger)
        for (year, gear), (sets, effort) in surveys.items():
            own = some(fish, (fish["year"] == year) & (fish["gear"] == gear))
            if own["measured"].any() or len(sets):
                estimate_catch(own, sets, effort, place._replace(year=year, gear=gear), standards, ledger)
        for year in np.unique(fish["year"]).tolist() if lake.in_full else ():
            estimate_population(some(fish, fish["year"] == year), place._replace(year=year), settings, ledger)
        _record_species(fish, place, list(surveys), standards.lengths[:1], ledger)
        drawn |= {species: fish} if lake.has_pages else {}
    if lake.in_full:
        record_changes(lake.name, ledger)
    ledger.tested.clear()
    return ledger, drawn


def _as_arrays(frame: pd.DataFrame) -> Fish:
    fish: Fish = {name: frame[name].to_numpy(float) for name in ("count", "length", "weight", "age", "mature")}
    fish |= {name: frame[name].to_numpy(np.intp) for name in ("year", "set_index", "net", "copies")}
    fish |= {name: frame[name].to_numpy(object) for name in ("gear", "species")}
    fish["net"] = np.unique(fish["net"], return_inverse=True)[1]
    fish["female"] = np.where(frame["sex"].isna(), np.nan, frame["sex"] == "female")
    fish["date"] = frame["date"].to_numpy("datetime64[D]")
    fish |= {"measured": frame["measured"].to_numpy(bool), "row": frame.index.to_numpy(object)}
    # In one order, so that the order of the file's rows changes not even the last digit.
    return some(fish, np.lexsort([fish[name] for name in ("weight", "age", "length", "year")]))


def _surveys(lake: Lake, fish: Fish, ledger: Ledger) -> dict[tuple[int, str], tuple[Any, Any]]:
    """For each year and gear, the sets that have an effort, and that effort."""
    sets = {name: lake.sets[name].to_numpy() for name in ("year", "gear", "effort", "unit")}
    sets |= {"date": lake.sets["date"].to_numpy("datetime64[D]"), "label": lake.sets.index.to_numpy()}
    caught, found, dates = some(fish, fish["measured"]), {}, {}
    for year, gear in sorted(
        {pair for own in (caught, sets) for pair in zip(own["year"].tolist(), own["gear"], strict=True)}
    ):
        own, theirs = (some(each, (each["year"] == year) & (each["gear"] == gear)) for each in (sets, caught))
        timed, place = np.isfinite(own["effort"].astype(float)), Place(lake.name, year, gear, "")
        found[year, gear] = own["label"][timed].astype(np.intp), own["effort"][timed].astype(float)
        days = np.unique(np.concatenate([own["date"], theirs["date"]]))
        days = dates[place] = days[~np.isnat(days)]
        row = {
            "first_date": str(days[0]) if len(days) else None,
            "last_date": str(days[-1]) if len(days) else None,
            "sets": len(timed) or None,
            "effort": float(found[year, gear][1].sum()) if timed.any() else np.nan,
            "effort_unit": own["unit"][timed][0] if timed.any() else None,
            "fish": round(theirs["count"].sum()),
        }
        ledger.record("surveys", {"site": lake.name, "year": year, "gear": gear} | row)
        if row["fish"]:
            ledger.raised += [(note, place) for note in checks.of_set_count(int(timed.sum()))]
    ledger.raised += [
        (note, Place(lake.name, *where, ""))
        for note, where in checks.of_seasons({key[1:3]: days for key, days in dates.items()})
    ]
    return found


def _record_species(fish: Fish, place: Place, surveys: list[tuple[int, str]], stock: Any, ledger: Ledger) -> None:
    """Its row on the first page. The best gear for a species is the one that took the most of stock size."""
    fish = some(fish, fish["measured"])
    last = some(fish, fish["year"] == fish["year"].max())

    def catch(gear: str) -> tuple[float, float]:
        own = last["gear"] == gear
        return last["copies"][own & (last["length"] >= min(stock, default=0))].sum(), last["count"][own].sum()

    gear = max(sorted(set(last["gear"])), key=catch)
    # None in a year when its gear was not fished says nothing, so the row is of the last year when it was.
    year = max(year for year, own in surveys if own == gear)
    now = some(fish, fish["year"] == year)
    lengths = now["length"][np.isfinite(now["length"])]
    extremes = {"shortest": lengths.min(), "longest": lengths.max()} if len(lengths) else {}
    row = {"number": round(now["count"].sum()), "shortest": np.nan, "longest": np.nan} | extremes
    ledger.record("summary", {"site": place.site, "year": year, "species": place.species} | row | {"gear": gear})
