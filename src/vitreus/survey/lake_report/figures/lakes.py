"""Every lake's latest catch rate, PSD and relative weight, for the most widespread species."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from vitreus.core.plotting import style

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_SPECIES, _MOST_NAMED = 10, 7
_AXES = {"cpue": "Fish per unit of the gear's effort", "psd_q": "PSD", "relative_weight": "Relative weight"}


def draw(standing: pd.DataFrame, titles: Mapping[str, str]) -> Figure:
    measures = [name for name in _AXES if (standing["measure"] == name).any()]
    sites = sorted(standing["site"].unique())
    figure, panels = style.panels(len(measures), height=0.3 + 0.4 * len(titles), sharey=True)
    for axes, measure in zip(panels, measures, strict=True):
        for row, species in enumerate(titles):
            own = standing[(standing["measure"] == measure) & (standing["species"] == species)]
            own = own[own["lakes"] == own["lakes"].max()]
            if len(sites) <= _MOST_NAMED:
                for site, value in zip(own["site"], own["value"], strict=True):
                    at = sites.index(site)
                    height = row + 0.5 * ((at + 0.5) / len(sites) - 0.5)
                    axes.plot(value, height, linestyle="none", label=style.short(site), **style.series_style(at))
            else:
                # Steps of the golden ratio spread the points evenly, with no random numbers.
                spread = 0.5 * ((0.618034 * np.arange(len(own)) + 0.5) % 1 - 0.5)
                style.cloud(axes, own["value"].to_numpy(), row + spread, style.BLUE)
            if len(own):
                axes.vlines(own["value"].median(), row - 0.35, row + 0.35, color="black")
        style.label_rows(axes, list(titles.values()), 50)
        axes.set_xlabel(_AXES[measure])
        axes.set_xlim(*{"cpue": (0, None), "psd_q": (-3, 103)}.get(measure, (None, None)))
    style.legend_above(figure, *panels)
    return figure
