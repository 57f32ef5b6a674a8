"""Which rows at the top of a grid are its header, and what they say together."""

from __future__ import annotations

import re
from collections import defaultdict

from vitreus.core.units import UNITS, find_unit
from vitreus.tables.grid import Header, is_missing
from vitreus.tables.headers import Vocabulary, key
from vitreus.tables.instrument_headers import is_widths, plain_headers

_AGE_HEADINGS = ("age", "ages", "ageclass", "agegroup", "ageyears", "catchatage", "numberatage")
_AGE = re.compile(r"\d{1,2}\+?")
_FIGURE = re.compile(r"[-+<>~]?[.,]?\d")
_FIGURE_IN_UNIT = re.compile(r"1/[^\W\d].*")
NUMBER = re.compile(r"[-+]?[\d.,]+")


def find_header(head: list[list[str]], vocabulary: Vocabulary) -> tuple[int, int, list[str]]:
    """The header's first and last row, and its text."""

    def score(row: list[str]) -> tuple[int, int]:
        known = vocabulary.count(row)
        return known, sum(bool(cell) and (known > 0 or not NUMBER.fullmatch(cell)) for cell in row)

    best = max(range(len(head)), key=lambda index: score(head[index]))
    first, last, headers = best, best, _in_plain_words(head[best], vocabulary)
    below = head[best + 1 :]
    if below and is_widths(below[0]):
        return best, best + 1, headers
    names = best
    for top in (best - 1, best):
        if top >= 0 and top + 1 < len(head):
            if top == best and _is_units(below[0], below[1:]):
                last, headers = best + 1, _with_units(headers, below[0], below[1:], vocabulary)
            elif _says_more(
                joined := _joined(head[top], head[top + 1], vocabulary), headers, head[top + 1], vocabulary
            ):
                first, last, headers, names = top, top + 1, joined, top + 1
    return first, last, _told_apart(headers, head[names - 1], head[names]) if names else headers


def _in_plain_words(headers: list[str], vocabulary: Vocabulary) -> list[str]:
    """A logger's headers as we know them, but for any that the user has named or that would then be alike."""
    plain = plain_headers(headers)

    def is_better(old: str, new: str) -> bool:
        return plain.count(new) == 1 and (headers.count(old) > 1 or vocabulary.count([new]) > vocabulary.count([old]))

    pairs = zip(headers, plain, strict=True)
    return [Header.of(new, old) if new != old and is_better(old, new) else old for old, new in pairs]


def _is_unit(word: str) -> bool:
    return any(find_unit(quantity, word) for quantity in UNITS if quantity != "effort")


def _holds_numbers(rows: list[list[str]], column: int) -> bool:
    cells = [row[column] for row in rows if not is_missing(row[column])]
    return sum(bool(NUMBER.fullmatch(cell)) for cell in cells) > len(cells) / 2


def _holds_words(rows: list[list[str]], column: int) -> bool:
    cells = [row[column] for row in rows if not is_missing(row[column])]
    return sum(not _FIGURE.match(cell) for cell in cells) > len(cells) / 2


def _only_units(row: list[str]) -> bool:
    """A row such as `mm, g`. `M` and `F` alone are sexes."""
    words = [cell.strip("()[]") for cell in row if not is_missing(cell)]
    units = [word for word in words if _is_unit(word)]
    plain = all(word in units or key(word) in ("y", "yr", "yrs", "years", "n", "mf") for word in words)
    return plain and any(word.upper() not in ("M", "F", "C") for word in units)


def _is_units(row: list[str], below: list[list[str]]) -> bool:
    """Whether the row under the names gives their units, some of which we may not know.

    It does if a unit that we know heads a column of numbers, and nothing in the row is a figure or comes again below.
    """
    words = {column: cell.strip("()[]") for column, cell in enumerate(row) if not is_missing(cell)}
    units = [word for column, word in words.items() if _is_unit(word) and not _holds_words(below, column)]
    if not units or any(
        (_FIGURE.match(word) and not _is_unit(word) and not _FIGURE_IN_UNIT.fullmatch(word))
        or any(other[column] == row[column] for other in below if other != row)
        for column, word in words.items()
    ):
        return False
    if _only_units(row):
        return True
    units = [word for column, word in words.items() if word in units and _holds_numbers(below, column)]
    # One letter among numbers may be a code, such as M for missing, if the row names a site or the like.
    beyond_doubt = any(len(unit) > 1 or unit == "%" for unit in units)
    return beyond_doubt or (bool(units) and all(_holds_numbers(below, column) for column in words))


def _with_units(headers: list[str], units: list[str], below: list[list[str]], vocabulary: Vocabulary) -> list[str]:
    """A unit that we do not know stays with a column of numbers, so that they are never taken to be in ours."""
    joined = []
    for column, (header, unit) in enumerate(zip(headers, units, strict=True)):
        both = f"{header} ({unit.strip('()[]')})"
        says_nothing = not header or is_missing(unit)
        if not says_nothing and not _only_units(units) and not _is_unit(unit.strip("()[]")):
            says_nothing = not _holds_numbers(below, column) and not vocabulary.count([both])
        joined.append(header if says_nothing else Header.of(both, getattr(header, "own", header)))
    return joined


def _told_apart(headers: list[str], upper: list[str], names: list[str]) -> list[str]:
    """A name that is repeated under different headings takes each heading: `Scales Agreed`, `Otoliths Agreed`."""
    heading = ""
    headings = [heading := cell or heading for cell in upper]
    places = defaultdict(list)
    for column, name in enumerate(names):
        if name and not NUMBER.fullmatch(name.rstrip("+")):
            places[key(name)].append(column)
    headers = list(headers)
    for columns in places.values():
        if len({headings[column] for column in columns} - {""}) > 1 and all(headings[column] for column in columns):
            alike = len({key(headers[column]) for column in columns}) < len(columns)
            for column in columns:
                own = getattr(headers[column], "own", None)
                if headers[column] == names[column] or (alike and own == names[column]):
                    headers[column] = Header.of(f"{headings[column]} {headers[column]}", names[column])
    return headers


def _joined(upper: list[str], lower: list[str], vocabulary: Vocabulary) -> list[str]:
    """Two header rows as one, a heading that is merged across holding for each column under it."""
    if _only_units(lower):
        return _with_units(upper, lower, [], vocabulary)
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
