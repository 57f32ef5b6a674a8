"""The figures of `safe_harvest`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from vitreus.biology.lognormal import log_sd_of
from vitreus.core.plotting import style
from vitreus.core.plotting.figure import Figure
from vitreus.core.results.estimates import Z95
from vitreus.core.wording import percent
from vitreus.mixed_stock.safe_harvest.inputs.region import Region

if TYPE_CHECKING:
    import matplotlib.figure

_PANELS = 12


def of_region(
    region: Region,
    lakes: pd.DataFrame,
    tables: Mapping[str, pd.DataFrame],
    shown: Sequence[str],
    limit: float,
    risk: float,
) -> dict[str, Figure]:
    figures = {}
    if len(tested := tables["backtest_forecasts"]):
        figures["backtest"] = Figure(
            "Each later survey against the forecast made before it (left), and the share of the surveyed adults that "
            f"the safe harvest would have taken (right). About {percent(risk)} of them should be over the limit.",
            partial(_backtest, tested, limit),
        )
    which = ""
    if not shown:
        shown = list(lakes["site"][lakes["safe_harvest"].rank(ascending=False, method="first") <= _PANELS])
        which = f" These are the {_PANELS} lakes with the largest safe harvests." * (len(lakes) > _PANELS)
    for page, start in enumerate(range(0, len(shown), _PANELS), 1):
        figures["histories" if page == 1 else f"histories_{page}"] = Figure(
            f"Each lake's estimates and its forecast for {region.season}, with 95% intervals.{which}",
            partial(_histories, region, lakes.set_index("site").loc[list(shown[start : start + _PANELS])]),
        )
    figures["safe_share"] = Figure(
        "How the share of a lake's median forecast that may be taken falls as its newest estimate ages. Lakes with "
        "several estimates, or more precise ones, tend to lie above the line.",
        partial(_safe_share, tables["safe_share"], lakes, limit),
    )
    return figures


def _backtest(tested: pd.DataFrame, limit: float) -> matplotlib.figure.Figure:
    figure, (left, right) = style.panels(2, height=3.4)
    taken, over = limit * tested["bound"] / tested["survey"], tested["over"]
    # Surveys of one year are spread a little, so that they do not hide one another.
    year = tested["year"] + 0.5 * ((np.arange(len(tested)) * 0.618) % 1 - 0.5)
    for axes, x, y in ((left, tested["forecast"], tested["survey"]), (right, year, taken)):
        style.cloud(axes, x[~over].to_numpy(), y[~over].to_numpy(), style.BLUE)
        axes.plot([], [], "o", color=style.BLUE, markersize=3, label="Within the limit")
        axes.plot(x[over], y[over], "^", color=style.LIMIT, markersize=5, label="Over the limit")
    ends = [
        tested[["forecast", "survey"]].to_numpy().min() / 1.5,
        tested[["forecast", "survey"]].to_numpy().max() * 1.5,
    ]
    left.plot(ends, ends, color=style.GREY, linewidth=1, label="As forecast")
    left.set(xscale="log", xlim=ends, ylim=ends, xlabel="Forecast (adults)", ylabel="Later survey (adults)")
    style.log_scale(left)
    left.xaxis.set_major_formatter("{x:,g}")
    left.xaxis.set_minor_formatter("")
    right.axhline(limit, color=style.LIMIT, linestyle="--", label=f"Limit, {percent(limit)}")
    right.set(xlabel="Year of the survey", ylabel="Share of the adults taken")
    style.log_scale(right)
    style.as_percent(right.yaxis)
    right.locator_params(axis="x", integer=True, min_n_ticks=1, nbins=5)
    style.legend_above(figure, left, right)
    return figure


def _histories(region: Region, lakes: pd.DataFrame) -> matplotlib.figure.Figure:
    columns = 4 if len(lakes) > 9 else 3
    figure, panels = style.panels(len(lakes), columns=columns, height=1.7 if len(lakes) > 3 else 2.6, sharex=True)
    for axes, (site, lake) in zip(panels, lakes.iterrows(), strict=True):
        rows = region.estimates[region.estimates["site"] == site]
        factor = np.exp(Z95 * log_sd_of(rows["cv"].to_numpy()))
        axes.vlines(rows["year"], rows["abundance"] / factor, rows["abundance"] * factor, color=style.BLUE)
        axes.plot(rows["year"], rows["abundance"], "o", color=style.BLUE, markersize=4, label="Survey estimate")
        axes.vlines(lake["year"], lake["lower"], lake["upper"], color=style.ORANGE, linewidth=2)
        axes.plot(lake["year"], lake["abundance"], "D", color=style.ORANGE, markersize=5, label="Forecast")
        axes.plot(lake["year"], lake["safe_harvest"], "v", color=style.GREEN, clip_on=False, label="Safe harvest")
        axes.set(title=f"{style.short(site, 20)}\nsafe harvest {int(lake['safe_harvest']):,}", ylim=(0, None))
        axes.locator_params(nbins=3, integer=True, min_n_ticks=1)
        style.plain_numbers(axes.yaxis)
    panels[0].set_xlim(region.estimates["year"].min() - 1, region.season + 1)
    figure.supxlabel("Year")
    figure.supylabel("Adults (fish)")
    style.legend_above(figure, panels[0])
    return figure


def _safe_share(curve: pd.DataFrame, lakes: pd.DataFrame, limit: float) -> matplotlib.figure.Figure:
    figure, [axes] = style.panels(height=3)
    years, shares = curve["years_since_estimate"][:-1].astype(float), curve["safe_share"]
    dated = lakes.dropna(subset="years_since_estimate")
    style.cloud(axes, dated["years_since_estimate"].to_numpy(), (dated["safe_harvest"] / dated["median"]).to_numpy())
    axes.plot([], [], "o", color=style.GREY, markersize=3, label="These lakes")
    axes.plot(years, shares[:-1], color=style.BLUE, label="With one estimate")
    axes.axhline(shares.iloc[-1], color=style.BLUE, linestyle=":", label="With no estimate")
    axes.axhline(limit, color=style.LIMIT, linestyle="--", label=f"Limit, {percent(limit)}")
    axes.set(
        xlabel="Years since the newest estimate", ylabel="Safe harvest, as a share of adults", ylim=(0, 1.1 * limit)
    )
    axes.grid(axis="y")
    style.as_percent(axes.yaxis)
    style.whole_ticks(axes)
    style.legend_above(figure, axes)
    return figure
