"""The figure of `size_structure`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.plotting import style
from vitreus.core.shown_units import shown_unit
from vitreus.survey.length_bins import bin_starts

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WIDTHS = {"mm": (1, 2, 5, 10, 20, 50), "in": (0.5, 1, 2)}
_MOST_BINS = 50


def bin_edges(shortest: float, longest: float) -> Floats:
    """In mm, at round numbers of the unit that is shown."""
    unit = shown_unit("mm")
    span = unit.of(longest - shortest)
    width = unit.back(next((each for each in _WIDTHS[unit.name] if span <= _MOST_BINS * each), span // _MOST_BINS + 1))
    first, last = bin_starts(np.array([shortest, longest]), width)
    # A hair short, so that a fish of just 15 inches is in the bin that starts there.
    edges: Floats = np.arange(first, last + 1.5 * width, width) - 1e-6
    return edges


@dataclass(frozen=True)
class LengthFrequency:
    """A panel. `span` is that of the lengths whose bins it has, if they are more than its own.

    With `weights`, the bars keep their total, which is the number of fish.
    """

    lengths: Floats
    classes: Sequence[float]
    span: tuple[float, float] | None = None
    weights: Floats | None = None

    def __call__(self, axes: Axes) -> None:
        edges = bin_edges(*self.span or (self.lengths.min(), self.lengths.max()))
        if self.weights is None:
            axes.hist(self.lengths, edges.tolist(), edgecolor="white", linewidth=0.4)
        else:
            weights = self.weights / self.weights.mean()
            axes.hist(
                self.lengths, edges.tolist(), weights=weights, edgecolor="white", linewidth=0.4, label="Corrected"
            )
            axes.hist(
                self.lengths, edges.tolist(), histtype="step", color=style.ORANGE, linewidth=1.3, label="As caught"
            )
        margin = np.ptp(edges) / 4
        for letter, length in zip("SQPMT", self.classes, strict=False):
            if edges[0] - margin <= length <= edges[-1] + margin:
                axes.axvline(length, color=style.GREY, linestyle=":")
                axes.text(length, 0.99, f" {letter}", transform=axes.get_xaxis_transform(), va="top")
        axes.margins(y=0.16)
        axes.locator_params(axis="y", integer=True)


def in_the_same_bins(panels: Sequence[LengthFrequency]) -> list[LengthFrequency]:
    span = min(panel.lengths.min() for panel in panels), max(panel.lengths.max() for panel in panels)
    return [replace(panel, span=span) for panel in panels]
