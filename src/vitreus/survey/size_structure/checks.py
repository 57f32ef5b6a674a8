"""The notes that a size class is empty, or is one that the nets miss."""

from __future__ import annotations

from collections.abc import Sequence

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row
from vitreus.core.shown_units import amount
from vitreus.survey.linked_nets import span_of
from vitreus.survey.retention import Retention


def warn_of_no_stock_fish(stock_length: float, notes: Notes) -> None:
    notes.warn(
        "no_stock_fish",
        f"No fish is of stock size ({amount(stock_length, 'mm')}), so there is no PSD. Check the units and the "
        "species.",
    )


def check_quality_fish(quality: int, stock: int, psd_q: Row, notes: Notes) -> None:
    if not quality:
        notes.inform(
            "no_quality_fish",
            f"No fish is of quality size, against {stock:,} of stock size, so PSD is 0. The interval shows that it "
            f"could be as high as {psd_q['upper']:.0f}; a larger sample would narrow it.",
        )


def check_classes_retained(retention: Retention, classes: Sequence[float], lengths: Floats, notes: Notes) -> None:
    """Fish that the nets never catch leave no stray ones to show that they were missed."""
    if not classes or lengths.max() < classes[0] or notes.has("retention_floor"):
        return
    shortest, longest = retention.span
    if shortest > 1.05 * classes[0] or longest < classes[1]:
        missed, way = ("the smaller fish of stock size", "high") if longest >= classes[1] else ("quality fish", "low")
        notes.warn(
            "retention_floor",
            f"The nets catch fish of {span_of(retention)}, and so miss {missed}. PSD is then too {way}, whatever the "
            "weights. Fish a wider range of meshes.",
        )
