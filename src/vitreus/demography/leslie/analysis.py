"""The declaration of `leslie`."""

from __future__ import annotations

from typing import Annotated

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import By, Seed
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.demography import traits
from vitreus.demography.leslie.layouts import MATRIX, WATERS


@analysis
@traits.with_trait_help
def leslie(
    waters: Annotated[Table | None, WATERS] = None,
    *,
    matrix: Annotated[Table | None, MATRIX] = None,
    fertility: Annotated[Table | None, MATRIX] = None,
    growth: traits.Growth = None,
    condition: traits.Condition = None,
    catch_curve: traits.CatchCurve = None,
    linf: traits.Linf | None = None,
    k: traits.K | None = None,
    t0: traits.T0 | None = None,
    weight_a: traits.WeightA | None = None,
    weight_b: traits.WeightB | None = None,
    survival: traits.Survival | None = None,
    age0_survival: traits.Survival | None = None,
    maturity_age: traits.Age | None = None,
    max_age: traits.Age | None = None,
    eggs_per_gram: traits.EggsPerGram | None = None,
    eggs_intercept: traits.EggsIntercept | None = None,
    by: By = None,
    seed: Seed = 1,
) -> Plan:
    """Find a population's growth rate, stable ages and elasticities, from a life history or any matrix.

    Parameters
    ----------
    matrix
        A projection matrix, in place of a life history. Its first column names the stages, and each other
        column holds what one of a stage becomes.
    fertility
        The part of each of its entries that is births. Without it, the first row.
    age0_survival
        The share of eggs that live to age 1. Without it, what holds the population steady.
    """
    options = dict(locals())
    from vitreus.demography.leslie import estimate
    from vitreus.demography.leslie.reading import read_stages
    from vitreus.demography.waters import Lives, lives_of, plan_waters

    notes = Notes()
    if matrix is None:
        if fertility is not None:
            raise InputError("`fertility` goes with a `matrix`. Give that too.")
        lives = lives_of(options, WATERS, (*traits.BODY, "survival"), notes)
        return plan_waters(lives, estimate.of_water, estimate.form(ages=True), notes, check=estimate.check_equilibrium)
    if others := [
        name for name, value in options.items() if value is not None and name not in ("matrix", "fertility", "seed")
    ]:
        raise InputError(f"With a `matrix`, `{others[0]}` would go unused. Give a matrix or a life history.")
    stages = read_stages(matrix, fertility, notes)
    return plan_waters(
        Lives([], {}, (), False), lambda _, own: estimate.of_matrix(stages, own), estimate.form(ages=False), notes
    )
