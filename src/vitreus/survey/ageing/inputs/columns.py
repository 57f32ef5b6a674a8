"""Finding the columns that are readings of the same fish's age."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.declarations.layout import AGE
from vitreus.tables.headers import words_of
from vitreus.tables.labels import in_order
from vitreus.tables.sheet import Sheet

_READING = re.compile(
    r"\w*age[sdr]?|ager?[a-z]|age?ing|read(er|ing)?|r|rdr|oto(lith)?s?|scales?|spines?|(fin)?rays?|cleithr\w+|"
    r"opercl?\w+|vertebrae?|annul\w+|consensus|agreed"
)
_SOMETHING_ELSE = re.compile(
    r"conf\w*|qual\w*|radius|rad|len\w*|weight|wt|edge|diff\w*|id|date|code|class|group|mean|average|stage|image|"
    r"percentage|page|drainage|cage|gage|damage|min|max"
)
_SETTLED = re.compile(r"(true|known|final|consensus|agreed|resolved|validated|concert|assigned)(age)?")
_OLDEST, _FEWEST, _MOST = 120, 3, 40


def ages_in(sheet: Sheet, header: str) -> Floats:
    """A column's whole ages, blank where a cell is anything else."""
    ages = sheet.parse(sheet.body.headers.index(header), AGE).numbers()
    return np.where(ages % 1 == 0, ages, np.nan)


def is_settled(header: str) -> bool:
    """Whether it names an age that is known, or that the readers came to together."""
    return any(map(_SETTLED.fullmatch, words_of(header)))


def reading_columns(sheet: Sheet) -> list[str]:
    """Those that are headed like an age, and that agree with another as readings do. Lengths at age do not."""
    return agreeing(sheet, filter(_is_headed_like_an_age, sheet.body.headers))


def _is_headed_like_an_age(header: str) -> bool:
    words = words_of(header)
    return any(map(_READING.fullmatch, words)) and not any(map(_SOMETHING_ELSE.fullmatch, words))


def agreeing(sheet: Sheet, headers: Iterable[str]) -> list[str]:
    headers = in_order(filter(None, headers))[:_MOST]
    ages = {header: ages_in(sheet, header) for header in headers if headers[1:]}
    pairs = itertools.combinations(ages, 2)
    alike = {header for pair in pairs if _agree(ages[pair[0]], ages[pair[1]]) for header in pair}
    return [header for header in ages if header in alike]


def _agree(first: Floats, second: Floats) -> bool:
    both = (first < _OLDEST) & (second < _OLDEST)
    first, second = first[both], second[both]
    if len(first) < _FEWEST or not np.ptp(first) or not np.ptp(second):
        return False
    gaps = np.abs(first - second)
    near = np.median(gaps) <= max(1, 0.4 * np.median(np.maximum(first, second)))
    return bool(near and (gaps == 0).any() and np.corrcoef(first, second)[0, 1] > 0.4)
