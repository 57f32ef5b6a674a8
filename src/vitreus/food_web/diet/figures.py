"""The figure of diets."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.plotting import style

_MOST_GROUPS = 40
_PANELS = {"pooled_percent": "Share of all the food (%)", "mean_percent": "Share of the average stomach (%)"}


def diets(prey: Sequence[str], groups: Mapping[str, Mapping[str, Floats]]) -> Any:
    labels = list(groups)[:_MOST_GROUPS]
    percents = {name: np.array([groups[label][name] for label in labels]) for name in _PANELS}
    order = np.argsort(-np.add(*percents.values()).sum(axis=0), kind="stable")
    named = order[: len(style.COLOURS) - (len(prey) > len(style.COLOURS))]
    figure, panels = style.panels(2, height=0.6 + min(0.28 * len(labels), 2 + 0.11 * len(labels)), sharey=True)
    for axes, (name, title) in zip(panels, _PANELS.items(), strict=True):
        parts = [
            (style.short(prey[own]), percents[name][:, own], colour)
            for own, colour in zip(named, style.COLOURS, strict=False)
        ]
        if len(named) < len(prey):
            parts.append(("All other prey", percents[name][:, order[len(named) :]].sum(axis=1), "#C8C8C8"))
        left = np.zeros(len(labels))
        for label, widths, colour in parts:
            # Matplotlib leaves out of a legend any label that begins with an underscore.
            axes.barh(
                range(len(labels)), widths, left=left, color=colour, edgecolor="white", linewidth=0.5, label=f" {label}"
            )
            left = left + widths
        style.label_rows(axes, labels)
        axes.set(xlim=(0, 100), xlabel=title)
    style.legend_above(figure, *panels)
    return figure
