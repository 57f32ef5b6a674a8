"""The figures of a spawning run."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from vitreus.core.plotting import style
from vitreus.core.plotting.figure import Figure
from vitreus.core.results.estimates import pick
from vitreus.spawning.dates import date_of
from vitreus.spawning.phenology.findings.presentation import label_of
from vitreus.spawning.phenology.inputs.counts import Records
from vitreus.spawning.phenology.model import EVENTS, Fit, Forecast

_MOST_SITES = 12
_BAND = (0.5, 0.025, 0.975)


def of_run(
    best: Fit, records: Records, coming: Forecast | None, estimates: pd.DataFrame, threshold: float
) -> dict[str, Figure]:
    figures = {}
    if coming and np.isfinite(coming.log_means).any():
        caption = (
            f"The expected count at the busiest site in {coming.year}, with its 95% band. The bars below are the "
            f"intervals of the peak, of the start and the end, where that count passes {threshold:g}, and of the "
            "first fish."
        )
        figures["forecast"] = Figure(caption, partial(_forecast, coming, estimates))
    figures["run"] = Figure("Each site's counts, with the fitted mean and its 95% band.", partial(_run, best, records))
    return figures


def _run(best: Fit, records: Records) -> Any:
    values, sites = records.values[best.predictor], records.sites[:_MOST_SITES]
    grid, step = np.linspace(values.min(), values.max(), 120), 1 + len(best.busiest) // 2000
    figure, panels = style.panels(len(sites), height=2.4 if len(sites) <= 3 else 1.4, sharex=True, sharey=True)
    for index, (axes, site) in enumerate(zip(panels, sites, strict=True)):
        band = np.exp(
            np.quantile(best.pooled("intercept")[::step, index, None] + best.parabola(grid, step), _BAND, axis=0)
        )
        own = records.frame["site"] == site
        style.cloud(axes, values[own].to_numpy(), records.frame["count"][own].to_numpy(), "black")
        style.curve_with_band(axes, grid, list(band), color=style.BLUE)
        axes.set_title(style.short(site))
    top = 1.15 * records.frame["count"].max()
    panels[0].set_ylim(-0.02 * top, top)
    label = label_of(best.predictor)
    figure.supxlabel(f"{label.words} ({label.unit})" if label.unit else label.words)
    figure.supylabel("Fish counted")
    return figure


def _forecast(coming: Forecast, estimates: pd.DataFrame) -> Any:
    rows = pd.concat([pick(estimates, name) for name in (*EVENTS, "first_fish_day")])
    ends = rows[["estimate", "lower", "upper"]].to_numpy(float)
    shown = np.isfinite(coming.log_means).all(axis=0)
    if np.isfinite(ends[[0, 2], 0]).all():
        shown &= (coming.days >= np.nanmin(ends) - 7) & (coming.days <= np.nanmax(ends) + 7)
    days, band = coming.days[shown], np.exp(np.quantile(coming.log_means[:, shown], _BAND, axis=0).clip(max=30))
    figure, [axes] = style.panels(height=2.8)
    style.curve_with_band(axes, days, list(band), color=style.BLUE)
    top = min(band[2].max(), 3 * band[0].max())
    for index, (name, (day, lower, upper)) in enumerate(zip(("Start", "Peak", "End", "First fish"), ends, strict=True)):
        height = -top * (0.05 + 0.04 * index)
        axes.plot([lower, upper], [height] * 2, color=style.COLOURS[index + 1], linewidth=2)
        axes.plot(day, height, linestyle="none", label=name, **style.series_style(index + 1))
    if days[0] <= coming.known < days[-1]:
        axes.axvline(coming.known, color=style.GREY, linestyle="--", linewidth=1, label="Last temperature")
    axes.set(ylim=(-0.22 * top, 1.05 * top), xlabel=str(coming.year), ylabel="Fish expected in a visit")
    axes.set_yticks([tick for tick in axes.get_yticks() if 0 <= tick <= 1.05 * top])
    style.whole_ticks(axes)
    axes.xaxis.set_major_formatter(lambda day, _: f"{date_of(coming.year, day).day} {date_of(coming.year, day):%b}")
    style.legend_above(figure, axes)
    return figure
