"""One species' figure: its lengths in each year, and then its condition, growth and mortality.

A report draws a dozen of these, so the panels are placed by hand. Matplotlib's own layout would double the time.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from vitreus.biology.growth import length_at_age
from vitreus.core.plotting import style
from vitreus.core.shown_units import shown_unit
from vitreus.core.wording import listed
from vitreus.survey.condition.model import relative_weights, standard_weights
from vitreus.survey.species_standards import Standards

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# In inches.
_LEFT, _RIGHT, _TOP, _UNDER_BARS, _PANEL, _BETWEEN = 0.6, 0.08, 0.24, 0.78, 1.25, 0.62
_BIN_WIDTHS = {"mm": (2, 5, 10, 20, 25, 50, 100), "in": (0.1, 0.25, 0.5, 1, 2, 4)}
_MOST_BINS = 32


class Species(NamedTuple):
    fish: Mapping[str, Any]
    standards: Standards
    gears: Sequence[str]
    years: Sequence[int]
    estimates: Sequence[Any]
    ages: Sequence[Any]

    def latest(self, parameter: str, gear: str = "") -> list[Any]:
        """A parameter's rows in the last year that has any."""
        rows = [row for row in self.estimates if row["parameter"] == parameter and row["gear"] == gear]
        return [row for row in rows if row["year"] == rows[-1]["year"]]


def _panels(species: Species) -> dict[str, Callable[[Axes, Species], None]]:
    every = {
        "relative weight by size class": (_condition, species.latest("relative_weight", species.gears[0])),
        "length at age": (_growth, species.latest("mean_length_at_age")),
        "the catch at each age": (_mortality, species.ages),
    }
    return {words: draw for words, (draw, rows) in every.items() if rows}


def caption(title: str, species: Species) -> str:
    marks = " The dotted lines mark stock, quality, preferred, memorable and trophy lengths." * bool(
        species.standards.lengths
    )
    below = f" Below: {listed(_panels(species))}." * bool(_panels(species))
    fitted = " Mortality is from the filled points." * any(row["used"] for row in species.ages)
    return f"{title}: the lengths of the catch.{marks}{below}{fitted}"


def draw(species: Species) -> Figure:
    from matplotlib.figure import Figure

    below, rows = list(_panels(species).values()), len(species.gears)
    bars = 0.72 if rows > 1 else 1.15
    height = rows * (bars + _TOP) + (_UNDER_BARS + _PANEL) * bool(below) + 0.46
    figure = Figure(figsize=(style.WIDTH, height))

    def place(left: float, top: float, width: float, tall: float) -> Axes:
        axes = figure.add_axes((left / style.WIDTH, 1 - (top + tall) / height, width / style.WIDTH, tall / height))
        axes.tick_params(labelsize=8.5, length=2.5, pad=2)
        return axes

    room, across = style.WIDTH - _LEFT - _RIGHT, len(species.years)
    width = (room - 0.16 * (across - 1)) / across
    grid = [
        [place(_LEFT + column * (width + 0.16), _TOP + row * (bars + _TOP), width, bars) for column in range(across)]
        for row in range(rows)
    ]
    _length_frequencies(grid, species)
    bottom = rows * (bars + _TOP)
    figure.text(0.5 + _LEFT / 16, 1 - (bottom + 0.36) / height, f"Length ({shown_unit('mm').name})", ha="center")
    figure.text(0.012, 1 - (bottom + _TOP) / 2 / height, "Percent of fish", rotation=90, va="center")
    width = min((room - _BETWEEN * (len(below) - 1)) / max(len(below), 1), 3.4)
    for index, panel in enumerate(below):
        panel(place(_LEFT + index * (width + _BETWEEN), bottom + _UNDER_BARS, width, _PANEL), species)
    return figure


def _title(axes: Axes, text: str) -> None:
    axes.set_title(text, loc="left", fontsize=9, y=1, pad=3)


def _length_frequencies(grid: Sequence[Sequence[Axes]], species: Species) -> None:
    from matplotlib.ticker import MaxNLocator

    fish, unit = species.fish, shown_unit("mm")
    used = np.isfinite(fish["length"]) & fish["measured"]
    shown = used & np.isin(fish["gear"], species.gears) & np.isin(fish["year"], species.years)
    lengths = unit.of(fish["length"]).round(6)
    low, high = (end(lengths[shown if shown.any() else used]) for end in (np.min, np.max))
    # A bin finer than the measuring board would leave every other one empty.
    grain = np.diff(np.unique(lengths[used])).min(initial=np.inf)
    fitting = (each for each in _BIN_WIDTHS[unit.name] if high - low <= _MOST_BINS * each and each >= 0.99 * grain)
    width = next(fitting, max((high - low) / _MOST_BINS, _BIN_WIDTHS[unit.name][2]))
    edges = width * np.arange(np.floor(low / width), np.floor(high / width + 1e-9) + 2)
    limits = (edges[0] - width, edges[-1] + width)
    ticks = [
        at
        for at in MaxNLocator(max(10 // len(grid[0]), 4), steps=[1, 2, 5, 10]).tick_values(*limits)
        if limits[0] <= at <= limits[1]
    ]
    classes = [
        (letter, at)
        for letter, at in zip("SQPMT", unit.of(np.array(species.standards.lengths)), strict=False)
        if limits[0] < at < limits[1]
    ]
    bars = {}
    for gear, row in zip(species.gears, grid, strict=True):
        for year, axes in zip(species.years, row, strict=True):
            own = used & (fish["gear"] == gear) & (fish["year"] == year)
            counts = np.histogram(lengths[own] + 1e-9, edges, weights=fish["copies"][own])[0]
            bars[axes] = counts
            fished = any((each["gear"], each["year"]) == (gear, year) for each in species.estimates)
            name = ", ".join(filter(None, [style.short(gear, 60 // len(row)), str(year or "")]))
            _title(axes, f"{name}{': ' * bool(name)}{f'{counts.sum():,.0f} fish' if fished else 'no record'}")
    # A handful of fish would set the scale for all.
    tall = [100 * counts.max() / counts.sum() for counts in bars.values() if counts.sum() >= 10] or [100]
    top = 1.25 * max(tall)
    for axes, counts in bars.items():
        if counts.sum():
            axes.stairs(100 * counts / counts.sum(), edges, fill=True, color=style.BLUE)
        axes.vlines([at for _, at in classes], 0, top, color=style.GREY, linestyle=":", linewidth=0.9)
        first = any(axes is row[0] for row in grid)
        for letter, at in classes if axes is grid[0][0] or axes is grid[0][-1] else ():
            axes.text(at, top, f" {letter}", va="top", fontsize=8)
        axes.set_xticks(ticks if axes in grid[-1] else [])
        axes.set_yticks([at for at in MaxNLocator(3, steps=[1, 2, 5, 10]).tick_values(0, top) if at <= top] * first)
        axes.set(xlim=limits, ylim=(0, top))


def _few_ticks(axes: Axes) -> None:
    axes.locator_params(nbins=4, steps=[1, 2, 5, 10])


def _condition(axes: Axes, species: Species) -> None:
    fish, unit, standard = species.fish, shown_unit("mm"), species.standards.weight
    means = species.latest("relative_weight", species.gears[0])
    own = (fish["gear"] == species.gears[0]) & (fish["year"] == means[0]["year"]) & np.isfinite(fish["weight"])
    own &= fish["length"] >= standard["min_length"]
    lengths = fish["length"][own]
    relative = relative_weights(fish["weight"][own], standard_weights(lengths, standard))
    style.cloud(axes, unit.of(lengths), relative)
    axes.axhline(100, color=style.ORANGE, linestyle="--", linewidth=1)
    starts = [0, *species.standards.lengths, np.inf]
    names = ["substock", "stock", "quality", "preferred", "memorable", "trophy"]
    segments = []
    for row in [row for row in means if row["category"] != "all"] or means:
        at = names.index(row["category"]) if row["category"] in names else None
        ends = lengths if at is None else lengths[(lengths >= starts[at]) & (lengths < starts[at + 1])]
        low, high = unit.of(ends.min()), unit.of(ends.max())
        segments += [(low, row["estimate"]), (high, row["estimate"]), (np.nan, np.nan)]
        segments += [((low + high) / 2, row["lower"]), ((low + high) / 2, row["upper"]), (np.nan, np.nan)]
    axes.plot(*np.transpose(segments), color=style.BLUE, linewidth=1.8)
    low, high = np.quantile(relative, [0.01, 0.99])
    axes.set(xlabel=f"Length ({unit.name})", ylabel="Relative weight", ylim=(min(low, 100) - 8, max(high, 100) + 8))
    _title(axes, f"Condition{_in(means[0]['year'])}")
    _few_ticks(axes)


def _in(year: int) -> str:
    return f", {year}" * bool(year)


def _growth(axes: Axes, species: Species) -> None:
    fish, unit, means = species.fish, shown_unit("mm"), species.latest("mean_length_at_age")
    year = means[0]["year"]
    own = (fish["year"] == year) & np.isfinite(fish["age"]) & np.isfinite(fish["length"])
    style.cloud(axes, fish["age"][own], unit.of(fish["length"][own]))
    curve = {
        name: row["estimate"] for name in ("linf", "k", "t0") for row in species.latest(name) if row["year"] == year
    }
    if curve:
        ages = np.linspace(fish["age"][own].min(), fish["age"][own].max(), 40)
        axes.plot(ages, unit.of(length_at_age(ages, **curve)), color=style.BLUE, linewidth=1.2)
    axes.plot(
        [row["age"] for row in means], [unit.of(row["estimate"]) for row in means], "o", color=style.BLUE, markersize=4
    )
    axes.set(xlabel="Age (years)", ylabel=f"Length ({unit.name})", ylim=(0, 1.08 * unit.of(fish["length"][own].max())))
    _title(axes, f"Growth{_in(year)}")
    _few_ticks(axes)
    axes.locator_params(axis="x", integer=True)


def _mortality(axes: Axes, species: Species) -> None:
    from matplotlib.ticker import NullLocator

    year = species.ages[-1]["year"]
    ages, fish, used = (
        np.array([row[name] for row in species.ages if row["year"] == year]) for name in ("age", "fish", "used")
    )
    for chosen, fill in ((used, "black"), (~used, "white")):
        axes.plot(ages[chosen], np.log10(fish[chosen]), "o", color="black", mfc=fill, markersize=3.5)
    title = f"Ages{_in(year)}"
    for row in (row for row in species.latest("z") if row["year"] == year):
        decline = np.exp(-row["estimate"] * (ages[used] - ages[used][0]))
        axes.plot(ages[used], np.log10(decline * fish[used].sum() / decline.sum()), color=style.BLUE, linewidth=1.2)
        title = f"Mortality{_in(year)}: {1 - np.exp(-row['estimate']):.0%} a year"
    # Logarithms on a plain axis, since Matplotlib is slow to draw a logarithmic one.
    powers = np.arange(0, np.ceil(np.log10(fish.max())) + 0.1)
    axes.set_yticks(powers, [f"{10**power:,.0f}" for power in powers])
    axes.yaxis.set_minor_locator(NullLocator())
    axes.set(xlabel="Age (years)", ylabel="Fish", ylim=(-0.3, np.log10(fish.max()) + 0.3))
    axes.locator_params(axis="x", nbins=4, steps=[1, 2, 5, 10], integer=True)
    _title(axes, title)
