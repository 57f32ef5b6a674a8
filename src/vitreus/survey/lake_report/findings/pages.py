"""The pages of a lake report: which there are, and what goes on each."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from vitreus.core.groups import Piece
from vitreus.core.groups.figures import figures_of
from vitreus.core.plotting.figure import Figure
from vitreus.core.results.presentation import Label, Presentation, Topic, View
from vitreus.core.results.result import Finding
from vitreus.core.wording import listed
from vitreus.survey.ageing.findings import form as ageing_form
from vitreus.survey.lake_report.figures import catch_rates, lakes
from vitreus.survey.lake_report.figures import species as species_figure
from vitreus.survey.lake_report.findings import overview, region
from vitreus.survey.lake_report.findings.labels import LABELS, TERMS
from vitreus.survey.lake_report.findings.names import Names, by_gear, gear_name, in_year
from vitreus.survey.lake_report.findings.overview import LakeTables
from vitreus.survey.lake_report.findings.species import species_findings
from vitreus.survey.lake_report.inputs.readers import Readings
from vitreus.survey.lake_report.inputs.settings import Settings

FEWEST_FOR_A_PAGE, MOST_PAGES = 30, 12
_MOST_YEARS, _MOST_GEARS = 4, 2
_FRONT = ["species", "number", "shortest", "longest", "gear", "cpue", "psd_q", "relative_weight"]
_BY_GEAR, _ALL_GEARS = ["cpue", "psd_q", "relative_weight"], ["annual_mortality", "linf", "female_share", "l50"]


@dataclass
class _Pages:
    findings: list[Finding] = field(default_factory=list)
    figures: dict[str, Figure] = field(default_factory=dict)
    topics: list[Topic] = field(default_factory=list)

    def add(self, title: str, texts: Any = (), figure: Figure | None = None, tables: Any = (), **place: bool) -> None:
        while title in [topic.title for topic in self.topics]:
            title += " (another)"
        plain = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode().lower()
        name = re.sub(r"\W+", "_", plain).strip("_")[:60]
        name += f"_{len(self.topics)}" * (name in self.figures or not name or len(name) < 5)
        self.figures |= {name: figure} if figure else {}
        self.findings += [Finding(text, topic=title) for text in texts]
        self.topics.append(Topic(title, [name] * bool(figure), list(tables), **place))


def set_out(
    estimates: pd.DataFrame,
    tables: Mapping[str, pd.DataFrame],
    fish: Mapping[str, Mapping[str, Any]],
    settings: Settings,
    names: Names,
    agreement: tuple[Readings, Mapping[str, Piece]] | None = None,
) -> tuple[tuple[Finding, ...], dict[str, Figure], Presentation]:
    """`fish` has each species' fish, for the lakes that get pages of their own."""
    pages, several = _Pages(), "region" in tables
    own = {
        site: LakeTables(
            site,
            estimates[estimates["site"] == site],
            {name: table[table["site"] == site] for name, table in tables.items() if "site" in table},
            names,
        )
        for site in fish
    }
    if several:
        front, about = (
            View("region", f"Each species over all the lakes.{_terms(tables['summary'])}", most=25),
            [region.fieldwork(tables["surveys"], has_pages=bool(fish))],
        )
        pages.findings += [Finding(text, decision=True) for text in region.main_findings(tables, names)]
        _add_region(pages, tables, names)
    else:
        [lake] = own.values()
        front, about = _species_table(lake), [overview.fieldwork(lake)]
        pages.findings += [Finding(text, decision=True) for text in overview.main_findings(lake)]
    for site, lake in own.items():
        prefix = f"{site}: " * several
        if several:
            texts = [overview.fieldwork(lake), " ".join(overview.main_findings(lake))]
            pages.add(site, texts, tables=[_species_table(lake)], own_page=True)
        _add_lake(pages, lake, fish[site], prefix)
    if agreement:
        _add_ageing(pages, *agreement, names)
    _add_back(
        pages,
        tables,
        several=several,
        checked=bool(estimates["parameter"].isin(["relative_weight", "mean_length_at_age"]).any()),
    )
    labels = LABELS | {f"species={each}": Label(names.title(each)) for each in settings.standards}
    labels |= {"gear=": Label("All gears")} if estimates["gear"].any() else {}
    return tuple(pages.findings), pages.figures, Presentation(labels, pages.topics, front, list(filter(None, about)))


def _of(lake: LakeTables, **keys: Any) -> dict[str, Any]:
    """A View's `where`. What the file does not give is blank in the result."""
    return {name: value or None for name, value in {"site": lake.site, **keys}.items()}


def _units(lake: LakeTables, gears: Any) -> str:
    units = {gear: unit for gear in gears if (unit := lake.unit(gear))}
    if len(set(units.values())) < 2:
        return f" CPUE is fish per {min(units.values())}." if units else ""
    return f" CPUE is fish {listed(f'per {unit}{by_gear(gear)}' for gear, unit in units.items())}."


def _terms(summary: pd.DataFrame) -> str:
    shown = [name for name in TERMS if summary[name].notna().any()]
    blank = " A blank has too few fish, or no standard." * bool(summary[shown].isna().any(axis=None))
    return "".join(TERMS[name] for name in shown) + blank


def _species_table(lake: LakeTables) -> View:
    gears = dict.fromkeys(lake.tables["summary"]["gear"])
    best = " The number and lengths are from all gears, and the rest from the species' best gear." * (
        len(lake.records("surveys", year=lake.year)) > 1
    )
    older = len(lake.latest) < len(lake.records("summary"))
    when = ", in the last year that its gear was fished" if older else in_year(lake.year)
    caption = f"Every species{when}.{best}{_units(lake, gears)}{_terms(lake.tables['summary'])}"
    return View("summary", caption, columns=[_FRONT[0], *["year"] * older, *_FRONT[1:]], where=_of(lake), most=80)


def _add_lake(pages: _Pages, lake: LakeTables, fish: Mapping[str, Any], prefix: str) -> None:
    gears = list(dict.fromkeys(row["gear"] for row in lake.records("surveys")))
    order = [row["species"] for row in lake.records("summary")]
    rates = lake.records("estimates", parameter="cpue", category="all")
    if any(row["estimate"] for row in rates):
        titles, units = {each: lake.names.title(each) for each in order}, {gear: lake.unit(gear) for gear in gears}
        draw = partial(catch_rates.draw, rates, titles, units)
        pages.add(
            f"{prefix}Catch rates",
            figure=Figure(
                "The commonest species' catch rates, with 95% intervals. The longest may run off the edge.", draw
            ),
        )
    measured = {each: fish[each]["copies"][np.isfinite(fish[each]["length"])].sum() for each in order}
    main = [each for each in order if measured[each] >= FEWEST_FOR_A_PAGE][:MOST_PAGES]
    for each in main:
        _add_species(pages, lake, each, fish[each], prefix)

    has_rates = any(row["year"] == lake.year for row in rates)
    caption = f"{'CPUE' if has_rates else 'The fish caught'}{in_year(lake.year)}, in all and by size class."
    caption += _units(lake, gears) * has_rates
    where = _of(lake, year=lake.year)
    by_class = View(
        "cpue" if has_rates else "number",
        caption,
        "category",
        ["species"],
        where,
        intervals=False,
        most=60,
        zeros=False,
    )
    pages.add(f"{prefix}Catch by size class", tables=[by_class], own_page=bool(main))

    aged = lake.records("estimates", parameter="mean_length_at_age")
    years = {
        *sorted({row["year"] for row in aged})[-_MOST_YEARS:],
        *{row["species"]: row["year"] for row in aged}.values(),
    }
    where = _of(lake) | ({"year": sorted(years)} if len(years) > 1 else {})
    caption = "Mean length at each age, where three or more fish were aged."
    pages.add(
        f"{prefix}Length at age",
        tables=[View("mean_length_at_age", caption, "age", ["species"], where, intervals=False)],
    )

    caption = "Percentiles: the percent of the other lakes that are lower, among those with that species in that gear."
    ranks = View("standing", caption, "measure", ["species", "gear", "percentile"], _of(lake))
    pages.add(f"{prefix}Among the other lakes", tables=[ranks])


def _add_species(pages: _Pages, lake: LakeTables, species: str, fish: Any, prefix: str) -> None:
    [best] = [row["gear"] for row in lake.records("summary", species=species)]
    sized = np.isfinite(fish["length"]) & fish["measured"]
    counts = (
        pd.Series(fish["copies"][sized]).groupby(fish["gear"][sized]).sum().sort_values(ascending=False, kind="stable")
    )
    others = [
        str(gear)
        for gear, count in counts.items()
        if gear != best and count >= max(FEWEST_FOR_A_PAGE, counts.sum() / 10)
    ]
    gears = [best, *others][:_MOST_GEARS]
    rows = lake.records("estimates", species=species)
    years = sorted({row["year"] for row in rows if row["gear"] in gears and row["parameter"] == "number"})[
        -_MOST_YEARS:
    ]
    standards = lake.names.standards[species]
    drawn = species_figure.Species(fish, standards, gears, years, rows, lake.records("ages", species=species))
    figure = Figure(species_figure.caption(lake.names.title(species), drawn), partial(species_figure.draw, drawn))
    has_psd = any(row["parameter"] == "psd_q" for row in rows)
    shown = [*(_BY_GEAR if has_psd else ["cpue", "mean_length", "relative_weight"]), *_ALL_GEARS]
    shown = shown if any(row["parameter"] == "cpue" for row in rows) else ["number", *shown]
    where = _of(lake, species=species) | {"gear": [*(gear or None for gear in gears), None], "category": ["all", None]}
    pooled = any(row["parameter"] in _ALL_GEARS for row in rows)
    one_gear = f" Catch, size and condition are by {gear_name(best)}{', and the rest from all gears' * pooled}."
    caption = f"{lake.names.title(species)}{', year by year' * (len(years) > 1)}."
    caption += one_gear * bool(best and not gears[1:]) + _units(lake, gears)
    table = View(shown, caption, "year", where=where | ({"year": years} if len(years) > 1 else {}))
    pages.add(prefix + lake.names.title(species), species_findings(lake, species, best), figure, [table], own_page=True)


def _add_region(pages: _Pages, tables: Mapping[str, pd.DataFrame], names: Names) -> None:
    if "standing" not in tables:
        return
    top = tables["region"].head(lakes.MOST_SPECIES)
    rows = tables["standing"].merge(top[["species", "gear"]])
    titles = {
        row["species"]: names.title(row["species"]) + f",\n{gear_name(row['gear'])}" * bool(row["gear"])
        for row in top.to_dict("records")
    }
    caption = "Each point is one lake's latest survey, and each bar marks the median lake."
    pages.add("The lakes compared", figure=Figure(caption, partial(lakes.draw, rows, titles)) if len(rows) else None)


def _add_ageing(pages: _Pages, readings: Readings, pieces: Mapping[str, Piece], names: Names) -> None:
    texts = [f"Growth and mortality in this report use the ages under '{readings.used}'."]
    texts += [f"{names.title(each)}: " * bool(each) + own.finding for each, own in pieces.items()][:MOST_PAGES]
    panels = [({"species": names.title(each)}, own.panels) for each, own in pieces.items()]
    figure = figures_of(panels, ageing_form(readings.panel), None)["age_bias"]
    pages.add("Ageing", texts, figure, [View("ageing")], own_page=True)


def _add_back(pages: _Pages, tables: Mapping[str, pd.DataFrame], *, several: bool, checked: bool) -> None:
    site, found = ["site"] * several, len(tables.get("data_check", ()))
    columns = [*site, "species", "row", "recorded", "why", "left_out_of"]
    clean = ["No fish is far from its species' usual weight for its length, or length for its age."] * (
        checked and not found
    )
    pages.add("Data check", clean, tables=[View("data_check", columns=columns, most=60)])
    effort = [*site, "year", "gear", "first_date", "last_date", "sets", "effort", "effort_unit", "fish"]
    classes = ["species", "stock_mm", "quality_mm", "preferred_mm", "memorable_mm", "trophy_mm", "ws_min_length"]
    standards = View(
        "standards", "The length at which each size class begins. The workbook has their sources.", columns=classes
    )
    pages.add("Effort and standards", tables=[View("surveys", columns=effort), standards], diagnostic=True)
