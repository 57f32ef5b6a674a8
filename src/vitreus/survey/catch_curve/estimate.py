"""The catch curve of one group."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.errors import AnalysisError
from vitreus.core.groups import Chart, Form, Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, plus_minus, single, survival_of
from vitreus.core.wording import listed, percent, with_interval
from vitreus.survey.catch_curve import figures, mortality
from vitreus.survey.catch_curve.mortality import Slope

FORM = Form(
    ["method"],
    ("z", "Total mortality, Z (per year)"),
    {"catch_curve": Chart("Catch at age. The lines are fitted to the filled points.", "Age (years)", "Catch")},
    (
        "Z is the rate at which catch falls with age: by least squares of ln(catch) (regression), by the same with "
        "the first fit's ln(catch) as weights (weighted), from the mean age with Chapman and Robson's correction for "
        "bias, or by a Poisson GLM. The last two add the error from uneven year classes that the scatter shows. "
        "From an age key, the error is never less than the key's own. All assume no trend in recruitment, and the "
        "same mortality and catchability at every age used.",
    ),
    {
        "z": "Total instantaneous mortality, per year.",
        "survival": "The share that survive a year.",
        "catches": "The catch at each age, and whether it was used.",
    },
)
_FEW_FISH = 5


class Settings(NamedTuple):
    first_age: int | None
    last_age: int | None
    methods: Sequence[str]


class Catches(NamedTuple):
    """An age that is absent had no catch, and a blank catch is unknown. An age key gives a `covariance`."""

    ages: Floats
    catch: Floats
    covariance: Floats | None = None
    rates: bool = False


def estimate(settings: Settings, catches: Catches, notes: Notes) -> Piece:
    first, last = _age_range(settings, catches, notes)
    ages = np.arange(first, last + 1.0)
    spread = (ages[:, None] == catches.ages).astype(float)
    unknown = spread @ np.isnan(catches.catch) > 0
    catch = spread @ np.nan_to_num(catches.catch)
    if (catch > 0).sum() < 3:
        raise AnalysisError(
            f"A catch curve needs three ages with a catch, and from age {first} on there are {(catch > 0).sum()}. "
            "If the catch rises with age, there is no curve; otherwise lower `first_age`, or pool years."
        )
    _note_gaps(ages, catch, unknown, settings.methods, notes)

    sampling = None if catches.covariance is None else spread @ catches.covariance @ spread.T
    slopes = {
        method: _slope(method, ages - first, catch, sampling, unknown, catches.rates, notes)
        for method in settings.methods
    }
    trend = mortality.regression(ages - first, catch, None)
    rising = any(slope and slope.z <= 1e-9 for slope in (trend, *slopes.values()))
    rates, survivals = [], []
    for method, slope in slopes.items():
        # Chapman and Robson's Z is above zero whatever the catches do.
        found = slope if slope and not (rising and slope.z > 1e-9) else None
        rates.append(single("z", plus_minus(*found[:3]) if found else None, method=method))
        if found and method == "regression" and not (rising or catches.rates):
            _allow_for_sparse_ages(rates[-1], ages[~unknown], catch[~unknown], sampling, notes)
        survivals.append(single("survival", None if rising else survival_of(rates[-1]), method=method))
    _note_doubts(rates, rising, catches, ages, notes)

    table = [
        {"age": int(age), "catch": value, "used": bool(first <= age <= last)}
        for age, value in zip(catches.ages, catches.catch, strict=True)
    ]
    lines = {
        row["method"]: slope
        for row, slope in zip(rates, slopes.values(), strict=True)
        if slope and not np.isnan(row["estimate"])
    }
    panel = partial(figures.catch_curve, catches.ages, catches.catch, (first, last), lines)
    return Piece(rates + survivals, _finding(rates, survivals, first, last), {"catch_curve": panel}, {"catches": table})


def _age_range(settings: Settings, catches: Catches, notes: Notes) -> tuple[int, int]:
    caught = catches.ages[catches.catch > 0]
    if not len(caught):
        raise AnalysisError("No age has a catch. Check the column of catches, and any `where`.")
    peak = int(catches.ages[np.nanargmax(catches.catch)])
    first = peak + 1 if settings.first_age is None else settings.first_age
    # Ages outside the table were not reported, which is not to say that none were caught.
    last = int(caught[-1] if settings.last_age is None else min(settings.last_age, catches.ages[-1]))
    if settings.first_age is None:
        notes.inform("first_age_assumed", f"The curve starts at age {first}, one past the peak. `first_age` sets it.")
    elif first < peak <= last:
        notes.warn(
            "ascending_limb",
            f"The catch peaks at age {peak}, after first_age = {first}. Unless that is a strong year class, the gear "
            "misses younger fish and Z is too low: raise `first_age`.",
        )
    return max(first, int(catches.ages[0])), last


def _slope(
    method: str, ages: Floats, catch: Floats, sampling: Floats | None, unknown: np.ndarray, rates: bool, notes: Notes
) -> Slope | None:
    if method == "poisson":
        return mortality.poisson(ages[~unknown], catch[~unknown], sampling, counts=not rates)
    if method == "chapman_robson":
        if rates:
            notes.warn("counts_needed", "chapman_robson needs counts of fish, not catch rates, and is left blank.")
        return None if rates else mortality.chapman_robson(ages, catch, sampling)
    found = (mortality.regression if method == "regression" else mortality.weighted)(ages, catch, sampling)
    if found is None:
        notes.warn(
            "counts_needed",
            "weighted gives no weight to a fitted catch under 1, which leaves too few ages. Use another method.",
        )
    return found


def _note_gaps(ages: Floats, catch: Floats, unknown: np.ndarray, methods: Sequence[str], notes: Notes) -> None:
    if unknown.any():
        counted_as_zero = "chapman_robson" in methods
        (notes.warn if counted_as_zero else notes.inform)(
            "catch_unknown",
            f"The catch at age {listed(ages[unknown].astype(int))} is blank, and was skipped"
            f"{', except that chapman_robson must count it as 0' * counted_as_zero}. Write 0 if there were none.",
        )
    if (empty := (catch == 0) & ~unknown).any() and {"regression", "weighted"} & set(methods):
        (notes.warn if "regression" in methods else notes.inform)(
            "ages_skipped",
            f"The regressions skip age {listed(ages[empty].astype(int))}, with no catch. That can make Z too low.",
        )


def _allow_for_sparse_ages(rate: Row, ages: Floats, catch: Floats, sampling: Floats | None, notes: Notes) -> None:
    """Stretch a regression's interval over the Poisson one where its oldest ages are thin: alone it covers half."""
    plenty = ages[catch >= _FEW_FISH]
    if len(plenty) and plenty[-1] >= ages[-1] - 1:
        return
    fair = plus_minus(*mortality.poisson(ages - ages[0], catch, sampling, counts=True)[:3])
    rate["upper"] = max(rate["upper"], fair["upper"])
    cut = f"Set last_age = {plenty[-1]:g}, or use" if len(plenty) >= 3 else "Use"
    notes.warn(
        "sparse_ages",
        f"The oldest ages have under {_FEW_FISH} fish each. Those that happen to be caught flatten a regression, so "
        f'its Z is often 10 to 20% too low; its interval reaches up to the Poisson one. {cut} method = "poisson".',
    )


def _note_doubts(rates: Sequence[Row], rising: bool, catches: Catches, ages: Floats, notes: Notes) -> None:
    if rising:
        notes.warn(
            "rising_catch_curve",
            f"The catch does not fall from age {ages[0]:g} to {ages[-1]:g}, so it gives no mortality, and survival "
            f"would be above 1. Raise `first_age` to an age that the gear takes fully, or pool years to even out "
            f"recruitment.",
        )
        return
    if vague := [row["method"] for row in rates if row["lower"] <= 0]:
        notes.warn(
            "not_identified",
            f"By {listed(vague)}, the catches scatter too much to show any mortality. Add ages, or pool years.",
        )
    for row in rates:
        if row["method"] == "chapman_robson" and (older := np.exp(-row["estimate"] * len(ages))) > 0.03:
            notes.warn(
                "ages_cut_short",
                f"chapman_robson assumes that no older fish are missing, yet {percent(older)} or more should be over "
                f'age {ages[-1]:g}. Its Z is then too high: raise `last_age`, or use method = "poisson".',
            )


def _finding(rates: Sequence[Row], survivals: Sequence[Row], first: int, last: int) -> str:
    found = [(z, s) for z, s in zip(rates, survivals, strict=True) if not np.isnan(s["estimate"])]
    if not found:
        return f"The catch from age {first} to {last} gives no estimate of mortality."
    (z, survival), *others = found
    text = (
        f"From age {first} to {last}, {with_interval(survival, percent)} of fish survive each year: "
        f"Z is {with_interval(z, '{:.2f}'.format)}"
    )
    rest = listed(f"{other['estimate']:.2f} by {other['method']}" for other, _ in others)
    return f"{text} by {z['method']}, and {rest}." if others else f"{text}."
