"""How often the slower analyses warn, or claim a trend, when their model is right. It takes some minutes.

Usage: python tools/measure_levels.py [RUNS [NAME ...]]. The quick ones are in tests/levels.
"""

import sys
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import vitreus

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
import stocks
import tagged_fish

Claims = dict[str, bool]


def raised(result: vitreus.Result, *codes: str) -> Claims:
    return {code: any(note.code == code for note in result.remarks) for code in codes}


def safe_harvest(rng: np.random.Generator, regional_sd: float = 0.0) -> Claims:
    """Forty lakes that vary as Wisconsin's do, with no trend. All share a yearly effect of `regional_sd`."""
    area, slow = rng.lognormal(5, 1, 40), [rng.normal(0, 0.575, 40)]
    for _ in range(11):
        slow.append(0.88 * slow[-1] + rng.normal(0, 0.575 * np.sqrt(1 - 0.88**2), 40))
    logs = 2 + 0.9 * np.log(area) + rng.normal(0, 0.7, 40) + slow + rng.normal(0, 0.26, (12, 40))
    logs += rng.normal(0, regional_sd, (12, 1))
    (year, lake), names = np.nonzero(rng.random((12, 40)) < 0.3), np.array([f"Lake {n}" for n in range(40)])
    adults = np.exp(rng.normal(logs[year, lake], 0.15))
    estimates = pd.DataFrame({"site": names[lake], "year": 2009 + year, "abundance": adults, "abundance_cv": 0.15})
    result = vitreus.safe_harvest(estimates, pd.DataFrame({"site": names, "area_ha": area}))
    trend = any("adults have been" in finding.text for finding in result.findings)
    return raised(result, "backtest_missed", "outlying_estimates") | {"trend": trend}


def movement(rng: np.random.Generator) -> Claims:
    released, moves = np.full((3, 2), 1000), np.array([[[0.8, 0.2], [0.1, 0.9]]])
    returns = tagged_fish.follow_each_fish(
        tagged_fish.Truth(released, moves, np.ones(2), np.full((3, 2), 0.25), 0.3, 0.75), rng
    )
    priors = {"fishing_prior": {"mean": 0.25, "sd": 0.05}, "reporting_prior": {"mean": 0.75, "sd": 0.04}}
    tables = tagged_fish.as_tables(released, returns, ["North", "South"], 2021)
    return raised(vitreus.movement(*tables, **priors, chains=2, draws=500, warmup=300), "poor_fit", "cohort_misfit")


def catch_at_age(rng: np.random.Generator) -> Claims:
    tables = stocks.tables(stocks.stock())
    tables["catch"]["catch"] *= rng.lognormal(0, 0.1, len(stocks.YEARS))
    tables["surveys"]["index"] *= rng.lognormal(0, 0.2, len(stocks.YEARS))
    shares = tables["ages"]["proportion"].to_numpy().reshape(-1, len(stocks.AGES))
    tables["ages"]["proportion"] = rng.multinomial(100, shares).ravel() / 100
    return raised(vitreus.catch_at_age(**tables), "poor_fit", "selectivity_drifts")


def phenology(rng: np.random.Generator, year_sd: float = 0.0) -> Claims:
    """Five springs are fitted, and the sixth is forecast. Each run is early or late by `year_sd` days."""
    year, day, site = (own.ravel() for own in np.meshgrid(range(6), range(70, 136, 3), range(2), indexing="ij"))
    means = 40 * np.exp(-site - ((day - 105 - rng.normal(0, year_sd, 6)[year]) / 6) ** 2 / 2)
    dates = pd.to_datetime((2019 + year) * 1000 + day, format="%Y%j")
    counts = pd.DataFrame({"date": dates, "site": site, "count": rng.negative_binomial(2, 2 / (2 + means))})
    result = vitreus.phenology(counts[year < 5], forecast_year=2024, chains=2, draws=300, warmup=200)
    first, seen = (
        result.estimates.set_index("parameter").loc["first_fish_day"],
        day[(year == 5) & (counts["count"] > 0)],
    )
    start = result.estimates.set_index("parameter").loc["start_day"]
    return raised(result, "years_differ") | {
        "first fish outside its interval": not first["lower"] <= seen.min() <= first["upper"],
        "first fish outside the start's": not start["lower"] <= seen.min() <= start["upper"],
    }


STUDIES: dict[str, Callable[[np.random.Generator], Claims]] = {
    "safe_harvest": safe_harvest,
    "safe_harvest_shared_years": lambda rng: safe_harvest(rng, 0.2),
    "movement": movement,
    "catch_at_age": catch_at_age,
    "phenology": phenology,
    "phenology_uneven_years": lambda rng: phenology(rng, 4),
}

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    runs = int(sys.argv[1]) if sys.argv[1:] else 40
    for name in sys.argv[2:] or STUDIES:
        found = pd.DataFrame(STUDIES[name](np.random.default_rng(seed)) for seed in range(runs))
        print(name, "; ".join(f"{claim}: {count} of {runs}" for claim, count in found.sum().items()), flush=True)
