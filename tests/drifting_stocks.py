"""Simulated stocks whose recruitment, survival and fishing are random, stepped year by year without the model."""

from types import SimpleNamespace

import numpy as np
import pandas as pd

import vitreus

NATURAL = 0.25
SDS = {"recruitment_sd": 0.5, "survival_sd": 0.15, "fishing_sd": 0.12, "correlation": 0.7}
RECORD_SDS = {"nets": 0.12, "spring": 0.25, "autumn": 0.3}
MONTHS = {"spring": 3, "autumn": 9}
SAM = {"random": ["recruitment", "survival", "fishing"], "age_likelihood": "lognormal", "report_ages": [2, 4]}


WITH_EFFORT = {
    "random": ["recruitment", "survival", "catchability"],
    # The surveys' selectivity rises to the last age.
    "fleets": {"nets": {"catchability": "random_walk"}} | {name: {"flat_from": 5} for name in MONTHS},
    "report_ages": [2, 4],
}


def stock(rng, years=30, ages=5, by_effort=False):
    """F walks at each age below the plus group. With effort, it is catchability that walks."""
    apart = np.abs(np.subtract.outer(np.arange(ages - 1), np.arange(ages - 1)))
    steps = rng.multivariate_normal(np.zeros(ages - 1), SDS["fishing_sd"] ** 2 * SDS["correlation"] ** apart, years)
    walks = np.cumsum(steps, axis=0)
    # Centring changes no step, and keeps a long walk from leaving no fish.
    fishing = np.pad(
        np.minimum(0.1 * np.arange(1, ages), 0.35) * np.exp(walks - walks.mean(axis=0)), ((0, 0), (0, 1)), "edge"
    )
    effort = 1000 * rng.lognormal(0, 0.25, years) if by_effort else None
    if by_effort:
        fishing = np.outer(effort / 1000 * fishing[:, 0] / 0.1, np.minimum(0.1 * np.arange(1, ages + 1), 0.35))
    total, numbers = fishing + NATURAL, np.zeros((years, ages))
    numbers[:, 0] = 1e5 * rng.lognormal(0, SDS["recruitment_sd"], years)
    numbers[0, 1:] = 1e5 * np.exp(-0.45 * np.arange(1, ages))
    for year in range(1, years):
        left = numbers[year - 1] * np.exp(-total[year - 1])
        numbers[year, 1:] = np.r_[left[:-2], left[-2:].sum()] * rng.lognormal(0, SDS["survival_sd"], ages - 1)
    taken = {"nets": numbers * fishing / total * (1 - np.exp(-total))}
    for name, month in MONTHS.items():
        taken[name] = 1e-3 * np.linspace(0.5, 1, ages) * numbers * np.exp(-total * (month - 1) / 12)
    age = np.arange(1, ages + 1)
    biology = pd.DataFrame({"age": age, "weight": 0.4 * age**1.2, "maturity": 1.0 * (age > 2), "M": NATURAL})
    ssb = 0.5 * numbers @ (biology["weight"] * biology["maturity"]).to_numpy()
    return SimpleNamespace(
        years=np.arange(2021 - years, 2021),
        numbers=numbers,
        fishing=fishing,
        taken=taken,
        effort=effort,
        biology=biology,
        ssb=ssb,
    )


def tables(true, rng, sample_size=None):
    """Each value at age has a lognormal error; or with a sample size, the totals do and the ages are multinomial."""
    totals, ages = {}, []
    year, age = (each.ravel() for each in np.meshgrid(true.years, true.biology["age"], indexing="ij"))
    for name, taken in true.taken.items():
        if sample_size:
            totals[name] = taken.sum(axis=1) * rng.lognormal(0, RECORD_SDS[name], len(taken))
            shares = rng.multinomial(sample_size, taken / taken.sum(axis=1, keepdims=True)) / sample_size
        else:
            recorded = taken * rng.lognormal(0, RECORD_SDS[name], taken.shape)
            totals[name], shares = recorded.sum(axis=1), recorded / recorded.sum(axis=1, keepdims=True)
        own = {"fleet": name, "year": year, "age": age, "proportion": shares.ravel(), "sample_size": sample_size or 100}
        ages.append(pd.DataFrame(own))
    surveys = [{"survey": name, "year": true.years, "index": totals[name], "month": MONTHS[name]} for name in MONTHS]
    return {
        "catch": pd.DataFrame({"fleet": "nets", "year": true.years, "catch": totals["nets"], "effort": true.effort}),
        "ages": pd.concat(ages, ignore_index=True),
        "surveys": pd.concat(map(pd.DataFrame, surveys), ignore_index=True),
        "biology": true.biology,
    }


def fitted(seed, by_effort=False, **options):
    rng = np.random.default_rng(seed)
    true = stock(rng, by_effort=by_effort)
    given = tables(true, rng, 100 if by_effort else None) | (WITH_EFFORT if by_effort else SAM)
    return true, vitreus.catch_at_age(**given | options)


def recovery(seed, by_effort=False):
    """One stock's estimates of SSB and of its SDs, beside their true values."""
    true, result = fitted(seed, by_effort, reference_points=False)
    rows = result.estimates
    values = rows["parameter"].map(SDS | {"catchability_sd": SDS["fishing_sd"]})
    values[rows["parameter"] == "log_sd"] = rows["fleet"].map(RECORD_SDS)
    values[rows["parameter"] == "ssb"] = true.ssb
    said = sorted({note.code for note in result.warnings})
    return rows.assign(true=values, warnings=[said] * len(rows)).dropna(subset="true")


def covered(rows):
    """Blank where there is no interval."""
    return ((rows["lower"] <= rows["true"]) & (rows["true"] <= rows["upper"])).astype(float).where(rows["se"].notna())
