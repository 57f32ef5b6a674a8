"""The declaration of `leslie`."""

from __future__ import annotations

from typing import Annotated

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import Seed
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.demography import traits
from vitreus.demography.leslie.inputs.layouts import MATRIX, WATERS


@analysis
def leslie(
    waters: Annotated[traits.Waters, WATERS] = None,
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
    age0_survival: traits.Age0Survival | None = None,
    maturity_age: traits.MaturityAge | None = None,
    max_age: traits.MaxAge | None = None,
    eggs_per_gram: traits.EggsPerGram | None = None,
    eggs_intercept: traits.EggsIntercept | None = None,
    by: traits.By = None,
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
    """
    options = dict(locals())
    from vitreus.demography.leslie import checks, findings, results
    from vitreus.demography.leslie.inputs.matrix import read_stages
    from vitreus.demography.waters import LifeHistories, Water, plan_waters, read_life_histories

    notes = Notes()
    if matrix is None:
        if fertility is not None:
            raise InputError("`fertility` goes with a `matrix`. Give that too.")
        histories = read_life_histories(options, WATERS, (*traits.BODY, "survival"), notes)
        return plan_waters(
            histories,
            results.of_water,
            findings.form(ages=True),
            findings.of_waters,
            notes,
            defaults=Water.spawning_defaults,
            check=checks.check_equilibrium,
        )
    if others := [
        name for name, value in options.items() if value is not None and name not in ("matrix", "fertility", "seed")
    ]:
        raise InputError(f"With a `matrix`, `{others[0]}` would go unused. Give a matrix or a life history.")
    stages = read_stages(matrix, fertility, notes)
    return plan_waters(
        LifeHistories([], {}, (), False),
        lambda _, own: results.of_matrix(stages, own),
        findings.form(ages=False),
        findings.of_matrix,
        notes,
    )
