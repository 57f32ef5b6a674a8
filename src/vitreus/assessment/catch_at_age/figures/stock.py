"""The figures of an assessed stock."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from vitreus.assessment.catch_at_age.model.reference_points import POINT_NAMES
from vitreus.core.plotting import style
from vitreus.core.plotting.figure import Figure
from vitreus.core.results.estimates import pick
from vitreus.core.results.presentation import Presentation
from vitreus.core.wording import capitalised, spaced

if TYPE_CHECKING:
    import matplotlib.figure
    from matplotlib.axes import Axes

SERIES = ("ssb", "abundance", "recruitment", "total_fishing_mortality")


def of_stock(
    estimates: pd.DataFrame, tables: Mapping[str, pd.DataFrame], ages: range, words: Presentation
) -> dict[str, Figure]:
    figures = {
        "stock": Figure("The stock and its fishing mortality, with 95% intervals.", partial(_stock, estimates, words)),
        "exploitation": Figure(
            "The share of the stock that each fleet takes, with 95% intervals.",
            partial(_by_fleet, pick(estimates, "exploitation"), "Share taken in the year", percents=True),
        ),
        "selectivity": Figure(
            "How fully each age is caught (selectivity), with 95% intervals."
            + _years_shown(pick(estimates, "selectivity"), len(pick(estimates, "ssb"))),
            partial(_selectivity, pick(estimates, "selectivity"), tables["fleets_at_age"], ages),
        ),
    }
    catchability = pick(estimates, "catchability")
    varying = catchability[catchability.groupby("fleet")["estimate"].transform("nunique") > 1]
    if len(varying):
        figures["catchability"] = Figure(
            "Catchability, where it varies, with 95% intervals: F for each unit of effort, or index for each unit of "
            "abundance.",
            partial(_by_fleet, varying, "Catchability"),
        )
    if len(multipliers := pick(estimates, "catch_multiplier")):
        figures["unreported"] = Figure(
            "The true catch as a multiple of that recorded, with 95% intervals.", partial(_unreported, multipliers)
        )
    if "per_recruit" in tables:
        figures["reference_points"] = Figure(
            "Yield and spawning biomass per recruit, with the reference points and the last year's fishing mortality.",
            partial(_per_recruit, estimates, tables["per_recruit"], words),
        )
    return figures


def _years_shown(selectivity: pd.DataFrame, years: int) -> str:
    if (selectivity.groupby("fleet")["year"].nunique() == years).any():
        return " Where it changes every year, four years are shown."
    blocks = " A year is a block's first; thin lines are earlier years of a curve that follows length."
    return blocks * bool(selectivity["year"].notna().any())


def axis_label(words: Presentation, name: str, table: str = "") -> str:
    """It ends in its unit, by which the axis is converted to US units."""
    label = words.label(name, table)
    gap = " " if len(label.words + label.unit) < 24 else "\n"
    return f"{label.words}{gap}({label.unit})"


def fleet_panels(
    table: pd.DataFrame, x: str, y: str, height: float = 1.9
) -> tuple[matplotlib.figure.Figure, Iterator[tuple[Axes, pd.DataFrame]]]:
    """A panel for each fleet or survey, with its rows."""
    groups = list(table.groupby("fleet", sort=False))
    figure, panels = style.panels(len(groups), columns=2 if len(groups) in (2, 4) else 3, height=height)
    for axes, (name, _) in zip(panels, groups, strict=True):
        axes.set_title(style.short(capitalised(spaced(name))))
        axes.locator_params(axis="x", integer=True, nbins=5, steps=[1, 2, 5, 10])
    figure.supxlabel(x)
    figure.supylabel(y)
    return figure, zip(panels, (rows for _, rows in groups), strict=True)


def _series(axes: Axes, rows: pd.DataFrame) -> None:
    style.curve_with_band(axes, rows["year"].to_numpy(int), style.interval(rows))
    # One vague year's interval should not flatten the rest.
    axes.set_ylim(0, 1.05 * min(rows[["estimate", "upper"]].max().max(), 2 * rows["estimate"].max()) or 1)


def _stock(estimates: pd.DataFrame, words: Presentation) -> matplotlib.figure.Figure:
    figure, panels = style.panels(4, columns=2, height=2, sharex=True)
    for axes, name in zip(panels, SERIES, strict=True):
        _series(axes, pick(estimates, name))
        axes.set_ylabel(axis_label(words, name))
        style.plain_numbers(axes.yaxis)
        style.whole_ticks(axes)
    for mark in pick(estimates, "f40")["estimate"].dropna():
        panels[-1].axhline(mark, color=style.LIMIT, linestyle="--", label="F40%")
        panels[-1].set_ylim(top=max(panels[-1].get_ylim()[1], 1.1 * mark))
        panels[-1].legend()
    figure.supxlabel("Year")
    return figure


def _by_fleet(table: pd.DataFrame, name: str, *, percents: bool = False) -> matplotlib.figure.Figure:
    figure, panels = fleet_panels(table, "Year", name)
    for axes, rows in panels:
        _series(axes, rows)
        (style.as_percent if percents else style.plain_numbers)(axes.yaxis)
    return figure


def _unreported(table: pd.DataFrame) -> matplotlib.figure.Figure:
    figure, panels = fleet_panels(table, "Year", "True catch / record")
    for axes, rows in panels:
        axes.axhline(1, color=style.GREY, linewidth=0.8)
        axes.vlines(rows["year"], rows["lower"], rows["upper"], color=style.BLUE)
        axes.plot(rows["year"], rows["estimate"], "o", color=style.BLUE)
        axes.set_ylim(0, None)
    return figure


def _selectivity(table: pd.DataFrame, every: pd.DataFrame, ages: range) -> matplotlib.figure.Figure:
    figure, panels = fleet_panels(table, "Age (years)", "Selectivity")
    for axes, rows in panels:
        blocks = list(rows.groupby("year", dropna=False))
        if len(blocks) == every["year"].nunique():  # It changes every year.
            blocks = [blocks[at] for at in np.linspace(0, len(blocks) - 1, 4).round().astype(int)]
        for year, block in blocks:
            style.curve_with_band(axes, ages, style.interval(block), label=str(year))
        if len(blocks) > 1:
            axes.legend(fontsize=7)
        elif rows["year"].notna().all():
            yearly = every["selectivity"][every["fleet"] == rows["fleet"].iloc[0]].to_numpy().reshape(-1, len(ages))
            axes.plot(ages, yearly[:: 1 + len(yearly) // 10].T, color=style.GREY, linewidth=0.5, zorder=1)
        axes.set_ylim(0, 1.25)
    return figure


def _per_recruit(estimates: pd.DataFrame, table: pd.DataFrame, words: Presentation) -> matplotlib.figure.Figure:
    figure, panels = style.panels(2, height=2.6)
    levels = table["fishing_mortality"]
    for axes, column, name in zip(
        panels,
        ("yield_per_recruit", "spr"),
        (axis_label(words, "yield_per_recruit"), "Spawning biomass per recruit,\nas a share of unfished"),
        strict=True,
    ):
        axes.plot(levels, table[column], color="black")
        for index, (parameter, label) in enumerate(POINT_NAMES.items()):
            if (mark := pick(estimates, parameter)["estimate"].iloc[0]) <= levels.max():
                axes.plot(
                    mark,
                    np.interp(mark, levels, table[column]),
                    linestyle="none",
                    label=label,
                    **style.series_style(index),
                )
        axes.axvline(
            pick(estimates, "total_fishing_mortality")["estimate"].iloc[-1],
            color=style.LIMIT,
            linestyle="--",
            label="Last year",
        )
        axes.set(xlabel="Fishing mortality (per year)", ylabel=name, xlim=(0, None), ylim=(0, None))
    style.as_percent(panels[1].yaxis)
    style.legend_above(figure, panels[0], columns=5)
    return figure
