"""The estimates of one matrix, given or built from a life history."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from vitreus.core.errors import InputError
from vitreus.core.groups import Chart, Form, Piece
from vitreus.core.notes import Notes
from vitreus.core.results.display import number
from vitreus.core.results.estimates import Row, open_spread, single
from vitreus.core.wording import listed, percent, with_interval
from vitreus.demography import schedules
from vitreus.demography.leslie import figures
from vitreus.demography.leslie.eigen import Eigen, eigen_of, generation_time, lifetime_offspring
from vitreus.demography.leslie.reading import Stages
from vitreus.demography.waters import Water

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
                f"The stable distribution{' of ages 1 and up' * ages}, and each {x.lower()}'s share of all "
                f"reproductive value.",
                x,
                "Share",
            ),
        },
        (method,),
        _CAPTIONS,
        compares=False,
    )


def of_matrix(stages: Stages, notes: Notes) -> Piece:
    eigen = _eigen(stages, notes)
    lifetime = lifetime_offspring(stages.matrix, stages.births)
    if len(over := np.flatnonzero((stages.matrix - stages.births).sum(axis=0) > 1.001)) or np.isnan(lifetime):
        which = (
            f"More than all of {listed(stages.names[index] for index in over)} survive"
            if len(over)
            else "Some stage never dies"
        )
        notes.warn(
            "births_unclear",
            f"{which}, so the net reproductive rate and generation time are left blank. If rows other than the first "
            f"hold births, give them as `fertility`. Check too that columns are the stage now, and rows the stage "
            f"next.",
        )
        lifetime = np.nan
    scalars = {
        "lambda": eigen.growth,
        "net_reproductive_rate": lifetime,
        "generation_time": generation_time(eigen, stages.births, lifetime),
    }
    records = [single(name, {"estimate": value}) for name, value in scalars.items()]
    text = _trend(records[0], "step")
    if np.isfinite(eigen.stable).all():
        elasticities = stages.matrix * eigen.sensitivities / eigen.growth
        to, source = np.unravel_index(elasticities.argmax(), elasticities.shape)
        text += (
            f" It is most elastic ({elasticities.max():.2f}) to the entry from {stages.names[source]} to "
            f"{stages.names[to]}."
        )
    return _piece(stages, eigen, records, text, ages=False)


def check_equilibrium(water: Water) -> None:
    if "age0_survival" not in water.values and (eggs := schedules.schedule_of(water.values).lifetime.sum()) <= 1:
        raise InputError(
            f"This life history cannot reach equilibrium: a female of age 1 lays {eggs:.2g} female eggs in her life, "
            f"too few even if all lived. Check survival, and that weight_a and eggs_per_gram are for mm and g."
        )


def of_water(water: Water, notes: Notes) -> Piece:
    schedule, solved = schedules.schedule_of(water.values), "age0_survival" not in water.values
    point = _summaries(water.values)
    matrix = schedules.leslie_matrix(schedule, float(point["age0_survival"]))
    stages = Stages(range(len(matrix)), matrix, matrix * (np.arange(len(matrix)) == 0)[:, None])
    eigen = _eigen(stages, notes)
    drawn = _summaries(water.drawn()) if water.draws else {}
    errors = {name: open_spread(values) for name, values in drawn.items() if np.ndim(values) and np.nanstd(values) > 0}
    found = {name: single(name, {"estimate": value} | errors.get(name, {})) for name, value in point.items()}
    if solved:
        notes.inform(
            "equilibrium_assumed",
            "λ is 1 because age-0 survival was solved to make it so. It is no evidence that the population is steady.",
        )
        text = (
            f"To hold steady, the population needs one egg in "
            f"{with_interval(_inverse(found['age0_survival']), number)} to reach age 1."
        )
    else:
        text = _trend(found["lambda"], "year")
    young = float((eigen.sensitivities * stages.births).sum() / eigen.growth)
    text += (
        f" Age {point['peak_spawning_age']:g} lays the most eggs, and a generation is "
        f"{with_interval(found['generation_time'], '{:.1f}'.format)} years. A 10% rise in survival from age 1 on "
        f"raises λ by about {percent(0.1 * (1 - young))}, and one at age 0 by {percent(0.1 * young)}."
    )
    return _piece(stages, eigen, list(found.values()), text, ages=True)


def _inverse(row: Row) -> Row:
    return {
        "estimate": round(1 / row["estimate"]),
        "lower": np.round(1 / row["upper"]),
        "upper": np.round(1 / row["lower"]),
    }


def _summaries(life: schedules.Life) -> dict[str, Any]:
    """From the schedules, which is quicker for many draws than from their matrices."""
    schedule = schedules.schedule_of(life)
    with np.errstate(divide="ignore", invalid="ignore"):
        age0 = np.asarray(life["age0_survival"] if "age0_survival" in life else 1 / schedule.lifetime.sum(axis=-1))
        offspring = np.nan_to_num(age0[..., None] * schedule.lifetime)
        growth, lifetime = (
            (schedules.growth_rate(offspring), offspring.sum(axis=-1))
            if "age0_survival" in life
            else (np.ones(()), np.ones(()))
        )
        shares = np.exp(np.log(offspring) - np.log(growth)[..., None] * schedule.ages)
        time = np.where(np.abs(np.log(growth)) > 1e-6, np.log(lifetime) / np.log(growth), shares @ schedule.ages)
    return {
        "lambda": growth,
        "net_reproductive_rate": lifetime,
        "generation_time": time,
        "age0_survival": age0,
        "peak_spawning_age": 1.0 + shares.argmax(axis=-1),
    }


def _trend(row: Row, step: str) -> str:
    change = row["estimate"] - 1
    way = (
        "holds steady"
        if abs(change) < 5e-4
        else f"{'grows' if change > 0 else 'shrinks'} by {percent(abs(change))} a {step}"
    )
    return f"In the long run the population {way}: λ is {with_interval(row, '{:.3f}'.format)}."


def _eigen(stages: Stages, notes: Notes) -> Eigen:
    eigen = eigen_of(stages.matrix)
    if eigen.growth <= 0:
        raise InputError(
            "No stage of this matrix ever leads back to itself, so the population dies out and has no growth rate. Add "
            "its births."
        )
    if np.isnan(eigen.stable).any():
        notes.warn(
            "no_single_distribution",
            "Separate parts of the matrix grow at the same top rate, so it has no one stable distribution. Analyse "
            "them apart.",
        )
    elif eigen.reducible:
        scale = " The first stage has no reproductive value, so the first that has one is 1." * bool(
            eigen.value[0] < 0.5
        )
        notes.inform(
            "reducible",
            f"The matrix is reducible: some stage cannot be reached from another, as after the last breeding.{scale}",
        )
    if eigen.period > 1:
        notes.warn(
            "periodic",
            f"The matrix is periodic: the stages cycle every {eigen.period} steps and never settle. λ and the stable "
            f"shares are averages over the cycle.",
        )
    return eigen


def _piece(stages: Stages, eigen: Eigen, records: Sequence[Row], text: str, *, ages: bool) -> Piece:
    names, sensitivities = stages.names, eigen.sensitivities
    elasticities = stages.matrix * sensitivities / eigen.growth
    by_stage = [
        single(parameter, {"estimate": value}, stage=name)
        for parameter, values in (("stable_share", eigen.stable), ("reproductive_value", eigen.value))
        for name, value in zip(names, values, strict=True)
    ]

    def table(column: str, values: Any, kept: Any) -> list[Row]:
        return [
            {"from_stage": names[j], "stage": names[i], "rate": stages.matrix[i, j], column: values[i, j]}
            for j, i in np.argwhere(kept.T)
        ]

    tables = {
        # No age but the next can be reached, so the other entries of a Leslie matrix mean nothing.
        "sensitivities": table("sensitivity", sensitivities, (stages.matrix > 0) | (not ages)),
        "elasticities": table("elasticity", elasticities, stages.matrix > 0),
    }
    births = (stages.births * sensitivities).sum(axis=0) / eigen.growth
    first = int(ages and len(names) > 1)  # Eggs would dwarf all the fish.
    panels = {
        "elasticities": partial(figures.elasticities, names, elasticities.sum(axis=0) - births, births),
        "stable": partial(figures.stable, names[first:], eigen.stable[first:], (eigen.stable * eigen.value)[first:]),
    }
    return Piece(
        [*records, single("damping_ratio", {"estimate": eigen.damping}), *by_stage],
        text,
        panels if np.isfinite(births).all() else {},
        tables,
    )
