"""The figures of `harvest`."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from vitreus.core.plotting import style
from vitreus.core.plotting.figure import Figure
from vitreus.core.wording import capitalised, percent
from vitreus.mixed_stock.harvest.findings.outcome import Outcome
from vitreus.mixed_stock.harvest.findings.presentation import main_scenario
from vitreus.mixed_stock.harvest.inputs.names import assumption

if TYPE_CHECKING:
    import matplotlib.figure

_MOST_SERIES = 7


def of_harvest(outcome: Outcome) -> dict[str, Figure]:
    main, spearing = main_scenario(outcome), percent(outcome.main["spearing"])
    levels = sorted(outcome.values("spearing"))
    by_spearing = {f"Spearing {percent(v)}": {"spearing": v} for v in levels[:: -(-len(levels) // _MOST_SERIES)]}
    figures = {
        "exploitation": Figure(
            f"The share harvested in the last year, with {main}: the average and the range of 95% of outcomes.",
            partial(_exploitation, outcome, by_spearing),
        )
    }
    if len(levels) > 1:
        figures["risk"] = Figure(
            f"The chance that each spawning population passes the limit in a year, with {main}. "
            "Bars are 95% intervals for the simulation's own error.",
            partial(_risk, outcome),
        )
    if len(changes := _alternatives(outcome)) > 1:
        figures["scenarios"] = Figure(
            f"The share harvested with {spearing} speared, changing one assumption at a time.",
            partial(_exploitation, outcome, changes),
        )
    figures["abundance"] = Figure(
        f"Spawners over the years with {spearing} speared, {main}: the median and the range of 95% of outcomes.",
        partial(_abundance, outcome),
    )
    return figures


def _alternatives(outcome: Outcome) -> dict[str, dict[str, Any]]:
    changes: dict[str, dict[str, Any]] = {"Main scenario": {}}
    for key in ("mixing", "recruitment", "process_error"):
        others = [value for value in outcome.values(key) if value != outcome.main[key]]
        changes |= {style.short(capitalised(assumption(key, value)), 42): {key: value} for value in others}
    return dict(list(changes.items())[:_MOST_SERIES])


def _exploitation(outcome: Outcome, series: Mapping[str, Mapping[str, Any]]) -> matplotlib.figure.Figure:
    height = 1 + len(outcome.sites) * (0.2 + 0.1 * len(series))
    figure, panels = style.panels(2, height=height, sharey=True)
    titles = {
        "population": "From the site's spawners, wherever caught",
        "area": "The lake's catch, over its own spawners",
    }
    limit = outcome.settings.limit
    for axes, (kind, title) in zip(panels, titles.items(), strict=True):
        rows = {label: style.interval(outcome.rows(f"{kind}_exploitation", **c)) for label, c in series.items()}
        style.intervals_by_row(axes, outcome.sites, rows)
        axes.axvline(limit, color=style.LIMIT, linestyle="--", label=f"Limit, {percent(limit)}")
        axes.set(title=title, xlabel="Share harvested in a year", xlim=(0, min(axes.get_xlim()[1], 3)))
        axes.locator_params(axis="x", nbins=5, steps=[1, 2, 5, 10])
        style.as_percent(axes.xaxis)
    style.legend_above(figure, panels[0], columns=4 if len(series) < 4 else 3)
    return figure


def _risk(outcome: Outcome) -> matplotlib.figure.Figure:
    figure, panels = style.panels(len(outcome.sites), columns=5, height=2, sharex=True, sharey=True)
    levels = sorted(outcome.values("spearing"))
    by_level = [outcome.rows("population_risk", spearing=level) for level in levels]
    accepted = outcome.settings.risk
    for axes, site in zip(panels, outcome.sites, strict=True):
        risk, lower, upper = ([rows[name][site] for rows in by_level] for name in ("estimate", "lower", "upper"))
        axes.vlines(levels, lower, upper)
        axes.plot(levels, risk, "o-", markersize=4, label="Chance of passing the limit")
        axes.axhline(accepted, color=style.LIMIT, linestyle="--", label=f"Accepted risk, {percent(accepted)}")
        axes.set_title(style.short(site, 18))
        axes.grid(axis="y")
        axes.locator_params(axis="x", nbins=3)
        axes.margins(x=0.15)
        style.as_percent(axes.xaxis)
        style.as_percent(axes.yaxis)
    figure.supxlabel("Share speared")
    figure.supylabel("Share of years")
    style.legend_above(figure, panels[0])
    return figure


def _abundance(outcome: Outcome) -> matplotlib.figure.Figure:
    paths = outcome.paths
    for key, value in outcome.main.items():
        paths = paths[paths[key] == value]
    figure, panels = style.panels(len(outcome.sites), height=1.7, sharex=True)
    for axes, site in zip(panels, outcome.sites, strict=True):
        rows = paths[paths["site"] == site]
        axes.fill_between(rows["year"], rows["lower"], rows["upper"], alpha=0.25, linewidth=0)
        axes.plot(rows["year"], rows["median"])
        axes.set(title=style.short(site), ylim=(0, 1.1 * max(rows["upper"].max(), 1)))
        axes.locator_params(nbins=4)
        style.plain_numbers(axes.yaxis)
    figure.supxlabel("Year of the simulation")
    figure.supylabel("Spawners (fish)")
    return figure
