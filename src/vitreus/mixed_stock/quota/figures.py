"""The figures of `quota`."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from vitreus.core.plotting import style
from vitreus.core.plotting.figure import Figure
from vitreus.core.results.estimates import pick
from vitreus.core.wording import percent
from vitreus.mixed_stock.quota.findings.presentation import SCHEME_NAMES
from vitreus.mixed_stock.quota.model.rules import SCHEMES, Rules

if TYPE_CHECKING:
    import matplotlib.figure


def of_quotas(estimates: pd.DataFrame, rules: Rules) -> dict[str, Figure]:
    return {
        "risk": Figure(
            "What each spawning population loses to spearing and angling under each set of quotas: the average, "
            "the range of 95% of outcomes, and at the right the chance of passing the limit.",
            partial(_risk, estimates, rules),
        ),
        "quotas": Figure("Each lake's angling quota under the three ways of setting it.", partial(_quotas, estimates)),
    }


def _risk(estimates: pd.DataFrame, rules: Rules) -> matplotlib.figure.Figure:
    sites = list(pick(estimates, "safe_risk")["site"])
    figure, [axes] = style.panels(height=0.8 + 0.55 * len(sites))
    series = {label: style.interval(pick(estimates, f"{name}_exploitation")) for name, label in SCHEME_NAMES.items()}
    positions = style.intervals_by_row(axes, sites, series)
    beside = axes.get_yaxis_transform()
    for name, rows, colour in zip(SCHEME_NAMES, positions, style.COLOURS, strict=False):
        for row, risk in zip(rows, pick(estimates, f"{name}_risk")["estimate"], strict=True):
            axes.text(1.01, row, "■", transform=beside, va="center", color=colour, size=7)
            axes.text(1.03, row, percent(risk), transform=beside, va="center", size=8.5)
    axes.text(1.01, -0.55, "Risk", transform=beside, va="bottom", weight="bold")
    axes.axvline(rules.limit, color=style.LIMIT, linestyle="--", label=f"Limit, {percent(rules.limit)}")
    axes.set(xlabel="Share of the spawning population harvested", xlim=(0, None))
    style.as_percent(axes.xaxis)
    style.legend_above(figure, axes)
    return figure


def _quotas(estimates: pd.DataFrame) -> matplotlib.figure.Figure:
    sites = list(pick(estimates, "safe_quota")["site"])
    figure, [axes] = style.panels(height=0.8 + 0.55 * len(sites))
    for index, (name, parameter) in enumerate(SCHEMES.items()):
        fish = np.floor(pick(estimates, parameter)["estimate"] + 1e-6)
        bars = axes.barh(np.arange(len(sites)) + 0.27 * (index - 1), fish, height=0.25, label=SCHEME_NAMES[name])
        axes.bar_label(bars, fmt="{:,.0f}", padding=3, size=8.5)
    style.label_rows(axes, sites)
    axes.set(xlabel="Angling quota (fish)")
    axes.margins(x=0.08)
    style.plain_numbers(axes.xaxis)
    style.legend_above(figure, axes)
    return figure
