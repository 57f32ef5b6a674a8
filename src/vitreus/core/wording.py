"""Numbers and lists as they read in a sentence."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

_INITIALS = ("asap", "cpue", "psd", "sd", "se", "spr", "ssb")


def percent(share: float) -> str:
    """A whole percent, with one decimal where small values would otherwise blur."""
    if 0 < abs(share) < 0.0005:
        return "under 0.1%"
    if 0 < abs(share) < 0.0995 or 0.995 <= share < 1:
        return f"{100 * share:.1f}".removesuffix(".0") + "%"
    return f"{100 * share:.0f}%"


def with_interval(row: Any, show: Callable[[float], str]) -> str:
    """A row of estimates, as '12 (95% interval 9 to 16)'."""
    estimate, lower, upper = row["estimate"], row["lower"], row["upper"]
    if math.isnan(lower) or math.isnan(upper):
        return show(estimate)
    ends = f"{show(lower)} and up" if math.isinf(upper) else f"{show(lower)} to {show(upper)}"
    return f"{show(estimate)} (95% interval {ends})"


def counted(number: float, noun: str, plural: str | None = None) -> str:
    """'1 row', '1,204 rows'."""
    return f"{number:,.0f} {noun if round(number) == 1 else plural or noun + 's'}"


def title_of(name: str) -> str:
    """'Catch curve', from `catch_curve`."""
    return capitalised(" ".join(word.upper() if word in _INITIALS else word for word in name.split("_")))


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def in_mid_sentence(words: str) -> str:
    """'mean length', from 'Mean length'. Initials such as PSD keep their capitals."""
    return words[:1].lower() + words[1:] if words[1:2].islower() else words


def listed(items: Iterable[object], most: int = 8, last: str = "and") -> str:
    """'a, b and c', cut short after `most` items."""
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return " ".join(words) if len(words) < 2 else f"{', '.join(words[:-1])} {last} {words[-1]}"


def group_in_words(key: Mapping[str, Any]) -> str:
    """'Burt Lake, females, 2021'. A number that is no year needs its column's name, as in 'net 12'."""

    def words(name: str, value: Any) -> str:
        if isinstance(value, str):
            return f"{value}s" if value in ("female", "male") else value
        is_year = isinstance(value, int) and 1800 < value < 2200
        return str(value) if is_year else f"{name.replace('_', ' ')} {value}"

    return ", ".join(words(name, value) for name, value in key.items() if value is not None)
