"""The words of a matrix's result: findings, method and captions."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from vitreus.core.groups import Chart, Form
from vitreus.core.results.display import number
from vitreus.core.results.estimates import Row
from vitreus.core.wording import percent, with_interval
from vitreus.demography.leslie.inputs.matrix import Stages
from vitreus.demography.leslie.model import Eigen

_CAPTIONS = {
    "lambda": "The factor by which the population grows each step, in the long run.",
    "net_reproductive_rate": "R₀: the daughters that a newborn female can expect.",
    "generation_time": "ln R₀ / ln λ, or at λ = 1 its limit, the mean age of parents.",
    "damping_ratio": "λ over the size of the next root. The nearer 1, the more slowly the stages settle.",
    "age0_survival": "The share of eggs that live to age 1: as given, or what holds the population steady.",
    "peak_spawning_age": "The age that lays the most eggs, at the stable distribution.",
    "stable_share": "Each stage's long-run share of the population.",
    "reproductive_value": "What one of each stage adds to the future population, against one of the first.",
    "sensitivities": "The change in λ for a unit change in each entry.",
    "elasticities": "The proportional change in λ for a proportional change in each entry. They sum to 1.",
}


def form(*, ages: bool) -> Form:
    x = "Age" if ages else "Stage"
    method = (
        "A Leslie matrix of females was built for a census just after spawning (Kill 2013, A population model for "
        "walleye in Nebraska irrigation reservoirs; MS thesis, University of Nebraska). A class's fertility is its "
        "survival times half the eggs of a fish a year older. Intervals, where there are any, carry the draws of the "
        "linked results. There is no density dependence."
        if ages
        else "λ is the matrix's dominant real root, and the stable shares and reproductive values are its vectors. "
        "The entries are taken as exact."
    )
    return Form(
        ["stage"],
        ("generation_time", "Generation time"),
        {
            "elasticities": Chart(
                f"Each {x.lower()}'s elasticity of λ, split into survival and births.", x, "Elasticity"
            ),
            "stable": Chart(
                f"The stable distribution{' of ages 1 and up' if ages else ''}, and each {x.lower()}'s share of all "
                f"reproductive value.",
                x,
                "Share",
            ),
        },
        (method,),
        _CAPTIONS,
        compares=False,
    )


def of_matrix(stages: Stages, eigen: Eigen, growth: Row) -> str:
    text = _trend(growth, "step")
    if np.isfinite(eigen.stable).all():
        elasticities = eigen.elasticities(stages.matrix)
        to, source = np.unravel_index(elasticities.argmax(), elasticities.shape)
        text += (
            f" It is most elastic ({elasticities.max():.2f}) to the entry from {stages.names[source]} to "
            f"{stages.names[to]}."
        )
    return text


def of_water(stages: Stages, eigen: Eigen, found: Mapping[str, Row], *, solved: bool) -> str:
    """`solved` is whether age-0 survival was solved for λ = 1."""
    if solved:
        text = (
            f"To hold steady, the population needs one egg in "
            f"{with_interval(_inverse(found['age0_survival']), number)} to reach age 1."
        )
    else:
        text = _trend(found["lambda"], "year")
    young = float((eigen.sensitivities * stages.births).sum() / eigen.growth)
    text += (
        f" Age {found['peak_spawning_age']['estimate']:g} lays the most eggs, and a generation is "
        f"{with_interval(found['generation_time'], '{:.1f}'.format)} years. A 10% rise in survival from age 1 on "
        f"raises λ by about {percent(0.1 * (1 - young))}, and one at age 0 by {percent(0.1 * young)}."
    )
    return text


def _inverse(row: Row) -> Row:
    return {
        "estimate": round(1 / row["estimate"]),
        "lower": np.round(1 / row["upper"]),
        "upper": np.round(1 / row["lower"]),
    }


def _trend(row: Row, step: str) -> str:
    change = row["estimate"] - 1
    way = (
        "holds steady"
        if abs(change) < 5e-4
        else f"{'grows' if change > 0 else 'shrinks'} by {percent(abs(change))} a {step}"
    )
    rate = with_interval(row, "{:.3f}".format)
    if row["lower"] < 1 < row["upper"]:
        return f"The data cannot tell whether the population grows or shrinks in the long run: λ is {rate}."
    return f"In the long run the population {way}: λ is {rate}."
