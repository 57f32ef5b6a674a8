"""Figures of a result that has groups: a panel for each, and one figure that compares them."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from vitreus.core.groups.pieces import Chart, Form
from vitreus.core.plotting import style
from vitreus.core.plotting.figure import Figure

if TYPE_CHECKING:
    import matplotlib.figure
    from matplotlib.axes import Axes

Panel = Callable[["Axes"], None]
_MOST_PANELS = 12
_MOST_ROWS = 40
_MOST_SERIES = 7


def figures_of(
    groups: Sequence[tuple[str, Mapping[str, Panel]]], form: Form, headline: pd.DataFrame, by: Sequence[str]
) -> dict[str, Figure]:
    """`groups` holds each group's label and panels."""
    figures = {}
    if form.compares and headline["group"].nunique() > 1 and headline["series"].nunique() <= _MOST_SERIES:
        name, axis = form.headline[1], ", ".join(by)
        if headline["group"].nunique() <= _MOST_ROWS:
            figures["groups"] = Figure(f"{name} by {axis}, with 95% intervals.", partial(_compared, headline, name))
        else:
            figures["groups"] = Figure(f"{name} across all groups.", partial(_spread, headline, name))
    for name, chart in form.charts.items():
        if panels := [(label, own[name]) for label, own in groups if name in own]:
            more = f" The first {_MOST_PANELS} of {len(panels):,} groups are shown." * (len(panels) > _MOST_PANELS)
            figures[name] = Figure(chart.caption + more, partial(_panels, panels[:_MOST_PANELS], chart))
    return figures


def _panels(groups: Sequence[tuple[str, Panel]], chart: Chart) -> matplotlib.figure.Figure:
    columns = 2 if len(groups) in (2, 4) else 3
    figure, panels = style.panels(len(groups), columns=columns, height=chart.height if len(groups) == 1 else 2.3)
    for axes, (label, draw) in zip(panels, groups, strict=True):
        draw(axes)
        axes.set_title(textwrap.fill(label, 90 // min(columns, len(groups)), max_lines=2, placeholder="…"))
    if len(groups) == 1:
        panels[0].set(xlabel=chart.x, ylabel=chart.y)
    else:
        figure.supxlabel(chart.x)
        figure.supylabel(chart.y)
    style.legend_above(figure, *panels)
    return figure


def _compared(headline: pd.DataFrame, name: str) -> matplotlib.figure.Figure:
    labels = list(headline["group"].unique())
    # An interval with no upper end runs off the edge.
    ends = headline[["estimate", "upper"]].to_numpy(float)
    edge = 1.1 * np.max(ends[np.isfinite(ends)], initial=0)
    series = {
        str(label): style.interval(rows.set_index("group").reindex(labels).replace(np.inf, 2 * edge))
        for label, rows in headline.drop_duplicates(["group", "series"]).groupby("series", sort=False)
    }
    figure, [axes] = style.panels(height=0.6 + len(labels) * (0.2 + 0.08 * len(series)))
    style.intervals_by_row(axes, labels, series)
    axes.set_xlabel(name)
    if np.isinf(ends).any():
        axes.set_xlim(right=edge)
    style.legend_above(figure, axes)
    return figure


def _spread(headline: pd.DataFrame, name: str) -> matplotlib.figure.Figure:
    figure, [axes] = style.panels(height=2.6)
    finite = headline[np.isfinite(headline["estimate"])]
    edges = np.histogram_bin_edges(finite["estimate"], 30).tolist()
    for label, rows in finite.groupby("series", sort=False):
        axes.hist(rows["estimate"], edges, alpha=0.6, label=str(label))
    axes.set(xlabel=name, ylabel="Groups")
    style.legend_above(figure, axes)
    return figure
