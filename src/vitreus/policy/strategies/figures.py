"""The figures of a simulation of policies."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.plotting import style
from vitreus.core.plotting.figure import Figure
from vitreus.core.wording import capitalised, spaced
from vitreus.policy.strategies.model.control_rules import Policy
from vitreus.policy.strategies.model.data import State
from vitreus.policy.strategies.model.measures import TRACKED
from vitreus.policy.strategies.model.simulation import Runs

_MOST_STATES, _MOST_LINES, _MOST_ROWS = 12, 4, 30


def of_strategies(
    measures: Mapping[str, Floats],
    runs: Runs,
    states: Sequence[State],
    policies: Sequence[Policy],
    first_year: int,
    ssb_limit: float,
    unit: str,
) -> dict[str, Figure]:
    chances, names = np.array([state.probability for state in states]), [policy.name for policy in policies]
    payoffs = measures["sustainable_harvest"].mean(axis=2) @ chances
    best = int(payoffs.argmax())
    by_harvest = np.argsort(measures["annual_mortality"].mean(axis=2) @ chances, kind="stable").tolist()
    # The best, today's, the lightest and the heaviest say the most in the fewest lines.
    lines = list(
        dict.fromkeys(
            [
                best,
                *(place for place, name in enumerate(names) if name == "1"),
                by_harvest[0],
                by_harvest[-1],
                *by_harvest,
            ]
        )
    )[:_MOST_LINES]
    shown = np.sort(np.argsort(-payoffs, kind="stable")[:_MOST_ROWS])
    figures = {
        "trade_offs": Figure(
            f"Harvest against risk{', over all states of nature' * (len(states) > 1)}. The ring marks the largest "
            "sustainable harvest."
            + " Numbers are multiples of recent effort."
            * any(each.is_plain_multiplier for each in policies),
            partial(_trade_offs, measures, chances, policies, shown, best, unit),
        ),
        "payoffs": Figure(
            f"Sustainable harvest{' in each state of nature' * (len(states) > 1)}, with the simulation's 95% error.",
            partial(
                _payoffs,
                measures["sustainable_harvest"][shown],
                states,
                [policies[place].label for place in shown],
                unit,
            ),
        ),
    }
    tracks: dict[str, tuple[str, list[Any]]] = {
        "ssb_share": ("Spawning biomass, as a share of unfished", [ssb_limit] * len(states)),
        "length": ("Length (mm)", [(state.parts["growth"] or {}).get("limit") for state in states]),
        "prey": ("Density of prey (per ha)", [(state.parts["stocking"] or {}).get("threshold") for state in states]),
    }
    for name, (label, thresholds) in tracks.items():
        if name in ("ssb_share", *measures):
            caption = (
                f"{label.partition(' (')[0]}: the median under {'some of ' * (len(lines) < len(names))}the policies, "
                "shaded from the 10th to the 90th percentile for the best."
            )
            mark = "Above the dashed line, fish are stocked." if name == "prey" else "The dashed line is the limit."
            caption += f" {mark}" * any(thresholds)
            figures[name] = Figure(
                caption,
                partial(
                    _track,
                    runs,
                    name,
                    label,
                    thresholds,
                    states,
                    {place: policies[place].label for place in lines},
                    first_year,
                ),
            )
    return figures


def _trade_offs(
    measures: Mapping[str, Floats], chances: Floats, policies: Sequence[Policy], shown: Any, best: int, unit: str
) -> Any:
    risks = {
        "share_low_ssb": "Years with low spawning biomass",
        "share_fast_growth": "Years with fast growth",
        "harvest_variation": "Yearly change in harvest",
    }
    risks = {name: label for name, label in risks.items() if name in measures}
    figure, panels = style.panels(len(risks), height=3.2, sharey=True)
    harvest = measures["harvest"].mean(axis=2) @ chances
    ladder = sorted(
        (place for place in shown if policies[place].is_plain_multiplier),
        key=lambda place: policies[place].amount,
    )
    # Each number is set on the side that the line does not take.
    peak: Any = policies[max(ladder, key=harvest.__getitem__)].amount if ladder else 0
    for axes, (name, label) in zip(panels, risks.items(), strict=True):
        risk = measures[name].mean(axis=2) @ chances
        axes.plot(
            risk[ladder],
            harvest[ladder],
            markersize=4,
            label="Multiples of recent effort" if ladder else None,
            **style.series_style(0),
        )
        for place in ladder:
            axes.annotate(
                style.short(spaced(policies[place].name), 10),
                (risk[place], harvest[place]),
                (6, 5) if policies[place].amount >= peak else (7, -11),
                textcoords="offset points",
                fontsize=8,
            )
        for index, place in enumerate((place for place in shown if place not in ladder), 1):
            axes.plot(
                risk[place],
                harvest[place],
                linestyle="none",
                label=style.short(policies[place].label),
                **style.series_style(index),
            )
        axes.plot(risk[best], harvest[best], "o", markersize=13, markerfacecolor="none", color="black")
        axes.margins(0.12)
        axes.set_xlabel(label)
        style.as_percent(axes.xaxis)
    panels[0].set_ylim(bottom=0)
    panels[0].set_ylabel(f"Mean harvest ({unit})")
    style.plain_numbers(panels[0].yaxis)
    style.legend_above(figure, *panels)
    return figure


def _state_panels(states: Sequence[State], height: float, **shared: Any) -> tuple[Any, list[Any]]:
    figure, panels = style.panels(
        min(len(states), _MOST_STATES), columns=2 if len(states) in (2, 4) else 3, height=height, **shared
    )
    for axes, state in zip(panels, states, strict=False):
        name = style.short(capitalised(spaced(state.label)), 34 if len(states) in (2, 4) else 22)
        axes.set_title(f"{name} ({100 * state.probability:.3g}% likely)" if state.keys else "")
    return figure, panels


def _payoffs(payoffs: Floats, states: Sequence[State], names: Sequence[str], unit: str) -> Any:
    figure, panels = _state_panels(states, 0.6 + 0.2 * len(names), sharex=True, sharey=True)
    means, half = payoffs.mean(axis=2), 1.96 * payoffs.std(axis=2, ddof=1) / np.sqrt(payoffs.shape[2])
    for axes, mean, own in zip(panels, means.T, half.T, strict=False):
        style.intervals_by_row(axes, names, {"": (mean, mean - own, mean + own)})
        style.plain_numbers(axes.xaxis)
        axes.locator_params(axis="x", nbins=4, prune="upper")
    panels[0].set_xlim(left=0)
    figure.supxlabel(f"Sustainable harvest ({unit})")
    return figure


def _track(
    runs: Runs,
    name: str,
    label: str,
    thresholds: Sequence[Any],
    states: Sequence[State],
    lines: Mapping[int, str],
    first_year: int,
) -> Any:
    figure, panels = _state_panels(states, 2 if len(states) > 1 else 3, sharex=True, sharey=True)
    for index, axes in enumerate(panels):
        for order, (place, policy) in enumerate(lines.items()):
            low, median, high = runs.tallies[place, index].bands[..., TRACKED.index(name)]
            years, line = (
                first_year + np.arange(len(median)),
                {"label": style.short(policy), "markevery": 0.15, "markersize": 3.5} | style.series_style(order),
            )
            style.curve_with_band(axes, years, (median, *((median, median) if order else (low, high))), **line)
        if thresholds[index]:
            axes.axhline(thresholds[index], color=style.LIMIT, linestyle="--", linewidth=1)
        style.whole_ticks(axes)
    if name == "ssb_share":
        panels[0].set_ylim(bottom=0)
        style.as_percent(panels[0].yaxis)
    figure.supxlabel("Year")
    figure.supylabel(label)
    style.legend_above(figure, *panels)
    return figure
