"""Turning a finished figure's metric axes into US ones. The data stay as drawn, and the ticks are chosen afresh."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, Locator, LogLocator, MaxNLocator, NullLocator

from vitreus.core.shown_units import US, ShownUnit

_UNIT = re.compile(rf"\(({'|'.join(US)})\)$")


class _RoundIn(Locator):
    """Ticks at numbers that are round in another unit."""

    def __init__(self, unit: ShownUnit, *, log: bool) -> None:
        self._unit, self._log = unit, log

    def __call__(self) -> Any:
        axis: Any = self.axis
        low, high = sorted(self._unit.of(end) for end in axis.get_view_interval())
        usual = (
            LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,))
            if self._log
            else MaxNLocator(max(min(axis.get_tick_space(), 8), 2), steps=[1, 2, 5, 10])
        )
        return [self._unit.back(tick) for tick in usual.tick_values(low, high)]


def to_us_axes(figure: Figure) -> None:
    """An axis is known by the unit that ends its label. One with no label has the figure's, or its neighbours'."""
    for name, whole, relabel in (
        ("xaxis", figure.get_supxlabel(), figure.supxlabel),
        ("yaxis", figure.get_supylabel(), figure.supylabel),
    ):
        axes = [getattr(panel, name) for panel in figure.axes]
        own = {axis.get_label_text() for axis in axes} - {""}
        shared = whole or (next(iter(own)) if len(own) == 1 else "")
        for label in {*own, whole}:
            alike = [axis for axis in axes if (axis.get_label_text() or shared) == label]
            if _converted(alike, label) and label == whole:
                relabel(_in_us(label))


def _converted(axes: Sequence[Any], label: str) -> bool:
    # Ticks that are names cannot be converted, so their label stays true by staying metric.
    if not (found := _UNIT.search(label)) or any(isinstance(axis.get_major_locator(), FixedLocator) for axis in axes):
        return False
    unit = US[found[1]]
    for axis in axes:
        axis.set_major_locator(_RoundIn(unit, log=axis.get_scale() == "log"))
        axis.set_minor_locator(NullLocator())
        axis.set_major_formatter(lambda value, _: f"{round(unit.of(value), 9) + 0.0:,.10g}")
        axis.label.set_text(_in_us(axis.get_label_text()))
    return True


def _in_us(label: str) -> str:
    return _UNIT.sub(lambda found: f"({US[found[1]].name})", label)
