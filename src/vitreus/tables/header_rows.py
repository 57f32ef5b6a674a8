"""Which rows at the top of a grid are its header, and what they say together."""

from __future__ import annotations

import re

from vitreus.core.units import UNITS, find_unit
from vitreus.tables.grid import is_missing
from vitreus.tables.headers import Vocabulary, key

_AGE_HEADINGS = ("age", "ages", "ageclass", "agegroup", "ageyears", "catchatage", "numberatage")
_AGE = re.compile(r"\d{1,2}\+?")
NUMBER = re.compile(r"[-+]?[\d.,]+")


def find_header(head: list[list[str]], vocabulary: Vocabulary) -> tuple[int, int, list[str]]:
    """The header's first and last row, and its text."""

    def score(row: list[str]) -> tuple[int, int]:
        known = vocabulary.count(row)
        return known, sum(bool(cell) and (known > 0 or not NUMBER.fullmatch(cell)) for cell in row)

    best = max(range(len(head)), key=lambda index: score(head[index]))
    first, last, headers = best, best, head[best]
    for top in (best - 1, best):
        if top >= 0 and top + 1 < len(head):
            joined = _joined(head[top], head[top + 1], vocabulary)
            units = top == best and _is_units(head[top + 1])
            if units or _says_more(joined, headers, head[top + 1], vocabulary):
                first, last, headers = top, top + 1, joined
    return first, last, headers


def _is_units(row: list[str]) -> bool:
    """A row such as `mm, g` under the names. `M` and `F` alone are sexes."""
    words = [cell.strip("()[]") for cell in row if not is_missing(cell)]
    units = [word for word in words if any(find_unit(quantity, word) for quantity in UNITS if quantity != "effort")]
    plain = all(word in units or key(word) in ("y", "yr", "yrs", "years", "n", "mf") for word in words)
    return plain and any(word.upper() not in ("M", "F", "C") for word in units)


def _joined(upper: list[str], lower: list[str], vocabulary: Vocabulary) -> list[str]:
    """Two header rows as one, a heading that is merged across holding for each column under it."""
    if _is_units(lower):
        return [f"{a} ({b.strip('()[]')})" if a and not is_missing(b) else a for a, b in zip(upper, lower, strict=True)]
    headers, heading = [], ""
    for above, below in zip(upper, lower, strict=True):
        heading, below = above or heading, "" if is_missing(below) else below
        if key(heading) in _AGE_HEADINGS and _AGE.fullmatch(below):
            headers.append(f"Age {below}")
            continue
        forms = [f"{heading} {below}", f"{below} {heading}"] if heading and below else []
        headers.append(next((form for form in forms if vocabulary.count([form])), below or above))
    return headers


def _says_more(joined: list[str], headers: list[str], lower: list[str], vocabulary: Vocabulary) -> bool:
    """Whether two rows make a better header than one. A row with numbers is data, unless they are years."""
    ages = [
        int(cell.rstrip("+"))
        for cell, both in zip(lower, joined, strict=True)
        if both == f"Age {cell}" and _AGE.fullmatch(cell)
    ]
    if len(ages) > 2 and ages == list(range(ages[0], ages[0] + len(ages))):
        return True
    numbers = [cell for cell in lower if NUMBER.fullmatch(cell)]
    phrases = any(below and below in both != below for both, below in zip(joined, lower, strict=True))
    return all(len(cell) == 4 for cell in numbers) and vocabulary.count(joined) + phrases > vocabulary.count(headers)
