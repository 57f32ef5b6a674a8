"""A small simulated stock, followed with none of the package's equations; and its files in other formats."""

from types import SimpleNamespace
from typing import NamedTuple

import numpy as np
import pandas as pd

YEARS, AGES = np.arange(2001, 2016), np.arange(1, 7)
WEIGHT, MATURITY, NATURAL = 0.3 * AGES**1.2, np.array([0, 0.3, 0.8, 1, 1, 1]), 0.25
SELECTIVITY, SURVEY_SELECTIVITY = np.array([0.1, 0.5, 1, 1, 1, 1]), np.array([0.6, 1, 1, 0.8, 0.7, 0.7])
_ASAP = {
    "other_weights": None,
    "all_catch_matrix": 1,
    "index_matrix": 1,
    "index_units": 2,
    "index_lambda": 1,
    "constants": 0,
    "month": 7,
    "link": -1,
    "q_steps": -1,
    "scale_phase": 1,
    "first_year": [0, 1],
    "first_year_flag": 1,
    "recruit_lambda": 0,
    "curve": [1, 1e5, 1, 5, 0],
}


class Stock(NamedTuple):
    """By (year, age)."""

    numbers: np.ndarray
    fishing: np.ndarray
    catch: np.ndarray
    index: np.ndarray


def stock(closed=()):
    rng = np.random.default_rng(3)
    fishing = (rng.uniform(0.15, 0.6, len(YEARS)) * ~np.isin(YEARS, closed))[:, None] * SELECTIVITY
    numbers = np.zeros_like(fishing)
    numbers[:, 0], numbers[0, 1:] = rng.lognormal(11, 0.6, len(YEARS)), np.exp(11 - 0.5 * AGES[:-1])
    for year in range(1, len(YEARS)):
        for age in range(len(AGES)):
            numbers[year, min(age + 1, 5)] += numbers[year - 1, age] * np.exp(-NATURAL - fishing[year - 1, age])
    total = fishing + NATURAL
    index = 1e-3 * SURVEY_SELECTIVITY * numbers * np.exp(-total / 2)
    return Stock(numbers, fishing, numbers * fishing / total * (1 - np.exp(-total)), index)


def tables(true):
    """Records with no error."""
    ages = [
        (name, year, age, value / row.sum(), 100)
        for name, grid in (("nets", true.catch), ("trawl", true.index))
        for year, row in zip(YEARS, grid, strict=True)
        for age, value in zip(AGES, row, strict=True)
        if row.any()
    ]
    return {
        "catch": pd.DataFrame({"fleet": "nets", "year": YEARS, "catch": true.catch.sum(axis=1), "cv": 0.1}),
        "ages": pd.DataFrame(ages, columns=["fleet", "year", "age", "proportion", "sample_size"]),
        "surveys": pd.DataFrame(
            {"survey": "trawl", "year": YEARS, "index": true.index.sum(axis=1), "cv": 0.2, "month": 7}
        ),
        "biology": pd.DataFrame({"age": AGES, "weight": WEIGHT, "maturity": MATURITY, "M": NATURAL}),
    }


def _lines(values):
    return "\n".join(" ".join(f"{value:.10g}" for value in row) for row in np.atleast_2d(values))


def asap_text(true, discards=0, **changes):
    """`changes` are to the entries in `_ASAP`. `other_weights` makes a third weight matrix."""
    own = SimpleNamespace(**_ASAP | {"totals": true.catch @ WEIGHT} | changes)
    years, ones = len(YEARS), np.ones_like(true.catch)
    logistic_and_double = [[0, 0, 0, 0]] * 6

    def by_age(values):
        return [[0.5, 1, 0, 1] if value < 1 else [1, -1, 0, 1] for value in values] + logistic_and_double

    index = np.column_stack([YEARS, true.index.sum(axis=1), 0.2 * ones[:, 0], true.index, 50 * ones[:, 0]])
    index[3, 1:] = -999
    weights = [WEIGHT * ones, 2 * WEIGHT * ones, *[own.other_weights] * (own.other_weights is not None)]
    entries = [
        *([years, YEARS[0], 6, 1, 1, 1], NATURAL * ones, [0, 0.25], MATURITY * ones, len(weights), *weights),
        *([1, 1, own.all_catch_matrix, 1, 2, 1], [1] * years, 1, by_age(SELECTIVITY)),
        [1, 6, 3, 5, 1, own.constants, 0],
        *(np.column_stack([true.catch, own.totals]), np.full((years, 7), discards), 0 * ones),
        [own.index_units, 2, own.index_matrix, own.month, own.link, 1, 1, 6, 1, 1],
        *(by_age(SURVEY_SELECTIVITY), index, [1, 1, 1, 1, 1, own.q_steps, own.scale_phase, -1], [1] * years),
        *(
            [own.index_lambda, 1, 0],
            [0.1] * years,
            [0] * years,
            [100] * years,
            [0] * years,
            [0, 1, 0, 1, *own.first_year],
        ),
        *(own.recruit_lambda, [0, 1, own.q_steps > 0, 1, 0, 1, 0, 1], own.first_year_flag, [1000] * 6),
        *([0.2, 0.001, *own.curve], [0, 1, 2016], [2016, -1, 3, -99, 1], [0] * 9, -23456),
    ]
    return "# ASAP VERSION 3.0\n" + "\n# An entry\n".join(map(_lines, entries)) + "\n# Names\n#$nets\n#$trawl\n"


def write_lowestoft(true, folder):
    head = f"A title\n1 2\n{YEARS[0]} {YEARS[-1]}\n1 6\n"
    files = {
        "cn": (1, true.catch),
        "sw": (2, WEIGHT),
        "mo": (2, MATURITY),
        "nm": (3, NATURAL),
        "pf": (3, 0.2),
        "pm": (3, 0.5),
    }
    for name, (layout, values) in files.items():
        (folder / f"{name}.dat").write_text(f"{head}{layout}\n{_lines(values)}\n")
    rows = np.column_stack([np.full(len(YEARS), 2), 2 * true.index[:, :5]])
    rows[4, 2] = -1
    (folder / "survey.dat").write_text(
        f"Surveys\n101\ntrawl\n{YEARS[0]} {YEARS[-1]}\n1 1 0.4 0.6\n1 5\n{_lines(rows)}\n"
    )
