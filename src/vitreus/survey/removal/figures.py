"""The figures of `removal`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from vitreus.core.plotting import style
from vitreus.core.results.estimates import Row, plus_minus
from vitreus.inference.regression import standard_errors, with_intercept
from vitreus.survey.removal.findings import NAMES
from vitreus.survey.removal.model import Depletion, Passes, expected_catches

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def catches(passes: Passes, numbers: Sequence[Row], axes: Axes) -> None:
    order = np.arange(1, passes.k + 1)
    axes.bar(order, passes.catch, 0.6, color=style.GREY, alpha=0.45, label="Caught")
    for index, row in enumerate(numbers):
        if np.isfinite(row["estimate"]):
            expected = expected_catches(passes, row["estimate"])
            axes.plot(order, expected, markersize=4, label=NAMES[row["method"]], **style.series_style(index))
    axes.set_xlim(0.5, passes.k + 0.5)
    style.whole_ticks(axes)


def regression(fit: Depletion, axes: Axes) -> None:
    line = fit.line
    axes.plot(fit.so_far, fit.rates, "o", color=style.GREY, markersize=4)
    end = fit.so_far.max()
    if fit.falls and not fit.logged:
        end = np.clip(line.coefficients[0] / fit.catchability, end, 4 * end)
    design = with_intercept(grid := np.linspace(0, end, 60))
    band = plus_minus(design @ line.coefficients, standard_errors(design, line.variance * line.unscaled), line.df)
    style.curve_with_band(axes, grid, style.interval(band))
    if not fit.logged:
        axes.set_ylim(0, 1.25 * fit.rates.max())
