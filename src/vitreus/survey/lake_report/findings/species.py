"""The words on one species' page."""

from __future__ import annotations

from typing import Any

from vitreus.core.shown_units import amount, amount_with_interval
from vitreus.core.wording import capitalised, listed, percent, with_interval
from vitreus.survey.lake_report.findings.changes import change_in_words
from vitreus.survey.lake_report.findings.names import by_gear, in_year
from vitreus.survey.lake_report.findings.overview import MEASURES, LakeTables, place_among_lakes

_WHOLE = "{:.0f}".format


def species_findings(lake: LakeTables, species: str, gear: str) -> list[str]:
    rows = lake.records("estimates", species=species)
    year = max(row["year"] for row in rows if row["parameter"] == "number" and row["gear"] == gear and row["estimate"])
    own = {
        row["parameter"]: row
        for row in rows
        if (row["year"], row["gear"]) == (year, gear) and row["category"] in ("all", "")
    }
    texts = [f"{_catch(lake, species, own, gear, year)} {_population(rows)}".strip()]
    changes = [change_in_words(row, lake.unit(row["gear"])) for row in lake.changes if row["species"] == species]
    tested = lake.records("changes", species=species)
    trend = " ".join(f"{capitalised(text)}." for text in changes)
    if tested and not changes:
        trend = f"Nothing has clearly changed since {min(row['from_year'] for row in tested)}."
    ranks = listed(
        f"{MEASURES[row['measure']]} is {place_among_lakes(row)}"
        for row in lake.records("standing", species=species, gear=gear)
    )
    return list(filter(None, [*texts, f"{trend} {f'Its {ranks}.' * bool(ranks)}".strip()]))


def _catch(lake: LakeTables, species: str, own: dict[str, Any], gear: str, year: int) -> str:
    standards = lake.names.standards[species]
    caught = f"{own['number']['estimate']:,.0f} {lake.names.in_sentence(species)}"
    text = f"The catch{by_gear(gear)}{in_year(year)} was {caught}"
    if "cpue" in own:
        text += f", or {amount_with_interval(own['cpue'], f'per {lake.unit(gear)}')}"
    text += "."
    if "psd_q" in own:
        stock, quality = (amount(length, "mm") for length in standards.lengths[:2])
        text += f" Of those of stock size ({stock}), {own['psd_q']['estimate']:.0f}% were of quality size ({quality})."
    elif "mean_length" in own:
        text += f" They averaged {amount_with_interval(own['mean_length'], 'mm')}."
    if "relative_weight" in own:
        text += f" Relative weight was {with_interval(own['relative_weight'], _WHOLE)}."
    return text + " They were taken for walleye, since no species is named." * (
        standards.assumed and bool(standards.species)
    )


def _population(rows: list[Any]) -> str:
    """From the latest year in which fish were aged."""
    aged = [row for row in rows if row["parameter"] == "mean_length_at_age"]
    if not aged:
        return ""
    year = max(row["year"] for row in aged)
    lengths = [row for row in aged if row["year"] == year]
    middle = lengths[min(2, len(lengths) - 1)]
    when = f"By the ages of {year}, they" if year != max(row["year"] for row in rows) else "They"
    text = f"{when} average {amount(middle['estimate'], 'mm')} at age {middle['age']:.0f}"
    dying = [row for row in rows if row["parameter"] == "annual_mortality" and row["year"] == year]
    return text + (f", and {with_interval(dying[0], percent)} of adults die each year." if dying else ".")
