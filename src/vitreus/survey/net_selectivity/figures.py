"""The figures of `net_selectivity`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.biology.selectivity import log_gill_net
from vitreus.core.plotting import style
from vitreus.survey.net_selectivity import model
from vitreus.survey.net_selectivity.model import Catches, Fit, deviance_residuals, in_classes

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def retention(fit: Fit, draws: Floats, catches: Catches, lengths: Floats, axes: Axes) -> None:
    band = model.retention(fit, draws, catches, lengths)
    each = catches.efforts * np.exp(log_gill_net(fit.curve, lengths[:, None], catches.ratios, list(np.exp(fit.logs))))
    # On the scale of the whole gang's curve, which is their sum.
    lines = axes.plot(lengths, each * band["estimate"].max() / each.sum(axis=1).max(), color=style.GREY, linewidth=0.8)
    lines[0].set_label("Each mesh")
    style.curve_with_band(axes, lengths, style.interval(band), color=style.BLUE, label="All meshes together")
    axes.axvspan(catches.lengths[0], catches.lengths[-1], 0, 0.025, color=style.ORANGE, label="Lengths caught")
    axes.set_ylim(0, 1.1 * band["estimate"].max())
    style.as_percent(axes.yaxis)


def residuals(fit: Fit, catches: Catches, names: Sequence[str], axes: Axes) -> None:
    lengths, counts, fitted = in_classes(catches.lengths, catches.counts, fit.fitted)
    values = deviance_residuals(counts, fitted)
    scale = 0.4 * axes.get_position().width * axes.get_position().height * 500 / max(np.abs(values).max(), 3)
    for sign, label, fill in ((1, "More than fitted", style.BLUE), (-1, "Fewer than fitted", "white")):
        at, mesh = np.nonzero(sign * values > 0.05)
        axes.scatter(lengths[at], mesh, scale * np.abs(values[at, mesh]), fill, edgecolors=style.BLUE, label=label)
    axes.set_yticks(range(len(names)), names)
    axes.set_ylim(-0.6, len(names) - 0.4)
