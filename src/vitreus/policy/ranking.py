"""Whether a simulation has enough replicates to name its best policy."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.results.display import number
from vitreus.core.results.estimates import Z95

TOO_FEW = "too_few_replicates"


def warn_of_close_ranking(names: Sequence[str], payoffs: Floats, notes: Notes) -> None:
    """`payoffs` is (replicate, policy). Policies meet the same futures, so they are compared replicate by replicate."""
    if len(names) < 2:
        return
    best, second = np.argsort(-payoffs.mean(axis=0), kind="stable")[:2]
    lead = payoffs[:, best] - payoffs[:, second]
    if lead.mean() < (margin := Z95 * lead.std(ddof=1) / math.sqrt(len(lead))):
        needed = 2 * len(lead) * (margin / max(lead.mean(), 1e-3 * margin)) ** 2
        fix = f"About {float(f'{needed:.2g}'):,.0f} replicates might" if needed < 1e5 else "No practical number would"
        notes.warn(
            TOO_FEW,
            f"{len(lead):,} replicates cannot tell the best two policies apart: {names[best]} leads {names[second]} by "
            f"{number(lead.mean())} ± {number(margin)}. {fix}; or choose between them on other grounds.",
        )
