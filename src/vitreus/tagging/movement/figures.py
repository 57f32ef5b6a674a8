"""The figures of a movement fit."""

from __future__ import annotations

import itertools
import textwrap
from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import xarray as xr

from vitreus.core.declarations.layout import OUTSIDE
from vitreus.core.plotting import style
from vitreus.core.plotting.figure import Figure
from vitreus.core.results.estimates import pick
from vitreus.core.wording import capitalised
from vitreus.tagging.movement.findings.conclusions import across_tag_loss
from vitreus.tagging.movement.findings.presentation import LABELS, model_name
from vitreus.tagging.movement.inputs.priors import MAX_PROCESS_SD, MOVEMENT_SD_SCALE, TAG_LOSS_MEAN, Priors
from vitreus.tagging.observation import SHARES
from vitreus.tagging.programme import Programme

if TYPE_CHECKING:
    import matplotlib.figure

_MOST_FISHING_PANELS, _MOST_OTHER_PANELS = 9, 4
_TITLES = {"fishing_mortality": "F", "reporting_rate": "Reporting", "natural_mortality": "M"}
_SHOWN = (*_TITLES, "initial_retention", "tag_loss", "process_sd", "movement_sd")


def of_fit(
    draws: xr.Dataset,
    sampled: xr.Dataset,
    estimates: pd.DataFrame,
    tables: Mapping[str, pd.DataFrame],
    programme: Programme,
    priors: Priors,
    varied: Sequence[str],
) -> dict[str, Figure]:
    """Where `draws` are an average, `sampled` are those of the model with the most weight."""
    yearly = "year" in draws["movement"].dims or "movement_sd" in draws
    years = " Rates are averaged over the years." if yearly else ""
    figures = {
        "movement": Figure(
            f"Where each site's spawners spend the summer, with 95% intervals. Each row sums to 100%.{years}",
            partial(_movement, draws),
        ),
        "exploitation": Figure(
            "The share of fish that anglers take each year, with 95% intervals.",
            partial(_exploitation, estimates),
        ),
    }
    if varied:
        figures["models"] = Figure(
            "How far each model is behind the best. Lines show twice the sampling error.",
            partial(_models, tables["models"], varied),
        )
    if "tag_loss" in varied:
        figures["tag_loss"] = Figure(
            "The share of each site's summer fish that anglers take, at each rate of tag loss, with 95% intervals.",
            partial(_tag_loss, tables),
        )
    return figures | {
        "cohorts": Figure(
            "Tags returned from each release, against the range that the model predicts (95%).",
            partial(_cohorts, tables["cohorts"]),
        ),
        "prior_posterior": Figure(
            "What was assumed before the returns (prior) and what follows from them (posterior). F is fishing "
            "mortality. Where the two match, the returns have added little.",
            partial(_prior_posterior, sampled, programme, priors),
        ),
        "traces": Figure(
            "The sampler's chains, one colour each. They should overlap, with no drift.",
            partial(_traces, sampled),
        ),
    }


def _movement(draws: xr.Dataset) -> matplotlib.figure.Figure:
    sites, to_sites = draws["site"].to_numpy(), draws["to_site"].to_numpy()
    shares = draws["movement"].mean("year") if "year" in draws["movement"].dims else draws["movement"]
    pooled = 100 * shares.to_numpy().reshape(-1, len(sites), len(to_sites))
    mean, (lower, upper) = pooled.mean(axis=0), np.quantile(pooled, [0.025, 0.975], axis=0)
    figure, [axes] = style.panels(height=min(1.2 + 0.5 * len(sites), 8))
    image = axes.imshow(mean, cmap="Blues", vmin=0, vmax=100, aspect="auto")
    for cell in np.ndindex(mean.shape if len(sites) <= 16 else 0):
        interval = f"\n{lower[cell]:.0f} to {upper[cell]:.0f}" if len(sites) <= 9 else ""
        colour = "white" if mean[cell] > 62 else "black"
        axes.text(cell[1], cell[0], f"{mean[cell]:.0f}%{interval}", ha="center", va="center", color=colour, size=8.5)
    labels = ["Outside" if site == OUTSIDE else style.short(site) for site in to_sites]
    tilt: dict[str, Any] = {"rotation": 40, "ha": "right"} if len(sites) * max(map(len, labels)) > 70 else {}
    axes.set_xticks(range(len(to_sites)), labels, **tilt)
    axes.set_yticks(range(len(sites)), labels[: len(sites)])
    axes.set(xlabel="Summer site", ylabel="Spawning site")
    axes.spines[:].set_visible(False)
    figure.colorbar(image, label="Share of spawners (%)")
    return figure


def _rates_by_site(sites: Sequence[str], series: Mapping[str, pd.DataFrame]) -> matplotlib.figure.Figure:
    figure, [axes] = style.panels(height=0.8 + 0.4 * len(sites))
    style.intervals_by_row(axes, sites, {name: style.interval(rows) for name, rows in series.items()})
    axes.set(xlabel="Share taken by anglers each year", xlim=(0, None))
    style.as_percent(axes.xaxis)
    style.legend_above(figure, axes)
    return figure


def _exploitation(estimates: pd.DataFrame) -> matplotlib.figure.Figure:
    present, spawners = pick(estimates, "exploitation"), pick(estimates, "spawner_exploitation")
    series = {
        "Of the site's spawners, wherever caught": spawners,
        "Of the fish summering at the site": present,
    }
    return _rates_by_site(list(present["site"]), series)


def _tag_loss(tables: Mapping[str, pd.DataFrame]) -> matplotlib.figure.Figure:
    rows = across_tag_loss(tables["all_estimates"], tables["models"], "exploitation")
    series = {f"Tag loss {loss}": group for loss, group in rows.groupby("tag_loss")}
    return _rates_by_site(list(rows["site"].unique()), series)


def _models(models: pd.DataFrame, varied: Sequence[str]) -> matplotlib.figure.Figure:
    names = [textwrap.fill(capitalised(model_name(row, varied)), 62) for row in models.to_dict("records")]
    figure, [axes] = style.panels(height=0.6 + (0.36 if any("\n" in name for name in names) else 0.26) * len(models))
    axes.barh(range(len(models)), models["delta_dic"], xerr=2 * models["dic_error"], height=0.6)
    style.label_rows(axes, names, most=150)
    axes.set(xlabel="DIC behind the best")
    return figure


def _cohorts(cohorts: pd.DataFrame) -> matplotlib.figure.Figure:
    groups = list(cohorts.groupby("site", sort=False))
    figure, panels = style.panels(len(groups), height=1.9, sharex=True)
    for axes, (site, rows) in zip(panels, groups, strict=True):
        axes.vlines(rows["year"], rows["lower"], rows["upper"], linewidth=2, label="Predicted")
        axes.plot(rows["year"], rows["observed"], "D", color=style.ORANGE, markersize=4, label="Observed")
        axes.set(title=style.short(site), ylim=(0, None))
        axes.set_xlim(cohorts["year"].min() - 0.5, cohorts["year"].max() + 0.5)
        axes.locator_params(integer=True, nbins=4, min_n_ticks=1)
        style.plain_numbers(axes.yaxis)
    figure.supxlabel("Year of release")
    figure.supylabel("Tags returned")
    style.legend_above(figure, panels[0])
    return figure


def _main_rates(draws: xr.Dataset) -> list[tuple[str, int, str, Any]]:
    """Name, place among that name's values, title and (chain, draw) values. Of many, an even spread is shown."""
    rates = []
    for name in (name for name in _SHOWN if name in draws):
        axes = [axis for axis in ("site", "year", "fishery", "block") if axis in draws[name].dims]
        cells = list(enumerate(itertools.product(*(draws[axis].to_numpy() for axis in axes))))
        most = _MOST_FISHING_PANELS if name == "fishing_mortality" else _MOST_OTHER_PANELS
        title = _TITLES[name] if axes or name == "fishing_mortality" else LABELS[name].words
        for place, cell in cells[:: -(-len(cells) // most)]:
            values = draws[name].sel(dict(zip(axes, cell, strict=True))).to_numpy()
            keys = (style.short(key, 19 - len(title)) for key in cell)
            rates.append((name, place, ", ".join([title, *keys]), values))
    return rates


def _prior_density(name: str, place: int, grid: Any, programme: Programme, priors: Priors) -> Any:
    from scipy import stats

    if name in programme.records.quantities:
        first, second = programme.records.quantities[name].prior[:, place]
        if name in SHARES:
            return stats.beta.pdf(grid, first or 1, second or 1)
        return stats.gamma.pdf(grid, first or 1, scale=1 / second if second else TAG_LOSS_MEAN)
    others = {"process_sd": stats.uniform(0, MAX_PROCESS_SD), "movement_sd": stats.halfnorm(0, MOVEMENT_SD_SCALE)}
    return others.get(name, priors.fishing_distribution()).pdf(grid)


def _prior_posterior(draws: xr.Dataset, programme: Programme, priors: Priors) -> matplotlib.figure.Figure:
    rates = _main_rates(draws)
    figure, panels = style.panels(len(rates), columns=4, height=1.6)
    for axes, (name, place, title, values) in zip(panels, rates, strict=True):
        heights, edges = np.histogram(values, bins=40, density=True)
        axes.stairs(heights, edges, fill=True, alpha=0.7, label="Posterior")
        low, high = np.quantile(draws[name], [0.0005, 0.9995])
        grid = np.linspace(max(low - 0.3 * (high - low), 1e-4), high + 0.3 * (high - low), 200)
        axes.plot(grid, _prior_density(name, place, grid, programme, priors), color=style.ORANGE, label="Prior")
        axes.set(title=title, yticks=[], xlim=(grid[0], grid[-1]))
        axes.locator_params(axis="x", nbins=4)
    figure.supxlabel("Value (F is per year)")
    figure.supylabel("Probability density")
    style.legend_above(figure, panels[0])
    return figure


def _traces(draws: xr.Dataset) -> matplotlib.figure.Figure:
    rates = _main_rates(draws)
    figure, panels = style.panels(len(rates), columns=4, height=1.5, sharex=True)
    shown = np.arange(0, draws.sizes["draw"], max(1, draws.sizes["draw"] // 400))
    for axes, (_, _, title, values) in zip(panels, rates, strict=True):
        axes.plot(shown, values[:, shown].T, linewidth=0.4, alpha=0.7)
        axes.set_title(title)
        axes.locator_params(nbins=3)
    figure.supxlabel("Draw")
    figure.supylabel("Value (F is per year)")
    return figure
