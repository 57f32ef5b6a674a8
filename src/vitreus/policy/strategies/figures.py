"""The figures of a simulation of policies."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.plotting import style
from vitreus.core.plotting.figure import Figure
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
            "Harvest against risk, over all states. The line joins the multipliers of recent effort, and the ring "
            "marks the most sustainable harvest.",
            partial(_trade_offs, measures, chances, policies, shown, best, unit),
        ),
        "payoffs": Figure(
            "Sustainable harvest in each state, with its 95% Monte Carlo interval.",
            partial(_payoffs, measures["sustainable_harvest"][shown], states, [names[place] for place in shown], unit),
        ),
    }
    tracks: dict[str, tuple[str, list[Any]]] = {
        "ssb_share": ("SSB, as a share of unfished", [ssb_limit] * len(states)),
        "length": ("Length (mm)", [(state.parts["growth"] or {}).get("limit") for state in states]),
        "prey": ("Prey a hectare", [(state.parts["stocking"] or {}).get("threshold") for state in states]),
    }
    for name, (label, thresholds) in tracks.items():
        if name in ("ssb_share", *measures):
            caption = (
                f"{label}: the median under some of the policies, shaded from the 10th to the 90th percentile for the "
                f"best."
            )
            caption += " The dashed line is the threshold." * any(thresholds)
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


def _harvest_label(start: str, unit: str) -> str:
    return f"{start} ({unit} a year)"


def _trade_offs(
    measures: Mapping[str, Floats], chances: Floats, policies: Sequence[Policy], shown: Any, best: int, unit: str
) -> Any:
    risks = {
        "share_low_ssb": "Years with low SSB",
        "share_fast_growth": "Years with length over its limit",
        "harvest_variation": "Yearly change in harvest",
    }
    risks = {name: label for name, label in risks.items() if name in measures}
    figure, panels = style.panels(len(risks), height=3.2, sharey=True)
    harvest = measures["harvest"].mean(axis=2) @ chances
    ladder = sorted(
        (place for place in shown if policies[place].is_plain_multiplier),
        key=lambda place: policies[place].amount,
    )
    for axes, (name, label) in zip(panels, risks.items(), strict=True):
        risk = measures[name].mean(axis=2) @ chances
        axes.plot(
            risk[ladder],
            harvest[ladder],
            markersize=4,
            label="Multipliers" if ladder else None,
            **style.series_style(0),
        )
        for place in ladder:
            axes.annotate(
                style.short(policies[place].name, 10),
                (risk[place], harvest[place]),
                (7, -11),
                textcoords="offset points",
                fontsize=8,
            )
        for index, place in enumerate((place for place in shown if place not in ladder), 1):
            axes.plot(
                risk[place],
                harvest[place],
                linestyle="none",
                label=style.short(policies[place].name),
                **style.series_style(index),
            )
        axes.plot(risk[best], harvest[best], "o", markersize=13, markerfacecolor="none", color="black")
        axes.margins(0.12)
        axes.set_xlabel(label)
        style.as_percent(axes.xaxis)
    panels[0].set_ylim(bottom=0)
    panels[0].set_ylabel(_harvest_label("Mean harvest", unit))
    style.plain_numbers(panels[0].yaxis)
    style.legend_above(figure, *panels)
    return figure


def _state_panels(states: Sequence[State], height: float, **shared: Any) -> tuple[Any, list[Any]]:
    figure, panels = style.panels(
        min(len(states), _MOST_STATES), columns=2 if len(states) in (2, 4) else 3, height=height, **shared
    )
    for axes, state in zip(panels, states, strict=False):
        axes.set_title(f"{style.short(state.label, 38)} ({state.probability:.3g})" if state.keys else "")
    return figure, panels


def _payoffs(payoffs: Floats, states: Sequence[State], names: Sequence[str], unit: str) -> Any:
    figure, panels = _state_panels(states, 0.6 + 0.2 * len(names), sharex=True, sharey=True)
    means, half = payoffs.mean(axis=2), 1.96 * payoffs.std(axis=2, ddof=1) / np.sqrt(payoffs.shape[2])
    for axes, mean, own in zip(panels, means.T, half.T, strict=False):
        style.intervals_by_row(axes, names, {"": (mean, mean - own, mean + own)})
        style.plain_numbers(axes.xaxis)
        axes.locator_params(axis="x", nbins=5)
    panels[0].set_xlim(left=0)
    figure.supxlabel(_harvest_label("Sustainable harvest", unit))
    figure.supylabel("Policy")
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
    figure, panels = _state_panels(states, 2.2 if len(states) > 1 else 3, sharex=True, sharey=True)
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
