"""The warnings of length bins with too few aged fish."""

from __future__ import annotations

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.shown_units import bare_amount, shown_unit
from vitreus.core.wording import counted, listed, percent


def check_length_bins(unkeyed: Floats, measured: Floats, aged: np.ndarray, notes: Notes) -> None:
    total = measured.sum() + len(unkeyed)
    if len(unkeyed):
        starts = listed(bare_amount(start, "mm") for start in np.unique(unkeyed))
        (notes.warn if len(unkeyed) > 0.02 * total else notes.inform)(
            "bins_not_aged",
            f"Left out {counted(len(unkeyed), 'fish', 'fish')} ({percent(len(unkeyed) / total)}) in length bins with "
            f"no aged fish (from {starts} {shown_unit('mm').name}), so the ages of such fish "
            f"are under-counted. Age some of them, or widen `bin_mm`.",
        )
    if (lone := measured[(aged == 1) & (measured > 1)].sum() / total) > 0.1:
        notes.warn(
            "bins_barely_aged",
            f"{percent(lone)} of the fish are in length bins with one aged fish, whose error cannot be measured, so "
            "the intervals are too narrow. Age more fish, or widen `bin_mm`.",
        )
