"""The figures of pooled growth: every group's curve together, and each beside its own fish."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.biology.growth import length_at_age
from vitreus.core.plotting import style
from vitreus.core.plotting.figure import Figure
from vitreus.core.results.estimates import spread
from vitreus.core.wording import capitalised
from vitreus.survey.growth.model.curves import Sample

if TYPE_CHECKING:
    import matplotlib.figure
    from matplotlib.axes import Axes

_MOST_POOLS, _MOST_LINES = 9, 300
_MEDIAN: dict[str, Any] = {"color": style.ORANGE, "label": "Median of the region"}


class Curve(NamedTuple):
    """L∞, K and t₀, and their draws as (3, draw)."""

    parameters: Floats
    draws: Floats

    def band(self, ages: Floats) -> dict[str, Any]:
        return spread(length_at_age(ages, *self.draws[:, :, None]))

    def plot(self, axes: Axes, ages: Floats, **look: Any) -> None:
        band = self.band(ages)
        style.curve_with_band(axes, ages, (length_at_age(ages, *self.parameters), band["lower"], band["upper"]), **look)


class Pool(NamedTuple):
    """`parameters` is (group, 3), and `span` the youngest and oldest age of any group."""

    name: str
    median: Curve
    parameters: Floats
    span: tuple[float, float]


def group(sample: Sample, curve: Curve, median: Curve, span: tuple[float, float], axes: Axes) -> None:
    ages = np.linspace(*span, 60)
    style.cloud(axes, sample.ages[sample.of_fish], sample.lengths)
    curve.plot(axes, ages, color=style.BLUE, label="Its own curve")
    axes.plot(ages, length_at_age(ages, *median.parameters), linestyle="--", **_MEDIAN)
    axes.set_ylim(0, 1.08 * max(sample.lengths.max(), length_at_age(span[1], *curve.parameters)))
    style.whole_ticks(axes)


def regions(pools: Sequence[Pool]) -> Figure:
    caption = "Each group's growth curve, and the region's median curve with its 95% band."
    caption += f" An even sample of {_MOST_LINES} curves is drawn." * any(
        len(p.parameters) > _MOST_LINES for p in pools
    )
    caption += f" The first {_MOST_POOLS} of {len(pools)} regions are shown." * (len(pools) > _MOST_POOLS)
    return Figure(caption, partial(_regions, pools[:_MOST_POOLS]))


def _regions(pools: Sequence[Pool]) -> matplotlib.figure.Figure:
    figure, panels = style.panels(len(pools), height=2.8 if len(pools) <= 3 else 1.8)
    for axes, pool in zip(panels, pools, strict=True):
        ages, count = np.linspace(*pool.span, 60), len(pool.parameters)
        shown = pool.parameters[np.linspace(0, count - 1, min(count, _MOST_LINES)).round().astype(int)]
        alpha = float(np.clip(3 / np.sqrt(len(shown)), 0.15, 0.8))
        axes.plot(ages, length_at_age(ages[:, None], *shown.T), color=style.BLUE, linewidth=0.7, alpha=alpha)
        axes.plot([], [], color=style.BLUE, linewidth=0.7, label="Each group")
        pool.median.plot(axes, ages, linewidth=2.2, **_MEDIAN)
        axes.set(title=capitalised(pool.name), xlabel="Age (years)", ylabel="Length (mm)", ylim=(0, None))
        style.whole_ticks(axes)
    style.legend_above(figure, *panels)
    return figure
