"""Rounding a number to what it can bear."""

from __future__ import annotations

import math


def _first_place(size: float) -> int:
    """The decimal place of the first digit: 1 for 0.45, and −2 for 450."""
    return -math.floor(math.log10(size))


def places(estimate: float, lower: float = math.nan, upper: float = math.nan) -> int:
    """The decimal places to show, negative for tens and up: three significant figures, or two if it is unsure."""
    width = upper - lower if math.isfinite(upper - lower) else 0.0
    size = max(abs(estimate) if math.isfinite(estimate) else 0.0, width / 4)
    if size < 1e-12:
        return 0
    two = _first_place(size) + 1
    if width <= 1e-9 * size:
        return two + 1
    # The ends of a narrow interval must still differ.
    return max(two, min(_first_place(width / 5), two + 1), min(_first_place(width), two + 3))


def written(value: float, decimals: int) -> str:
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if abs(value) >= 1e15 or (decimals > 6 and value):
        return f"{value:.2e}"
    return f"{round(value, decimals) + 0.0:,.{min(max(decimals, 0), 6)}f}"


def rounded(value: float) -> str:
    """Three significant figures, with no zeros after the last decimal: 940,000, 15.2 or 0.45."""
    text = written(value, places(value))
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text
