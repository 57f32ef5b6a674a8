"""The first page of a report on several lakes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

import pandas as pd

from vitreus.core.rounding import rounded
from vitreus.core.wording import capitalised, counted, listed
from vitreus.survey.lake_report.findings.changes import clear_changes
from vitreus.survey.lake_report.findings.names import Names, by_gear, gear_name
from vitreus.survey.lake_report.findings.overview import MEASURES


def fieldwork(surveys: pd.DataFrame, *, has_pages: bool) -> str:
    gears = listed(gear_name(gear) for gear in surveys["gear"].value_counts().index if gear)
    sets = f", in {counted(surveys['sets'].sum(), 'set')}" * bool(surveys["sets"].notna().any())
    lakes = counted(surveys["site"].nunique(), "lake")
    how = "Each lake's own pages follow." if has_pages else "For one lake's own report, name it with `site`."
    latest = surveys.groupby("site")["year"].max()
    when = f" Each is compared by its latest survey, and those run from {latest.min()} to {latest.max()}."
    return f"{lakes} were surveyed{f' by {gears}' * bool(gears)}{sets}.{when * (latest.nunique() > 1)} {how}"


def main_findings(tables: Mapping[str, pd.DataFrame], names: Names) -> list[str]:
    region, lakes = tables["region"].to_dict("records"), tables["surveys"]["site"].nunique()
    widest = listed(f"{names.in_sentence(row['species'])} ({row['lakes']:,})" for row in region[:3])
    texts = [f"In their latest surveys, the species caught in the most of the {lakes:,} lakes were {widest}."]
    if len(region) > 1 and region[:3][-1]["lakes"] == lakes:
        texts = [
            f"{capitalised(listed(names.in_sentence(row['species']) for row in region if row['lakes'] == lakes))} were "
            "caught in every lake."
        ]
    elif len(region) == 1:
        caught = f"{region[0]['number']:,} {names.in_sentence(region[0]['species'])}"
        texts = [f"The latest surveys caught {caught}, in {region[0]['lakes']:,} of the {lakes:,} lakes."]
    for row in region[:3] if "standing" in tables else ():
        own = tables["standing"].query("species == @row['species'] and gear == @row['gear']")
        ranges = []
        for name in [name for name in MEASURES if (own["measure"] == name).any()][:2]:
            rows = own[own["measure"] == name]
            rows = rows[rows["lakes"] == rows["lakes"].max()].sort_values("value", kind="stable")
            show = rounded if name == "cpue" else "{:.0f}".format
            dated = rows["year"].nunique() > 1
            places = rows["site"] + (", " + rows["year"].astype(str) if dated else "")
            low, high = (f"{show(rows['value'].iloc[end])} ({places.iloc[end]})" for end in (0, -1))
            alike = low.split()[0] == high.split()[0]
            ranges.append(
                f"{MEASURES[name]} {f'is {low.split()[0]} in all' if alike else f'runs from {low} to {high}'}"
            )
        if ranges:
            texts.append(f"For {names.in_sentence(row['species'])}{by_gear(row['gear'])}, {', and '.join(ranges)}.")
    return [*texts, *filter(None, [_changes(tables.get("changes"), names)])]


def _changes(changes: pd.DataFrame | None, names: Names) -> str:
    if changes is None:
        return ""
    rows, lakes = clear_changes(changes), changes["site"].nunique()
    compared = f"the {counted(lakes, 'lake')} with more than one survey"
    if not rows:
        return f"Nothing has clearly changed in {compared}."
    kinds = {(row["site"], row["species"], row["measure"], bool(row["after"] > row["before"])) for row in rows}
    (species, measure, rose), count = max(sorted(Counter(kind[1:] for kind in kinds).items()), key=lambda both: both[1])
    what = MEASURES.get(measure, measure.removeprefix("mean_").replace("_", " "))
    chance = " Chance alone would give one lake in twenty." * (lakes >= 10)
    return (
        f"Something has clearly changed in {len({row['site'] for row in rows}):,} of {compared}, most often a "
        f"{'rise' if rose else 'fall'} in {names.in_sentence(species)} {what} ({counted(count, 'lake')}).{chance}"
    )
