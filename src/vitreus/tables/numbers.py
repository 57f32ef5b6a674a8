"""Numbers as people type them: decimal commas, thousands separators, a unit after the figure."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from vitreus.core.units import Unit, find_unit

_FIGURE = re.compile(r"([-+]?[\d.,](?:[\d.,]|[ '’](?=\d{3}))*)([eE][-+]?\d+)? ?(\D.*)?", re.ASCII)
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_FORMS = {
    ".": re.compile(r"[-+]?(?:[1-9]\d{0,2}(?:[, '’]\d{3})+|\d*)(?:\.\d*)?"),
    ",": re.compile(r"[-+]?(?:[1-9]\d{0,2}(?:[. '’]\d{3})+|\d*)(?:,\d*)?"),
}
_OTHER = {".": ",", ",": "."}


class Unreadable(Exception):
    """A cell cannot be used. The message follows the cell's value, and ends with the fix."""


def decimal_marks(values: Iterable[Any]) -> set[str]:
    """The decimal marks that these cells prove to be in use."""
    marks = set()
    for value in values:
        if isinstance(value, str) and ("." in value or "," in value) and (found := _figure(value)):
            fitting = [mark for mark, form in _FORMS.items() if form.fullmatch(found[1])]
            if len(fitting) == 1:
                marks.add(fitting[0])
    return marks


def marks_thousands(values: Sequence[Any]) -> bool:
    """Whether figures such as 1,370 stand among plain ones such as 840, beside which 1.37 would be far out of place."""
    texts = [value for value in values if isinstance(value, str)]
    plain = [int(text) for text in texts if len(text) == 3 and text.isascii() and text.isdigit()]
    marked = [int(text[:-4]) for text in texts if _EITHER.fullmatch(text)]
    return bool(plain and marked) and 4 * min(marked) < max(plain)


def _figure(text: str) -> re.Match[str] | None:
    found = _FIGURE.fullmatch(text.removeprefix("'").replace("−", "-")) if len(text) < 60 else None
    return found if found and any(character.isdigit() for character in found[1]) else None


@dataclass(frozen=True)
class NumberReader:
    """Reads one column. Only a figure such as 1,234 or 1.234 can be taken two ways.

    Attributes
    ----------
    decimal
        The column's decimal mark, where it is known.
    usual
        The mark to expect from the kind of file, or None where there is no custom.
    among_hundreds
        The answer of `marks_thousands` for the column.
    ask
        How the user can state the mark.
    """

    decimal: str | None
    usual: str | None
    whole: bool
    among_hundreds: bool
    quantity: str | None
    ask: str

    def read(self, value: Any) -> tuple[float, Unit | None]:
        """The number, and the unit if the cell names one."""
        unit = None
        if isinstance(value, int | float):
            number = float(value)
        elif isinstance(value, str) and value.isascii() and value.isdigit():
            return self.read(float(value))
        elif found := _figure(str(value)) if isinstance(value, str) else None:
            unit = find_unit(self.quantity, found[3]) if self.quantity and found[3] else None
            if found[3] and not unit:
                raise Unreadable("is not a plain number. Keep only the number, or empty the cell.")
            mark = self._mark(found[1])
            number = float(re.sub(f"[ '’{_OTHER[mark]}]", "", found[1]).replace(",", ".") + (found[2] or ""))
        else:
            raise Unreadable("is not a number. Correct it, or empty the cell.")
        if not math.isfinite(number):
            raise Unreadable("is not a finite number. Correct it, or empty the cell.")
        return number, unit

    def _mark(self, figure: str) -> str:
        if not _EITHER.fullmatch(figure):
            for mark, form in _FORMS.items():
                if form.fullmatch(figure):
                    return mark
            raise Unreadable("is not a number: its separators are out of place. Correct it.")
        if self.decimal:
            return self.decimal
        seen = figure[-4]
        if self.whole and not figure.endswith("000") and (seen == "," or self.usual != "."):
            return _OTHER[seen]
        if self.among_hundreds and self.usual == _OTHER[seen]:
            return self.usual
        if self.usual and ((seen == self.usual and not self.among_hundreds) or (self.whole and self.usual == ".")):
            return self.usual
        raise Unreadable(f"could have a decimal mark or a thousands separator. Say which: {self.ask}")
