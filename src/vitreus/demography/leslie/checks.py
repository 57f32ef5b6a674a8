"""Life histories and matrices that have no equilibrium, or no single stable distribution."""

from __future__ import annotations

import numpy as np

from vitreus.biology import life_table
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.demography.leslie.inputs.matrix import Stages
from vitreus.demography.leslie.model import Eigen
from vitreus.demography.waters import Water


def check_equilibrium(water: Water) -> None:
    if "age0_survival" not in water.values and (eggs := life_table.schedule_of(water.values).lifetime.sum()) <= 1:
        raise InputError(
            f"This life history cannot reach equilibrium: a female of age 1 lays {eggs:.2g} female eggs in her life, "
            f"too few even if all lived. Check survival, and that weight_a and eggs_per_gram are for mm and g."
        )


def check_eigen(eigen: Eigen, notes: Notes) -> None:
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
        scale = (
            " The first stage has no reproductive value, so the first that has one is 1."
            if eigen.value[0] < 0.5
            else ""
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


def check_births(stages: Stages, r0: float, notes: Notes) -> bool:
    """Whether what is left without the births can be survival. If not, R₀ means nothing."""
    over = np.flatnonzero((stages.matrix - stages.births).sum(axis=0) > 1.001)
    if not len(over) and not np.isnan(r0):
        return True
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
    return False


def note_equilibrium_assumed(notes: Notes) -> None:
    notes.inform(
        "equilibrium_assumed",
        "λ is 1 because age-0 survival was solved to make it so. It is no evidence that the population is steady.",
    )
