"""Which inputs λ follows, for one set of distributions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.errors import AnalysisError
from vitreus.core.groups import Chart, Form, Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, single, spread
from vitreus.core.streams import stream
from vitreus.core.wording import percent
from vitreus.demography import schedules
from vitreus.demography.leslie_sensitivity import figures, measures
from vitreus.demography.leslie_sensitivity.distributions import draw_lives
from vitreus.demography.waters import Water

_INPUTS = ("survival", "linf", "k", "t0", "weight_a", "weight_b", "eggs_per_gram", "eggs_intercept")
_OBSERVED_UPPER = 0.0009

FORM = Form(
    ["input", "age0_upper"],
    ("lambda", "λ"),
    {
        "ranked": Chart(
            f"Each input's rank correlation with λ, with its 95% interval, at the age0_upper nearest the "
            f"{_OBSERVED_UPPER} seen in walleye.",
            "Spearman's ρ with λ",
            "",
        ),
        "sweep": Chart(
            "The leading inputs' rank correlations, as the range of age-0 survival widens.",
            "Highest age-0 survival",
            "Spearman's ρ with λ",
        ),
    },
    (
        "Life histories were drawn, and λ found for each by Euler and Lotka's equation (Kill 2013, A population model "
        "for walleye in Nebraska irrigation reservoirs; MS thesis, University of Nebraska, chapter 1). The thesis does "
        "not print where its lines of linf, t0 and weight pass, so the defaults for those are ours. A variance share "
        "is the adjusted R² of λ on a smooth curve in one input. Inputs are correlated, so each carries some of the "
        "others' effect, and the shares need not sum to 1. Intervals are Monte Carlo error.",
    ),
    {
        "rank_correlation": "Spearman's ρ of λ with each input.",
        "variance_share": "The share of λ's variance that knowing this input would remove.",
        "lambda": "The mean of λ over the life histories, with its SD and the range that holds 95% of them.",
    },
    compares=False,
)


class Settings(NamedTuple):
    options: Mapping[str, Any]
    age0_lower: float
    age0_upper: Sequence[float]
    eggs_spread: float
    replicates: int
    seed: int


def _offspring(life: Mapping[str, Any], count: int) -> list[tuple[Any, Floats]]:
    """The draws that share a last age, with their schedules. A few long lives then do not pad all the others."""
    oldest = np.broadcast_to(schedules.max_age_of(life), count)
    groups = [np.flatnonzero(oldest == age) for age in np.unique(oldest)]
    return [
        (
            own,
            schedules.schedule_of(
                {name: value[own] if np.ndim(value) else value for name, value in life.items()}
            ).lifetime,
        )
        for own in groups
    ]


def estimate(settings: Settings, water: Water, notes: Notes) -> Piece:
    count = settings.replicates
    life = draw_lives(settings.options, water, settings.eggs_spread, count, settings.seed)
    groups, luck = _offspring(life, count), stream(settings.seed, "age-0 survival").random(count)
    barren = sum(int((~eggs.any(axis=1)).sum()) for _, eggs in groups)
    if barren == count:
        raise AnalysisError(
            "None of the life histories lays any eggs. Check maturity_age, max_age and the eggs' options."
        )
    if barren:
        notes.warn(
            "no_eggs",
            f"{percent(barren / count)} of the life histories lay no eggs, and have λ = 0. Check maturity_age and "
            f"eggs_intercept.",
        )
    ranks = {
        name: measures.ranks_of(life[name]) for name in _INPUTS if np.ptp(life[name]) > 1e-12 * np.abs(life[name]).max()
    }
    found: dict[str, list[Row]] = {"rank_correlation": [], "variance_share": [], "lambda": []}
    for upper in settings.age0_upper:
        age0, growth = settings.age0_lower + (upper - settings.age0_lower) * luck, np.empty(count)
        for own, eggs in groups:
            growth[own] = schedules.growth_rate(age0[own, None] * eggs)
        found["lambda"].append(single("lambda", {"estimate": growth.mean()} | spread(growth), age0_upper=upper))
        order = measures.ranks_of(growth)
        for name, own in (
            ranks | ({"age0_survival": measures.ranks_of(luck)} if upper > settings.age0_lower else {})
        ).items():
            keys = {"input": name, "age0_upper": upper}
            found["rank_correlation"].append(single("rank_correlation", measures.rank_correlation(own, order), **keys))
            found["variance_share"].append(single("variance_share", measures.variance_share(own, growth), **keys))
    usual = min(settings.age0_upper, key=lambda upper: abs(np.log(upper / _OBSERVED_UPPER)))
    ranked = sorted(
        (row for row in found["rank_correlation"] if row["age0_upper"] == usual), key=lambda row: -abs(row["estimate"])
    )
    if not ranked:
        raise AnalysisError("No input varies, so there is nothing to rank. Give some a spread.")
    panels = {"ranked": partial(figures.ranked, ranked)}
    if len(settings.age0_upper) > 1:
        panels["sweep"] = partial(figures.sweep, found["rank_correlation"])
    return Piece([row for rows in found.values() for row in rows], _finding(ranked, found, settings.age0_upper), panels)


def _finding(ranked: Sequence[Row], found: Mapping[str, Sequence[Row]], uppers: Sequence[float]) -> str:
    first, usual = ranked[0], ranked[0]["age0_upper"]
    share = next(
        row["estimate"]
        for row in found["variance_share"]
        if (row["input"], row["age0_upper"]) == (first["input"], usual)
    )
    text = f"With age-0 survival up to {usual:g}, λ follows {first['input']} most closely (ρ = {first['estimate']:.2f})"
    text += "".join(f", and then {row['input']} ({row['estimate']:.2f})" for row in ranked[1:2])
    text += f". Knowing the first would remove {percent(share)} of the variance of λ."
    rho = {(row["input"], row["age0_upper"]): abs(row["estimate"]) for row in found["rank_correlation"]}
    ahead = [upper for upper in uppers if rho.get(("age0_survival", upper), 0) > rho.get(("survival", upper), 1)]
    if ahead and ahead[0] != uppers[0]:
        text += (
            f" Age-0 survival overtakes adult survival once its range reaches {np.format_float_positional(ahead[0])}."
        )
    return text
