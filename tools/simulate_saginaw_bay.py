"""Write the simulated tables of the example `saginaw-bay`. The stock has the shape of Fielder's."""

import tomllib
from pathlib import Path

import numpy as np
import pandas as pd

from vitreus.assessment import catch_at_age
from vitreus.assessment.catch_at_age.inputs.alternatives import designs_of
from vitreus.assessment.catch_at_age.model import equations
from vitreus.assessment.catch_at_age.model.data import Parameters, State
from vitreus.assessment.catch_at_age.model.derived import by_year
from vitreus.assessment.catch_at_age.model.design import Design
from vitreus.assessment.catch_at_age.model.simulation import simulate
from vitreus.core.declarations.analysis import declaration_of
from vitreus.core.notes import Notes

FOLDER = Path(__file__).resolve().parent.parent / "src/vitreus/examples/saginaw-bay"
YEARS, AGES = np.arange(1986, 2012), np.arange(2, 14)
REPORTING = 0.55
# Average effort, F at full selectivity, the log SD of the total, and selectivity from age 2 to 10.
GEARS = {
    "anglers": (900_000, 0.16, 0.12, [0.25, 0.7, 1, 1, 0.95, 0.9, 0.85, 0.8, 0.8]),
    "trap_nets": (1_500, 0.035, 0.18, [0.1, 0.5, 0.9, 1, 1, 0.9, 0.8, 0.7, 0.6]),
    "gill_nets": (6_000, 0.04, 0.15, [0.15, 0.6, 1, 1, 0.8, 0.65, 0.5, 0.4, 0.35]),
    "bykill": (2_500, 0.009, 1.0, [1] * 9),
    "survey": (1, 1.5e-5, 0.14, [1, 0.95, 0.8, 0.7, 0.6, 0.55, 0.5, 0.45, 0.4]),
}


def fixed_tables(rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    year, age = (values.ravel() for values in np.meshgrid(YEARS, AGES, indexing="ij"))
    length = 640 * (1 - np.exp(-0.26 * (age + 1))) * np.where(year > 2004, 0.95, 1)
    biology = {
        "year": year,
        "age": age,
        "weight_kg": 3.5e-9 * length**3.18,
        "maturity": 1 / (1 + np.exp(5.6 - 1.7 * age)),
    }
    biology["m_from_tags"] = (0.27 * rng.lognormal(0, 0.3, len(YEARS))).repeat(len(AGES))
    classes = 9e6 * rng.lognormal(0, 0.7, len(YEARS) + 5)
    other = [
        (y, a, classes[y - YEARS[0] + 7 - a] * 0.62 ** (a - 2) * (2.5 if a == 7 else 1))
        for y in YEARS
        for a in range(2, 8)
    ]
    share = (np.linspace(0.009, 0.002, len(YEARS)) * rng.lognormal(0, 0.3, len(YEARS))).repeat(6)
    immigrants = (
        pd.DataFrame(other, columns=["year", "age", "abundance"])
        .round(-3)
        .assign(year=YEARS.repeat(6), age=np.tile(range(2, 8), len(YEARS)))
    )
    return {
        "biology": pd.DataFrame(biology).round(3),
        "immigrants": immigrants.assign(share=share.round(4), reporting_rate=REPORTING),
    }


def blank_tables(rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    """Effort and sample sizes as they will be, around catches that only hold their places."""
    catch = [
        (name, year, np.nan if name == "bykill" and year != 2010 else 1e4, effort)
        for name, (mean, *_) in GEARS.items()
        if name != "survey"
        for year, effort in zip(YEARS, mean * np.exp(np.cumsum(rng.normal(0, 0.09, len(YEARS)))), strict=True)
    ]
    sizes = {"anglers": 200, "trap_nets": 200, "gill_nets": 100, "survey": 200}
    ages = [
        (name, year, age, size / len(AGES))
        for name, size in sizes.items()
        for year in YEARS[3 * (name == "survey") :]
        for age in AGES
    ]
    return {
        "catch": pd.DataFrame(catch, columns=["fleet", "year", "catch", "effort"]),
        "ages": pd.DataFrame(ages, columns=["fleet", "year", "age", "count"]),
        "surveys": pd.DataFrame({"survey": "survey", "year": YEARS[3:], "index": 1.0, "month": 9.5}),
        "tags": pd.DataFrame(
            {"release_year": YEARS, "released": 3000} | {f"returned_{year}": 1.0 * (year >= YEARS) for year in YEARS}
        ),
    }


def true_stock(rng: np.random.Generator) -> tuple[dict[str, pd.DataFrame], Design, State, np.ndarray]:
    """The tables that hold no error, the design with its tags, the true state, and each gear's SD."""
    tables = fixed_tables(rng)
    study = tomllib.loads((FOLDER / "study.toml").read_text("utf-8"))["assessment"]
    given = tables | blank_tables(rng) | {name: study[name] for name in ("fleets", "natural_mortality")}
    declaration = declaration_of(catch_at_age)
    [design] = designs_of(
        declaration.check(given | {"tag_fleet": "anglers", "reporting_rate": 1}), declaration, Notes()
    )[0].values()

    effort, fishing, sds, shapes = (
        np.array(part) for part in zip(*(GEARS[name] for name in design.gears), strict=True)
    )
    penalties = design.data.penalties
    noise = rng.standard_normal(penalties.white.shape) * (penalties.deviation_sd * sds)[:, None]
    wander = 0.6 * np.cumsum(noise * penalties.walk, axis=1) + noise * penalties.white
    # Recruitment leaps after 2004, as it did when the alewives collapsed.
    recruits = np.log(np.where(YEARS > 2004, 1.1e6, 3e5)) + rng.normal(0, 0.45, len(YEARS))
    first_year = np.log(3e5) - 0.42 * np.arange(1, len(AGES)) + rng.normal(0, 0.3, len(AGES) - 1)
    parameters = Parameters(recruits, first_year, np.log(fishing / effort)[:, None] + wander, None, None, np.zeros(1))
    selectivity = np.pad(shapes, ((0, 0), (0, len(AGES) - shapes.shape[1])), "edge")[:, None].repeat(len(YEARS), axis=1)
    return tables, design, equations.project(parameters, selectivity, np.zeros(1), design.data), sds


def tables_of(design: Design) -> dict[str, pd.DataFrame]:
    """A design's `catch`, `ages` and `surveys`, as the analysis reads them."""
    data, names, years = design.data, np.array(design.gears), np.array(design.years)
    totals = np.where(data.observed.has_total > 0, np.exp(data.observed.log_total), np.nan)
    for cell, log_catch in zip(data.bykill.cell, data.bykill.log_catch, strict=True):
        totals[cell > 0] = np.exp(log_catch)
    effort = np.where(np.array(design.has_catchability)[:, None], data.gears.effort, np.nan)
    gear, year = np.nonzero(np.broadcast_to(data.gears.is_fleet[:, None], totals.shape))
    catch = np.where(data.gears.effort > 0, totals, 0)[gear, year]
    fleets = {"fleet": names[gear], "year": years[year], "catch": catch, "effort": effort[gear, year]}
    gear, year = np.nonzero(~data.gears.is_fleet[:, None] & np.isfinite(totals))
    surveys = {
        "survey": names[gear],
        "year": years[year],
        "index": totals[gear, year],
        "month": 1 + 12 * data.gears.time[gear, year],
    }
    counts = data.observed.counts
    gear, year, age = np.nonzero(np.broadcast_to(counts.any(axis=2, keepdims=True), counts.shape))
    ages = {"fleet": names[gear], "year": years[year], "age": age + design.ages[0], "count": counts[gear, year, age]}
    return {"catch": pd.DataFrame(fleets), "ages": pd.DataFrame(ages), "surveys": pd.DataFrame(surveys)}


def main() -> None:
    rng = np.random.default_rng(2014)
    tables, design, state, sds = true_stock(rng)
    observed = simulate(design, state, sds, rng)
    tables |= tables_of(observed)
    tables["catch"], tables["surveys"] = tables["catch"].round(), tables["surveys"].round(2)
    returned = np.where(
        YEARS[:, None] <= YEARS, rng.binomial(observed.data.tags.returned.astype(int), REPORTING), np.nan
    )
    tables["tags"] = pd.DataFrame(
        {"release_year": YEARS, "released": 3000} | {f"returned_{y}": returned[:, i] for i, y in enumerate(YEARS)}
    )
    series = by_year(state, design)
    tables["truth"] = pd.DataFrame(
        {"year": YEARS} | {name: values for name, values in series.items() if values.ndim == 1}
    )
    for name, table in tables.items():
        table.to_csv(FOLDER / f"simulated-{name}.csv", index=False, float_format="%.8g", lineterminator="\n")


if __name__ == "__main__":
    main()
