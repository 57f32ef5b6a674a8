"""The notes that a size class is empty."""

from __future__ import annotations

from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row
from vitreus.core.shown_units import amount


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
