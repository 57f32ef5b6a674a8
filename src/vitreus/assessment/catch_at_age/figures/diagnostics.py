"""A figure for each diagnostic."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from vitreus.assessment.catch_at_age.figures.stock import SERIES, axis_label, fleet_panels
from vitreus.assessment.catch_at_age.model.design import component_in_words
from vitreus.core.plotting import style
from vitreus.core.plotting.figure import Figure
from vitreus.core.results.estimates import Z95, pick
from vitreus.core.results.presentation import Presentation
from vitreus.core.wording import spaced

if TYPE_CHECKING:
    import matplotlib.figure

_MOST_LINES = 6


def of_diagnostics(
    estimates: pd.DataFrame, tables: Mapping[str, pd.DataFrame], words: Presentation
) -> dict[str, Figure]:
    every: dict[str, tuple[str, str, Callable[[pd.DataFrame], matplotlib.figure.Figure]]] = {
        "totals": ("residuals", "Catches and indices with their assumed 95% errors, and the fit.", _totals),
        "residuals": (
            "residuals",
            "Residuals of the catches and indices. Long runs of one sign show a poor fit.",
            _residuals,
        ),
        "ages": ("age_residuals", "Age composition over all years, and the fit.", _ages),
        "age_residuals": (
            "age_residuals",
            "One-step-ahead residuals of the ages: filled for more fish than expected, open for fewer. Stripes show a "
            "poor fit.",
            _age_residuals,
        ),
        "models": (
            "models",
            "How far each natural mortality is behind the best, with twice its Monte Carlo error.",
            _models,
        ),
        "tags": (
            "tag_conflict",
            "How the fit to each kind of record changes with the tags. A rise is a worse fit.",
            _tags,
        ),
        "retrospective": (
            "retrospective",
            "The full fit in black, and each refit out to its last year.",
            lambda table: _peels(words, tables["mohns_rho"], table),
        ),
        "jitter": ("jitter", "Refits from scattered starts. Crosses did not converge.", partial(_jitter, words)),
        "profile": (
            "profile",
            "How much worse the fit is as one thing is held away from its estimate: in all, and for the records that "
            "change most, each from its own lowest value. The dotted line is a rise of 1.92.",
            _profile,
        ),
        "self_test": (
            "self_test",
            "Spawning biomass refitted to simulated data, and the true one that made them.",
            partial(_self_test, words, pick(estimates, "ssb")),
        ),
        "reweighting": (
            "reweighting",
            "How the means over the years move when each weight is halved and doubled.",
            _reweighting,
        ),
        "sensitivity": ("sensitivity", "How the means over the years move with each other assumption.", _sensitivity),
    }
    return {
        name: Figure(caption, partial(draw, tables[table]))
        for name, (table, caption, draw) in every.items()
        if table in tables and len(tables[table]) > (name == "models")
    }


def _totals(table: pd.DataFrame) -> matplotlib.figure.Figure:
    figure, panels = fleet_panels(table, "Year", "Catch or index, in its table's units")
    for axes, rows in panels:
        factor = np.exp(Z95 * rows["log_sd"])
        axes.vlines(rows["year"], rows["observed"] / factor, rows["observed"] * factor, color=style.GREY, linewidth=0.6)
        axes.plot(rows["year"], rows["observed"], "o", color="black", markersize=2.5, label="Observed")
        axes.plot(rows["year"], rows["predicted"], label="Fit")
        axes.set_ylim(0, 1.3 * rows[["observed", "predicted"]].max().max())
        style.plain_numbers(axes.yaxis)
    style.legend_above(figure, figure.axes[0])
    return figure


def _residuals(table: pd.DataFrame) -> matplotlib.figure.Figure:
    figure, panels = fleet_panels(table, "Year", "Residual (SDs)", 1.5)
    reach = max(1.05 * table["residual"].abs().max(), 2.5)
    for axes, rows in panels:
        axes.bar(rows["year"], rows["residual"], width=0.7)
        axes.axhspan(-2, 2, color=style.GREY, alpha=0.12, linewidth=0, zorder=0)
        axes.set_ylim(-reach, reach)
    return figure


def _ages(table: pd.DataFrame) -> matplotlib.figure.Figure:
    figure, panels = fleet_panels(table, "Age (years)", "Share of the sample")
    for axes, rows in panels:
        fish = rows[["observed", "predicted"]].mul(rows["sample_size"].fillna(1), axis=0).groupby(rows["age"]).sum()
        axes.bar(fish.index, fish["observed"] / fish["observed"].sum(), color=style.GREY, alpha=0.5, label="Observed")
        axes.plot(fish["predicted"] / fish["predicted"].sum(), "o-", markersize=3, label="Fit")
        style.as_percent(axes.yaxis)
    style.legend_above(figure, figure.axes[0])
    return figure


def _age_residuals(table: pd.DataFrame) -> matplotlib.figure.Figure:
    figure, panels = fleet_panels(table, "Year", "Age (years)", 2)
    for axes, rows in panels:
        values, area = rows["one_step_ahead"].clip(-5, 5), min(16, 500 / (np.ptp(rows["year"]) + 1))
        for chosen, face, edge in ((values > 0, style.BLUE, "none"), (values <= 0, "none", style.LIMIT)):
            axes.scatter(
                rows["year"][chosen],
                rows["age"][chosen],
                area * values[chosen].abs(),
                facecolor=face,
                edgecolor=edge,
                linewidth=0.6,
            )
        axes.locator_params(axis="y", integer=True)
    return figure


def _bars(labels: pd.Series, values: pd.Series, name: str, errors: pd.Series | None = None) -> matplotlib.figure.Figure:
    figure, [axes] = style.panels(height=0.4 + 0.24 * len(labels))
    axes.barh(range(len(labels)), values, xerr=errors, height=0.6)
    style.label_rows(axes, list(labels))
    axes.set_xlabel(name)
    return figure


def _models(table: pd.DataFrame) -> matplotlib.figure.Figure:
    return _bars(
        table["natural_mortality"].map(spaced), table["delta_dic"], "DIC above the best model's", 2 * table["dic_error"]
    )


def _tags(table: pd.DataFrame) -> matplotlib.figure.Figure:
    return _bars(table["component"].map(component_in_words), table["change"], "Change in the objective")


def _peels(words: Presentation, rho: pd.DataFrame, table: pd.DataFrame) -> matplotlib.figure.Figure:
    figure, panels = style.panels(4, columns=2, height=2, sharex=True)
    shown = table[table["converged"] & (table["year"] > table["year"].max() - table["peel"].max() - 18)]
    for axes, name in zip(panels, SERIES, strict=True):
        for peel, rows in shown.groupby("peel"):
            look: dict[str, Any] = {"color": style.BLUE, "linewidth": 0.8} if peel else {"color": "black", "zorder": 3}
            axes.plot(rows["year"], rows[name], marker="o", markersize=3, markevery=[-1], **look)
        title = f"Mohn's ρ = {pick(rho, name)['rho'].iloc[0]:.2f}"
        axes.set(title=title, ylabel=axis_label(words, name), ylim=(0, None))
        style.plain_numbers(axes.yaxis)
        style.whole_ticks(axes)
    figure.supxlabel("Year")
    return figure


def _jitter(words: Presentation, table: pd.DataFrame) -> matplotlib.figure.Figure:
    figure, panels = style.panels(2, height=1.8)
    for axes, column, name in zip(
        panels, ("change", "ssb"), ("Change in the objective", axis_label(words, "ssb", "jitter")), strict=True
    ):
        for converged, rows in table.groupby("converged"):
            axes.plot(
                rows["start"], rows[column], "o" if converged else "x", color=style.BLUE if converged else style.LIMIT
            )
        axes.set(xlabel="Start", ylabel=name)
        style.plain_numbers(axes.yaxis)
        style.whole_ticks(axes)
    low, high = panels[0].get_ylim()
    panels[0].set_ylim(min(low, -1), max(high, 1))
    panels[1].set_ylim(0, 1.2 * panels[1].get_ylim()[1])
    return figure


def _profile(table: pd.DataFrame) -> matplotlib.figure.Figure:
    groups = list(table[table["converged"]].groupby("over", sort=False))
    figure, panels = style.panels(max(len(groups), 1), height=3)
    spans = table[table["converged"] & (table["component"] != "total")].groupby("component")["change"].agg(np.ptp)
    for axes, (over, rows) in zip(panels, groups, strict=False):
        lines = rows.pivot(index="multiple", columns="component", values="change")
        lines -= lines.min()
        axes.plot(lines["total"], color="black", linewidth=2, label="Total")
        for index, name in enumerate(spans.nlargest(_MOST_LINES).index):
            label = style.short(component_in_words(name))
            axes.plot(lines[name], markersize=3, linewidth=1, label=label, **style.series_style(index))
        axes.axhline(1.92, color=style.GREY, linestyle=":")
        axes.set(
            xlabel=f"Mean {str(over).replace('_', ' ')}, as a multiple of the fit's", ylabel="Rise in the objective"
        )
    style.legend_above(figure, *panels)
    return figure


def _self_test(words: Presentation, truth: pd.DataFrame, table: pd.DataFrame) -> matplotlib.figure.Figure:
    figure, [axes] = style.panels(height=2.6)
    for _, rows in table[table["converged"] & (table["replicate"] <= 100)].groupby("replicate"):
        # Where each replicate has a true stock of its own, its errors are shown about the fitted one.
        ssb = (1 + rows["error_percent"] / 100) * truth["estimate"].to_numpy()
        axes.plot(rows["year"], ssb, color=style.BLUE, linewidth=0.7, alpha=0.5, label="Refits")
    axes.plot(truth["year"].to_numpy(int), truth["estimate"], color="black", label="True")
    axes.set(xlabel="Year", ylabel=axis_label(words, "ssb"), ylim=(0, None))
    style.plain_numbers(axes.yaxis)
    style.whole_ticks(axes)
    style.legend_above(figure, axes)
    return figure


def _changes(labels: list[str], series: Mapping[str, pd.DataFrame]) -> matplotlib.figure.Figure:
    figure, panels = style.panels(3, height=0.8 + 0.24 * len(labels), sharey=True, sharex=True)
    for axes, (column, title) in zip(
        panels,
        {"abundance": "Abundance", "ssb": "Spawning biomass", "annual_mortality": "Annual mortality"}.items(),
        strict=True,
    ):
        style.intervals_by_row(
            axes, labels, {name: (rows[column], 0 * rows[column], rows[column]) for name, rows in series.items()}
        )
        axes.axvline(0, color=style.GREY, linewidth=0.8)
        axes.set(title=title, xlabel="Change (%)")
    style.legend_above(figure, panels[0])
    return figure


def _reweighting(table: pd.DataFrame) -> matplotlib.figure.Figure:
    return _changes(
        list(map(component_in_words, table["component"].unique())), {"Halved": table[::2], "Doubled": table[1::2]}
    )


def _sensitivity(table: pd.DataFrame) -> matplotlib.figure.Figure:
    return _changes(list(map(spaced, table["change"])), {"": table})
