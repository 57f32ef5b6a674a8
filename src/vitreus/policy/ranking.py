"""Whether a simulation has enough replicates to name its best policy."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import t95
from vitreus.core.shown_units import amount, bare_amount
from vitreus.inference.multiplicity import LEVEL

TOO_FEW = "too_few_replicates"


def warn_of_close_ranking(names: Sequence[str], payoffs: Floats, notes: Notes, unit: str = "") -> None:
    """`payoffs` is (replicate, policy). Policies meet the same futures, so they are compared replicate by replicate."""
    if len(names) < 2:
        return
    best, *rivals = np.argsort(-payoffs.mean(axis=0), kind="stable")
    # A policy that is further behind, but varies more, may be as close in standard errors as the runner-up.
    for second in rivals:
        lead = payoffs[:, best] - payoffs[:, second]
        if not lead.mean() < (margin := t95(len(lead) - 1) * lead.std(ddof=1) / math.sqrt(len(lead))):
            continue
        needed = 2 * len(lead) * (margin / max(lead.mean(), 1e-3 * margin)) ** 2
        fix = f"About {float(f'{needed:.2g}'):,.0f} replicates might" if needed < 1e5 else "No practical number would"
        notes.warn(
            TOO_FEW,
            f"{len(lead):,} simulated futures cannot tell which policy is the best: '{names[best]}' leads "
            f"'{names[second]}' by {bare_amount(lead.mean(), unit)} ± {amount(margin, unit)}. {fix}; or choose between "
            "them on other grounds.",
        )
        return


def best_depends_on_state(payoffs: Floats) -> bool:
    """Whether every policy is clearly beaten in some state. `payoffs` is (policy, state, replicate).

    Were one policy the best in all, any of its comparisons could mislead, so they share the level (Bonferroni).
    """
    policies, states, count = payoffs.shape
    if min(policies, states) < 2:
        return False
    winners = payoffs[payoffs.mean(axis=2).argmax(axis=0), np.arange(states)]
    bound = -stdtrit(count - 1, LEVEL / (states * (policies - 1))) / math.sqrt(count)
    leads = (winners - own for own in payoffs)
    return all((lead.mean(axis=1) > bound * lead.std(axis=1, ddof=1)).any() for lead in leads)
