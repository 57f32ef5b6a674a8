"""The figure of `maturity`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from scipy.special import expit

from vitreus.biology.arrays import Floats
from vitreus.core.plotting import style
from vitreus.core.results.estimates import plus_minus
from vitreus.inference.regression import Glm, standard_errors, with_intercept

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_POINTS = 25


def ogive(sizes: Floats, mature: Floats, total: Floats, fit: Glm | None, axes: Axes) -> None:
    bins = np.arange(len(sizes))
    if len(sizes) > _MOST_POINTS:
        bins = np.unique(np.digitize(sizes, np.linspace(sizes[0], sizes[-1], 20)[:-1]), return_inverse=True)[1]
    fish = np.bincount(bins, total)
    centres, shares = np.bincount(bins, total * sizes) / fish, np.bincount(bins, mature) / fish
    axes.scatter(centres, shares, 8 + 60 * fish / fish.max(), color=style.GREY, linewidth=0)
    if fit:
        design = with_intercept(grid := np.linspace(sizes[0], sizes[-1], 100))
        band = plus_minus(design @ fit.coefficients, standard_errors(design, fit.covariance))
        style.curve_with_band(axes, grid, tuple(map(expit, style.interval(band))))
    axes.axhline(0.5, color=style.GREY, linestyle=":")
    axes.set_ylim(-0.04, 1.04)
    style.as_percent(axes.yaxis)
