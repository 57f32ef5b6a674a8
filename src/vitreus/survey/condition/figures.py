"""The figures of `condition`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from vitreus.biology.arrays import Floats
from vitreus.core.plotting import style
from vitreus.core.results.estimates import Row

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def weight(
    lengths: Floats, weights: Floats, outlying: NDArray[np.bool_], fitted: Floats, standard: Floats, axes: Axes
) -> None:
    style.cloud(axes, lengths, weights)
    axes.plot(*_curve(lengths, fitted), label="Fit")
    if not np.isnan(standard).all():
        axes.plot(*_curve(lengths, standard), "--", color=style.ORANGE, label="Standard")
    if outlying.any():
        axes.plot(lengths[outlying], weights[outlying], "x", color=style.LIMIT, label="Outlier")


def _curve(lengths: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """A power curve is straight in logarithms, so it can be drawn truly across lengths that no fish has."""
    known = ~np.isnan(weights)
    grid = np.linspace(lengths[known][0], lengths[known][-1], 100)
    return grid, np.exp(np.interp(np.log(grid), np.log(lengths[known]), np.log(weights[known])))


def relative_weight(
    lengths: Floats, relative: Floats, means: Sequence[Row], spans: Sequence[Floats], axes: Axes
) -> None:
    style.cloud(axes, lengths, relative)
    axes.axhline(100, color=style.ORANGE, linestyle="--")
    for mean, span in zip(means, spans, strict=True):
        axes.vlines(span.mean(), mean["lower"], mean["upper"], linewidth=2, zorder=3)
        axes.plot(span[[0, -1]], [mean["estimate"]] * 2, color=style.BLUE, linewidth=2)
    low, high = np.quantile(relative, [0.005, 0.995])
    axes.set_ylim(min(low, 100) - 10, max(high, 100) + 10)
