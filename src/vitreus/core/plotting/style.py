"""The look that all figures share, and their common pieces. Matplotlib is loaded only to draw."""

from __future__ import annotations

import math
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000")
BLUE, ORANGE, GREEN = COLOURS[:3]
LIMIT, GREY = "#D55E00", "#7F7F7F"
MARKERS = "osD^vPX"
WIDTH = 8.0
_LEGEND_LETTERS = 105

_STYLE: dict[str, Any] = {
    "axes.prop_cycle": f"cycler(color={list(COLOURS)})".replace("#", ""),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "figure.labelsize": 10,
    "font.size": 9.5,
    "grid.color": "#E5E5E5",
    "legend.frameon": False,
    "savefig.dpi": 150,
    "svg.fonttype": "none",  # Words stay words, to edit.
    "svg.hashsalt": "vitreus",
    "text.parse_math": False,  # A `$` in a site's name is a dollar sign.
}


@contextmanager
def styled() -> Iterator[None]:
    import matplotlib.style

    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def panels(count: int = 1, *, columns: int = 3, height: float = 2.2, **shared: Any) -> tuple[Figure, list[Axes]]:
    """A figure of report width with `count` panels, each row `height` inches tall."""
    from matplotlib.figure import Figure

    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(WIDTH, min(rows * height + 0.6, 40)), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).flat)
    for index in range(count, len(axes)):
        axes[index].remove()
        axes[index - columns].xaxis.set_tick_params(labelbottom=True)
    return figure, axes[:count]


def series_style(index: int) -> dict[str, Any]:
    """A colour and a marker, so that series differ in black and white too."""
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[(index + index // 7) % len(MARKERS)]}


def legend_above(figure: Figure, *panels: Axes, columns: int = 4) -> None:
    """One legend for the panels, if they have more than one series."""
    entries: dict[str, Any] = {}
    for axes in panels:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
        # Matplotlib hides labels that begin with an underscore, and a site's name may.
        entries |= {
            str(line.get_label()): line for line in axes.lines if re.match("_(?!child|nolegend)", str(line.get_label()))
        }
    if len(entries) > 1:
        fitting = max(_LEGEND_LETTERS // (max(map(len, entries)) + 5), 1)
        figure.legend(
            list(entries.values()), list(entries), loc="outside upper center", ncols=min(len(entries), columns, fitting)
        )


def short(label: object, most: int = 28) -> str:
    text = str(label)
    return text if len(text) <= most else text[: most - 1] + "…"


def label_rows(axes: Axes, labels: Sequence[object], most: int = 40) -> None:
    """Name the rows of a horizontal plot, the first at the top."""
    axes.set_yticks(range(len(labels)), [short(label, most) for label in labels])
    axes.set_ylim(len(labels) - 0.5, -0.5)
    axes.grid(axis="x")


def intervals_by_row(
    axes: Axes, labels: Sequence[object], series: Mapping[str, tuple[ArrayLike, ArrayLike, ArrayLike]]
) -> list[Any]:
    """A point and a line for each label in each series of (estimate, lower, upper). Returns their heights."""
    step, heights = min(0.26, 0.78 / len(series)), []
    for index, (name, (estimate, lower, upper)) in enumerate(series.items()):
        rows = np.arange(len(labels)) + step * (index - (len(series) - 1) / 2)
        style = series_style(index)
        axes.hlines(rows, lower, upper, color=style["color"], linewidth=1.6)
        axes.plot(estimate, rows, linestyle="none", markersize=5, label=name, **style)
        heights.append(rows)
    label_rows(axes, labels)
    return heights


def interval(rows: Any) -> tuple[Any, Any, Any]:
    """The estimate, lower and upper columns of some rows of estimates."""
    return rows["estimate"], rows["lower"], rows["upper"]


def as_percent(axis: Any) -> None:
    axis.set_major_formatter(lambda share, _: f"{100 * share:g}%")


def cloud(axes: Axes, x: Any, y: Any, colour: str = GREY) -> None:
    """Each fish as a faint point. Of very many, an even sample is drawn."""
    step = 1 + len(x) // 20_000
    alpha = float(np.clip(8 / np.sqrt(max(len(x), 1) / step), 0.12, 0.7))
    axes.plot(x[::step], y[::step], "o", color=colour, alpha=alpha, markersize=3, markeredgewidth=0, rasterized=True)


def curve_with_band(axes: Axes, x: Any, band: Sequence[Any], **line: Any) -> None:
    """A line of estimates, shaded from lower to upper."""
    [drawn] = axes.plot(x, band[0], **line)
    axes.fill_between(x, band[1], band[2], color=drawn.get_color(), alpha=0.22, linewidth=0)


def estimates_along(axes: Axes, x: Any, records: Sequence[Mapping[str, Any]], **marks: Any) -> None:
    """Rows of estimates as points, each with its interval upright."""
    estimate, lower, upper = (np.array([row[end] for row in records]) for end in ("estimate", "lower", "upper"))
    marks.setdefault("marker", "o")
    [drawn] = axes.plot(x, estimate, linestyle="none", markersize=4, **marks)
    axes.vlines(x, lower, np.where(np.isinf(upper), np.nan, upper), color=drawn.get_color(), linewidth=1.4)


def whole_ticks(axes: Axes) -> None:
    """Years, ages and occasions are whole numbers."""
    axes.locator_params(axis="x", integer=True, min_n_ticks=1, nbins="auto")


def log_scale(axes: Axes) -> None:
    """A logarithmic y axis with plain numbers."""
    from matplotlib.ticker import LogLocator

    axes.set_yscale("log")
    low, high = axes.get_ylim()
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
    axes.yaxis.set_major_formatter("{x:,g}")
    axes.yaxis.set_minor_formatter("")


def plain_numbers(axis: Any) -> None:
    """Ticks that carry their own size, as 2.5M or 3e-07, with no factor in the corner."""

    def shown(value: float, _: object) -> str:
        return f"{value / 1e6:g}M" if abs(value) >= 1e6 else f"{value:,g}"

    axis.set_major_formatter(shown)
