"""The figures of a decision."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from vitreus.core.plotting import style
from vitreus.core.plotting.figure import Figure
from vitreus.core.results.display import number
from vitreus.policy.decision import model
from vitreus.policy.decision.model import Payoffs

_MOST_LEAVES = 64
_MOST_PANELS = 9


def of_decision(payoffs: Payoffs) -> dict[str, Figure]:
    figures = {}
    if payoffs.probabilities and len(payoffs.states) <= _MOST_LEAVES // 2:
        shown = _MOST_LEAVES // len(payoffs.states)
        cut = f" Only the best {shown} actions are shown." * (shown < len(payoffs.actions))
        caption = (
            f"The decision tree: each action with its expected {payoffs.name}, then each uncertainty's states and "
            f"their probabilities.{cut}"
        )
        figures["tree"] = Figure(caption, partial(_tree, payoffs, shown))
    if len(payoffs.states) > 1:
        caption = (
            f"Each action's expected {payoffs.name} as one state's probability changes. Coloured actions are the best "
            "somewhere, and the dashed line is the probability that was given."
        )
        figures["switching"] = Figure(caption, partial(_switching, payoffs))
    return figures


def _tree(payoffs: Payoffs, most: int) -> Any:
    means = model.expected(payoffs.values, payoffs.chances)
    shown, depth = np.sort(np.argsort(-means, kind="stable")[:most]), len(payoffs.chances)
    leaves = len(shown) * len(payoffs.states)
    figure, [axes] = style.panels(height=max(0.2 * leaves, 1.5))
    uncertainties = list(payoffs.probabilities.values())

    def branch(level: int, origin: float, top: float, values: Any, label: str, colour: str) -> None:
        middle = top + (values.size - 1) / 2
        axes.plot([level, level + 0.2, level + 1], [origin, middle, middle], color=colour, linewidth=1, zorder=1)
        axes.annotate(label, (level + 0.22, middle), (0, 1.5), textcoords="offset points", fontsize=8)
        if level == depth:
            axes.text(level + 1.04, middle, number(float(values)), va="center", fontsize=8)
            return
        axes.plot(level + 1, middle, "o", color=colour, markerfacecolor="white", markersize=6)
        for index, (state, chance) in enumerate(uncertainties[level].items()):
            own = np.asarray(values[index])
            branch(level + 1, middle, top + index * own.size, own, f"{style.short(state, 16)} ({chance:.2g})", colour)

    for row, action in enumerate(shown):
        best = means[action] == means.max()
        label = f"{style.short(payoffs.actions[action], 18)}: {number(means[action])}{', best' * bool(best)}"
        branch(
            0,
            (leaves - 1) / 2,
            row * len(payoffs.states),
            payoffs.values[action],
            label,
            style.BLUE if best else "#B0B0B0",
        )
    axes.plot(0, (leaves - 1) / 2, "s", color="black", markersize=8)
    headings = ["Action", *payoffs.probabilities, payoffs.name]
    for place, heading in zip([*np.arange(depth + 1) + 0.22, depth + 1.04], headings, strict=True):
        axes.text(place, -1.2, style.short(heading[:1].upper() + heading[1:], 20), fontweight="bold", fontsize=8.5)
    axes.set(xlim=(-0.05, depth + 1.75), ylim=(leaves - 0.5, -2))
    axes.axis("off")
    return figure


def _switching(payoffs: Payoffs) -> Any:
    views = [
        (
            f"Probability of {style.short(name)} '{style.short(state)}'",
            chance,
            model.ends_of_lines(payoffs.values, payoffs.chances, which, index),
        )
        for which, (name, states) in enumerate(payoffs.probabilities.items())
        for index, (state, chance) in enumerate(states.items())
        if index or len(states) > 2
    ][:_MOST_PANELS]
    winners = {int(np.argmax(ends[0] + ends[1])) for *_, ends in views}
    winners |= {action for *_, ends in views for switch in model.switches(*ends) for action in switch[1:]}
    figure, panels = style.panels(len(views), height=3, sharey=True)
    for axes, (label, chance, ends) in zip(panels, views, strict=True):
        axes.plot([0, 1], ends, color="#D0D0D0", linewidth=0.8)
        for index, action in enumerate(sorted(winners)):
            line = [end[action] for end in ends]
            axes.plot(
                [0, 1], line, label=style.short(payoffs.actions[action]), markersize=4, **style.series_style(index)
            )
        axes.axvline(chance, color=style.GREY, linestyle="--", linewidth=1)
        axes.set_xlabel(label)
        style.plain_numbers(axes.yaxis)
    figure.supylabel(f"Expected {payoffs.name}")
    style.legend_above(figure, *panels, columns=6)
    return figure
