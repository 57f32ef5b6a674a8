"""Figures of a result that has groups: a panel for each, and one figure that compares them."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from vitreus.core.groups.headline import Headline, year_among
from vitreus.core.groups.pieces import Chart, Form, Panel, heading_of
from vitreus.core.plotting import style
from vitreus.core.plotting.figure import Figure
from vitreus.core.results.estimates import Row
from vitreus.core.results.presentation import SHARE

if TYPE_CHECKING:
    import matplotlib.figure
    from matplotlib.axes import Axes

_MOST_PANELS = 12
_MOST_ROWS, _MOST_POINTS = 40, 80
_MOST_SERIES, _MOST_LINES = 7, 3


def figures_of(
    groups: Sequence[tuple[Row, Mapping[str, Panel]]], form: Form, headline: Headline | None
) -> dict[str, Figure]:
    """`groups` holds each group's key and panels."""
    figures = {"groups": own} if form.compares and headline and (own := _comparing(headline)) else {}
    keys = pd.DataFrame([key for key, _ in groups])
    latest = len(keys.columns) == 1 and year_among(keys) is not None
    alike = all(keys[name].nunique() == 1 for name in keys.columns if name.casefold() == "species")
    for name, chart in form.charts.items():
        if panels := [(heading_of(key), each[name]) for key, each in groups if name in each]:
            which = f"last {_MOST_PANELS} of {len(panels):,} years" if latest else _first_of(len(panels))
            more = f" The {which} are shown." * (len(panels) > _MOST_PANELS)
            shown = panels[-_MOST_PANELS:] if latest else panels[:_MOST_PANELS]
            figures[name] = Figure(chart.caption + more, partial(_panels, shown, chart, alike=alike))
    return figures


def _first_of(count: int, noun: str = "groups") -> str:
    return f"first {_MOST_PANELS} of {count:,} {noun}"


def _comparing(headline: Headline) -> Figure | None:
    rows = headline.rows
    name = rows["subject"].iloc[0] if rows["subject"].nunique() == 1 else headline.label.words
    intervals = ", with 95% intervals" * bool((rows["upper"] > rows["lower"]).any())
    if headline.over_years and (rows["stratum"].nunique() <= _MOST_PANELS):
        count = len(rows.drop_duplicates(["stratum", "series"]))
        more = f" The {_first_of(count, headline.cases)} are shown." * (count > _MOST_PANELS)
        return Figure(f"{name} in each year{intervals}.{more}", partial(_over_years, headline))
    if rows["series"].nunique() > _MOST_SERIES:
        return None
    if headline.groups <= _MOST_ROWS and len(rows) <= _MOST_POINTS:
        return Figure(f"{name}, compared among {headline.members}{intervals}.", partial(_compared, headline))
    return Figure(f"{name} across all groups.", partial(_spread, headline))


def _grid(labels: Sequence[str], x: str, y: str, height: float) -> tuple[matplotlib.figure.Figure, list[Axes]]:
    """Titled panels that fit a page with their words. `height` is that of a lone one."""
    columns = min(2 if len(labels) in (2, 4) else 3, len(labels))
    rows = math.ceil(len(labels) / columns)
    height = height if len(labels) == 1 else min(max(height, 1.6), (2.3, 1.8, 1.45, 1.35)[rows - 1])
    figure, panels = style.panels(len(labels), columns=columns, height=height)
    for axes, label in zip(panels, labels, strict=True):
        axes.set_title(textwrap.fill(label, 90 // columns, max_lines=2, placeholder="…"))
    if len(labels) == 1:
        panels[0].set(xlabel=x, ylabel=y)
    else:
        figure.supxlabel(x)
        figure.supylabel(y)
    return figure, panels


def _panels(groups: Sequence[tuple[str, Panel]], chart: Chart, *, alike: bool) -> matplotlib.figure.Figure:
    figure, panels = _grid([label for label, _ in groups], chart.x, chart.y, chart.height)
    draws = [draw for _, draw in groups]
    for axes, draw in zip(panels, chart.together(draws) if alike and chart.together else draws, strict=True):
        draw(axes)
    _share(panels, chart.shared * alike)
    style.legend_above(figure, *panels)
    return figure


def _share(panels: Sequence[Axes], names: str) -> None:
    """Each panel sets its own limits, so sharing the axes beforehand would clip all to the last one's."""
    for name in names:
        limits = np.array([getattr(axes, f"get_{name}lim")() for axes in panels])
        for axes in panels:
            axes.set(**{f"{name}lim": (limits.min(), limits.max())})


def _edge(rows: pd.DataFrame) -> float:
    """Where an axis stops, so that an interval with no upper end, or a vast one, runs off it."""
    ends, most = rows[["estimate", "upper"]].to_numpy(float), rows["estimate"].max()
    return float(1.05 * min(ends[np.isfinite(ends)].max(), 4 * most if most > 0 else np.inf))


def _label_values(axis: Any, headline: Headline) -> None:
    if headline.label.unit == SHARE:
        style.as_percent(axis)
    elif headline.rows["estimate"].max() >= 1000:
        style.plain_numbers(axis)


def _over_years(headline: Headline) -> matplotlib.figure.Figure:
    sets = headline.sets()[:_MOST_PANELS]
    names = [", ".join(filter(None, own[["stratum", "series"]].iloc[0])) for own in sets]
    apart = len(sets) > _MOST_LINES
    one_scale = not apart or (headline.rows["series"].nunique() == 1 and headline.cases != "species")
    figure, panels = _grid(names if apart else [""], "Year", headline.axis, 2.2)
    years = headline.rows["year"].astype(int)
    for index, (name, rows) in enumerate(zip(names, sets, strict=True)):
        axes, shift = (panels[index], 0) if apart else (panels[0], 0.12 * (index - (len(sets) - 1) / 2))
        look = style.series_style(0) if apart else style.series_style(index) | {"label": name}
        own = headline.rows if one_scale else rows
        edge = _edge(own)
        records: Any = rows.replace(np.inf, 2 * edge).to_dict("records")
        style.estimates_along(axes, years[rows.index] + shift, records, **look)
        # Where the estimates span much of the way to zero, an axis that stopped short would magnify their change.
        if edge > 0 and ((own["upper"] > edge).any() or 0 <= own["lower"].min() < edge / 2):
            axes.set_ylim(min(own["lower"].min(), 0), edge)
    _share(panels, "y" * one_scale)
    for axes in panels:
        axes.set_xlim(years.min() - 0.5, years.max() + 0.5)
        axes.grid(axis="y")
        style.whole_ticks(axes)
        _label_values(axes.yaxis, headline)
    style.legend_above(figure, *panels)
    return figure


def _compared(headline: Headline) -> matplotlib.figure.Figure:
    labels, edge = list(headline.rows["group"].unique()), _edge(headline.rows)
    series = {
        str(label): style.interval(rows.set_index("group").reindex(labels).replace(np.inf, 2 * edge))
        for label, rows in headline.rows.groupby("series", sort=False)
    }
    figure, [axes] = style.panels(height=min(0.3 + len(labels) * (0.14 + 0.08 * len(series)), 6))
    style.intervals_by_row(axes, labels, series)
    axes.set_xlabel(headline.axis)
    if (headline.rows["upper"] > edge).any() and edge > 0:
        axes.set_xlim(min(headline.rows["lower"].min(), 0), edge)
    _label_values(axes.xaxis, headline)
    style.legend_above(figure, axes)
    return figure


def _spread(headline: Headline) -> matplotlib.figure.Figure:
    figure, [axes] = style.panels(height=2.6)
    edges = np.histogram_bin_edges(headline.rows["estimate"], 30).tolist()
    for label, rows in headline.rows.groupby("series", sort=False):
        axes.hist(rows["estimate"], edges, alpha=0.6, label=str(label))
    axes.set(xlabel=headline.axis, ylabel="Groups")
    _label_values(axes.xaxis, headline)
    style.legend_above(figure, axes)
    return figure
