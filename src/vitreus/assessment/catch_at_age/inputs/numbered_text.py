"""Another program's input file, read as a run of numbers that remembers its lines."""

from __future__ import annotations

import hashlib
import itertools
import math
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core import limits
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes, Reading
from vitreus.tables.decoding import decode
from vitreus.tables.files import read_bytes

_NUMBER = re.compile(r"[-+]?\.?\d[\d.,eE+-]*")


class NumberedText:
    """`line` is how many lines have been read. Anything after a # is a comment.

    `overfull` holds the lines of which `row` left some numbers unread.
    """

    def __init__(self, path: Path, option: str, form: str, notes: Notes) -> None:
        data = read_bytes(path, limits.MODEL_FILE_BYTES)
        self.name, self.form = path.name, form
        self.lines = re.split(r"\r*\n|\r", decode(data, path.name)[0].rstrip())
        self.line = 0
        self.overfull: list[int] = []
        self._waiting: list[str] = []
        notes.readings.append(
            Reading(option, path.name, hashlib.sha256(data).hexdigest(), form, None, {}, {}, len(self.lines), {})
        )

    def fault(self, problem: str) -> InputError:
        return InputError(f"{self.name}, line {self.line}: {problem}")

    @property
    def ended(self) -> bool:
        return not any(line.partition("#")[0].strip() for line in self.lines[self.line :])

    @property
    def left_over(self) -> bool:
        """Whether a number is next on the line that was last read."""
        return bool(self._waiting and _NUMBER.fullmatch(self._waiting[-1]))

    def name_line(self, what: str) -> str:
        """The next line whole, # and all. One that begins with # is a comment, unless numbers follow it."""
        ahead = [(at, line.strip()) for at, line in enumerate(self.lines[self.line :], self.line + 1) if line.strip()]
        for (at, line), (_, following) in itertools.pairwise(ahead):
            if not line.startswith("#") or _NUMBER.fullmatch(following.split()[0]):
                self.line, self._waiting = at, []
                return line
        return self.text(what)

    def _words(self, what: str) -> list[str]:
        """Commas may part a line's numbers, but not where spaces do: they are then inside the numbers."""
        line = self.text(what)
        numbers = list(itertools.takewhile(_NUMBER.fullmatch, line.split()))
        if len(numbers) > 1 and not any(word.endswith(",") for word in numbers):
            self._refuse_commas(numbers)
        return line.replace(",", " ").split()

    def _refuse_commas(self, words: Sequence[str]) -> None:
        for word in words:
            if re.search(r"\d,\d", word):
                raise self.fault(
                    f"'{word[:30]}' has a comma in it. Write decimals with a point, and thousands with no mark."
                )

    def text(self, what: str, *, blank: bool = False) -> str:
        """The next whole line, passing over empty ones unless it may be `blank`."""
        self._waiting = []
        while self.line < len(self.lines):
            self.line += 1
            if (text := self.lines[self.line - 1].partition("#")[0].strip()) or blank:
                return text
        raise self.fault(f"the file ends where {what} was expected. It may be cut short, or not {self.form}.")

    def numbers(self, what: str, *shape: int) -> Floats:
        values = []
        for index in range(count := math.prod(shape)):
            place = f"{what} (value {index + 1:,} of {count:,})" if count > 1 else what
            while not self._waiting:
                self._waiting = self._words(place)[::-1]
            word = self._waiting.pop()
            try:
                values.append(-1.0 if word == "NA" else float(word))
            except ValueError:
                values.append(math.nan)
            if not math.isfinite(values[-1]):
                raise self.fault(f"'{word[:30]}' stands where a number was expected, for {place}. Correct it.")
        return np.reshape(values, shape)

    def row(self, what: str, count: int) -> Floats:
        """Numbers that begin a line. The rest of it is passed over, as the Lowestoft programs do."""
        self._waiting = []
        first, values = self.line, self.numbers(what, count)
        if self._waiting and sum(bool(line.strip()) for line in self.lines[first : self.line]) > 1:
            raise self.fault(f"the line before has fewer than the {count} values expected for {what}. Complete it.")
        if self.left_over:
            self._refuse_commas(self.lines[self.line - 1].split()[:1] * (count == 1))
            self.overfull.append(self.line)
        return values

    def whole(self, what: str, low: int, high: int, *shape: int) -> np.ndarray:
        values = self.numbers(what, *shape)
        if len(bad := values[(values % 1 != 0) | (values < low) | (values > high)]):
            raise self.fault(
                f"{what} should be a whole number from {low} to {high}, and is {bad[0]:g}. Correct it, or look above "
                f"it for a value too many or too few."
            )
        return values.astype(int)
