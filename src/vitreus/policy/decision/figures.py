"""The figures of a decision."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from vitreus.core.plotting import style
from vitreus.core.plotting.figure import Figure
from vitreus.core.shown_units import bare_amount, shown_unit
from vitreus.core.wording import capitalised, spaced
from vitreus.policy.decision import model
from vitreus.policy.decision.inputs.terms import Terms
from vitreus.policy.decision.model import Payoffs

_MOST_STATES, _LEAVES = 32, 24
_MOST_PANELS = 9


def of_decision(payoffs: Payoffs, terms: Terms) -> dict[str, Figure]:
    figures = {}
    if payoffs.probabilities and len(payoffs.states) <= _MOST_STATES:
        shown = max(_LEAVES // len(payoffs.states), 2)
        cut = f" Only the best {shown} actions are shown." * (shown < len(payoffs.actions))
        caption = (
            f"The decision tree: each action with its expected {terms.payoff}, then each uncertainty's states and "
            f"their probabilities.{cut}{terms.key}"
        )
        figures["tree"] = Figure(caption, partial(_tree, payoffs, terms, shown))
    if len(payoffs.states) > 1:
        caption = (
            f"Each action's expected {terms.payoff} as one state's probability changes. Coloured actions are the best "
            "somewhere, and the dashed line is the probability that was given."
            f"{terms.key}"
        )
        figures["switching"] = Figure(caption, partial(_switching, payoffs, terms))
    return figures


def _tree(payoffs: Payoffs, terms: Terms, most: int) -> Any:
    means = model.expected(payoffs.values, payoffs.chances)
    shown, depth = np.sort(np.argsort(-means, kind="stable")[:most]), len(payoffs.chances)
    leaves = len(shown) * len(payoffs.states)
    figure, [axes] = style.panels(height=max(0.2 * leaves, 0.4 * len(shown), 1.5))
    uncertainties = list(payoffs.probabilities.values())

    def branch(level: int, origin: float, top: float, values: Any, label: str, colour: str) -> None:
        middle = top + (values.size - 1) / 2
        axes.plot([level, level + 0.2, level + 1], [origin, middle, middle], color=colour, linewidth=1, zorder=1)
        axes.annotate(label, (level + 0.22, middle), (0, 2), textcoords="offset points", fontsize=8)
        if level == depth:
            axes.text(level + 1.04, middle, bare_amount(float(values), terms.heading), va="center", fontsize=8)
            return
        axes.plot(level + 1, middle, "o", color=colour, markerfacecolor="white", markersize=6)
        for index, (state, chance) in enumerate(uncertainties[level].items()):
            own = np.asarray(values[index])
            label = f"{style.short(spaced(state), 16)} ({100 * chance:.3g}%)"
            branch(level + 1, middle, top + index * own.size, own, label, colour)

    for row, action in enumerate(shown):
        best = means[action] == means.max()
        name, mean = style.short(terms.labels[payoffs.actions[action]], 20), bare_amount(means[action], terms.heading)
        label = f"{name}{', best' * bool(best)}\nexpected: {mean}"
        branch(
            0,
            (leaves - 1) / 2,
            row * len(payoffs.states),
            payoffs.values[action],
            label,
            style.BLUE if best else "#B0B0B0",
        )
    axes.plot(0, (leaves - 1) / 2, "s", color="black", markersize=8)
    headings = ["Action", *(style.short(spaced(name), 20) for name in payoffs.probabilities)]
    headings.append(f"{style.short(terms.payoff, 22)}\n({style.short(shown_unit(terms.heading).name, 24)})")
    for place, heading in zip([*np.arange(depth + 1) + 0.22, depth + 1.04], headings, strict=True):
        axes.text(place, -1.2, capitalised(heading), fontweight="bold", fontsize=8.5)
    axes.set(xlim=(-0.05, depth + 1.75), ylim=(leaves - 0.5, -2))
    axes.axis("off")
    return figure


def _switching(payoffs: Payoffs, terms: Terms) -> Any:
    views = [
        (
            f"Probability of {style.short(spaced(name))} '{style.short(spaced(state))}'",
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
            name = style.short(terms.labels[payoffs.actions[action]])
            axes.plot([0, 1], line, label=name, markersize=4, **style.series_style(index))
        axes.axvline(chance, color=style.GREY, linestyle="--", linewidth=1)
        axes.set_xlabel(label)
        style.as_percent(axes.xaxis)
        style.plain_numbers(axes.yaxis)
    figure.supylabel(f"Expected {terms.payoff}\n({terms.heading})")
    style.legend_above(figure, *panels, columns=6)
    return figure
