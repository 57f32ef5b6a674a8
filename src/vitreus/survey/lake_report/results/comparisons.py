"""Years against earlier years, and lakes against the others."""

from __future__ import annotations

import numpy as np
import pandas as pd

from vitreus.core.results.estimates import Row
from vitreus.inference.multiplicity import LEVEL, false_discovery
from vitreus.survey.lake_report.checks import ANOTHER_SEASON_DAYS
from vitreus.survey.lake_report.model.changes import p_of_change, percentile
from vitreus.survey.lake_report.results.ledger import Ledger, Place

HEADLINES = ("cpue", "psd_q", "relative_weight")
_FEWEST_SETS_TO_COMPARE = 3


def record_changes(site: str, ledger: Ledger) -> None:
    """The latest estimate against the one before, and against the first. All of a lake's tests share one level."""
    best_age: dict[str, tuple[tuple[int, int, float], int | None]] = {}
    for (_, species, _, age), years in ledger.tested.items():
        if age:  # Of the ages, only the one that is best sampled in the most years. Age 0 changes with the date.
            score = (max(years), len(years), min(mean.df for _, mean in years.values()))
            best_age[species] = max(best_age.get(species, (score, age)), (score, age))
    changes: list[Row] = []
    for (gear, species, parameter, age), years in ledger.tested.items():
        *earlier, last = sorted(years)
        if age is not None and age != best_age.get(species, (0, None))[1]:
            continue
        for first in sorted({*earlier[:1], *earlier[-1:]}):
            (before, old), (after, new) = years[first], years[last]
            if parameter == "cpue" and (before == after == 0 or min(old.df, new.df) + 1 < _FEWEST_SETS_TO_COMPARE):
                continue
            if (
                not gear
                and (species, last) in ledger.aged_on
                and parameter in ("mean_length_at_age", "annual_mortality")
            ):
                (then, old_gear), (now, new_gear) = (ledger.aged_on[species, year] for year in (first, last))
                # Gears take different fish of an age, and a fall fish has a summer's growth on a spring one.
                if old_gear != new_gear or (age and abs(now - then) > ANOTHER_SEASON_DAYS):
                    continue
            keys = {"site": site, "gear": gear, "species": species, "age": age, "measure": parameter}
            values = {"from_year": first, "to_year": last, "before": float(before), "after": float(after)}
            changes.append(keys | values | {"p": p_of_change(old, new, is_rate=parameter == "cpue")})
    for change, adjusted in zip(changes, false_discovery([each["p"] for each in changes]), strict=True):
        absent = change["measure"] == "cpue" and not (change["before"] and change["after"])
        if absent and adjusted < LEVEL:
            ledger.warn(
                Place(site, change["to_year" if change["before"] else "from_year"], change["gear"], change["species"]),
                "species_absent",
                "None was recorded, though it is common in another year. The catch rate of 0 is true only if the crew "
                "was counting that species, so no change is claimed.",
            )
        ledger.record(
            "changes", change | {"adjusted_p": float(adjusted), "clear": bool(adjusted < LEVEL and not absent)}
        )


def headline_rows(estimates: pd.DataFrame) -> pd.DataFrame:
    return estimates[estimates["parameter"].isin(HEADLINES) & estimates["category"].isin(["all", ""])]


def standing(estimates: pd.DataFrame, surveys: pd.DataFrame) -> pd.DataFrame:
    """Each lake's latest estimates, among those of the other lakes that have that species in that gear."""
    rows = headline_rows(estimates).sort_values("year", kind="stable")
    rows = rows.drop_duplicates(["site", "gear", "species", "parameter"], keep="last")
    rows = rows.merge(surveys[["site", "year", "gear", "effort_unit"]], on=["site", "year", "gear"])
    # Catch rates in different units are not ranked together.
    unit = rows["effort_unit"].where(rows["parameter"] == "cpue", "")
    alike = rows.groupby(["gear", "species", "parameter", unit], dropna=False)["estimate"]
    lakes = alike.transform("size")
    rows = rows.assign(lakes=lakes, rank=alike.rank(method="min", ascending=False).astype(int))
    rows["percentile"] = percentile(alike.rank(), lakes.where(lakes > 1, np.nan))  # type: ignore[arg-type]
    rows = rows[(lakes > 1) & (alike.transform("max") > 0)].rename(
        columns={"parameter": "measure", "estimate": "value"}
    )
    columns = ["site", "year", "gear", "species", "measure", "value", "lakes", "rank", "percentile"]
    return rows[columns].sort_values(["site", "species", "gear"], kind="stable").reset_index(drop=True)


def summary(species: pd.DataFrame, estimates: pd.DataFrame) -> pd.DataFrame:
    """Each species' row, with the estimates of its best gear in the lake's latest year."""
    keys, rows = ["site", "year", "gear", "species"], headline_rows(estimates)
    for name in HEADLINES:
        names = {"estimate": name, "lower": f"{name}_lower", "upper": f"{name}_upper"}
        species = species.merge(
            rows[rows["parameter"] == name][[*keys, *names]].rename(columns=names), how="left", on=keys
        )
    order = np.lexsort((-species["number"], -species["year"], pd.factorize(species["site"])[0]))
    return species.iloc[order].reset_index(drop=True)


def region(table: pd.DataFrame, ranked: pd.DataFrame) -> pd.DataFrame:
    """Each species over all the lakes, in the gear that is best for it in most of them."""
    rows = []
    for species, own in table[table["number"] > 0].groupby("species"):
        gear = own["gear"].mode().iloc[0]
        row: Row = {"species": species, "lakes": len(own), "number": int(own["number"].sum()), "gear": gear}
        theirs = ranked[(ranked["species"] == species) & (ranked["gear"] == gear)]
        for name in HEADLINES:
            values = theirs[theirs["measure"] == name]
            values = values[values["lakes"] == values["lakes"].max()]["value"]
            row[f"median_{name}"] = (values if len(values) else own[own["gear"] == gear][name].dropna()).median()
        rows.append(row)
    return pd.DataFrame(rows).sort_values(["lakes", "number"], ascending=False, kind="stable").reset_index(drop=True)
