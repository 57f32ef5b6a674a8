"""The figure of `size_structure`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.plotting import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def length_frequency(lengths: Floats, classes: Sequence[float], axes: Axes) -> None:
    span = np.ptp(lengths)
    width = next((width for width in (1, 2, 5, 10, 20, 50) if span <= 50 * width), span / 50)
    edges = width * np.arange(lengths.min() // width, lengths.max() // width + 2)
    axes.hist(lengths, edges.tolist(), edgecolor="white", linewidth=0.4)
    for letter, length in zip("SQPMT", classes, strict=False):
        if edges[0] - span / 4 <= length <= edges[-1] + span / 4:
            axes.axvline(length, color=style.GREY, linestyle=":")
            axes.text(length, 0.99, f" {letter}", transform=axes.get_xaxis_transform(), va="top")
    axes.margins(y=0.12)
    axes.locator_params(axis="y", integer=True)
