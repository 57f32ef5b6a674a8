"""One lake's catch rates, with a panel for each gear."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from vitreus.core.plotting import style

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_GEARS, _MOST_LINES, _MOST_ROWS = 6, 7, 12


def draw(rates: Sequence[Any], titles: Mapping[str, str], units: Mapping[str, str]) -> Figure:
    """`titles` has the species, the commonest first."""
    caught = Counter(row["gear"] for row in rates if row["estimate"])
    gears = sorted(gear for gear, _ in caught.most_common(_MOST_GEARS))
    years = sorted({row["year"] for row in rates})
    species = list(titles)[: _MOST_LINES if years[1:] else _MOST_ROWS]
    height = 2.1 if years[1:] else 0.4 + 0.2 * len(species)
    figure, panels = style.panels(len(gears), columns=2 if len(gears) == 4 else 3, height=height, sharey=not years[1:])
    for axes, gear in zip(panels, gears, strict=True):
        own = pd.DataFrame([row for row in rates if row["gear"] == gear])
        axes.set_title(style.short(gear))
        if not years[1:]:
            rows = own.set_index("species").reindex(species)
            style.intervals_by_row(axes, [titles[each] for each in species], {"": style.interval(rows)})
            axes.set(xlabel=f"Fish per {units[gear]}", xlim=(0, _top(rows)))
            continue
        for index, name in enumerate(species):
            if (rows := own[own["species"] == name])["estimate"].any():
                look, at = style.series_style(index), rows["year"] + 0.3 * ((index + 0.5) / len(species) - 0.5)
                axes.plot(at, rows["estimate"], label=titles[name], markersize=4, linewidth=1.2, **look)
                axes.vlines(at, rows["lower"], rows["upper"], color=look["color"], linewidth=0.9)
        axes.set(ylabel=f"Fish per {units[gear]}", ylim=(0, _top(own[own["species"].isin(species)])))
        axes.set_xlim(years[0] - 0.4, years[-1] + 0.4)
        axes.locator_params(axis="x", integer=True, nbins=4)
    style.legend_above(figure, *panels, columns=5)
    return figure


def _top(rows: pd.DataFrame) -> float:
    """An interval from two sets can be a hundred times its estimate, and runs off the edge."""
    most = float(rows["estimate"].max())
    return 1.06 * min(max(float(rows["upper"].fillna(0).max()), most), 3 * most) if most > 0 else 1
