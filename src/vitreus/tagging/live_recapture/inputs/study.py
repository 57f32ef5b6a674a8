"""One group's fish, whichever form their table had."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vitreus.biology.arrays import Floats
from vitreus.core import limits
from vitreus.core.declarations.assumptions import Assumptions
from vitreus.tables.assumptions.evidence import Evidence, Variable
from vitreus.tables.reader import Loaded

STEP = "interval"
"""The unit of time where the table has no dates."""
_DEAD = re.compile(r"dead|died|mort(ality)?|sacrificed|killed|kept|harvest(ed)?|removed|retained|euthani[sz]ed")
_ALIVE = re.compile(r"rel|(re-?)?released?( alive)?|a?live|ok|good|fair|poor|excellent|(tagged|recaptured).*")
_WORD_FOR_DEAD = re.compile(rf"\b({_DEAD.pattern})\b")


class Occasions(NamedTuple):
    """`times` are in the study's unit, and `years` are blank where the table has none."""

    numbers: NDArray[np.intp]
    labels: Sequence[str]
    times: Floats
    years: Floats

    def only(self, kept: NDArray[np.bool_]) -> Occasions:
        labels = [label for label, keep in zip(self.labels, kept, strict=True) if keep]
        return Occasions(self.numbers[kept], labels, self.times[kept], self.years[kept])


class Study(NamedTuple):
    """`seen` is (history, occasion). `homing` has a row for each recaptured fish: site, home and recaptures."""

    occasions: Occasions
    seen: NDArray[np.bool_]
    fish: Floats
    lost: NDArray[np.bool_]
    homing: pd.DataFrame | None = None


def check_size(occasions: int) -> None:
    limits.within("occasions", occasions, limits.YEARS, "Pool them: with dates, set a longer `period`.")


def deaths(table: Loaded) -> pd.Series:
    """Which rows are of fish that were not let go alive."""
    fates = table.frame["fate"].dropna().unique()
    dead = [fate for fate in fates if _DEAD.fullmatch(fate.casefold())]
    # "Recaptured dead" begins as a live fish's fate does.
    mixed = [fate for fate in fates if _WORD_FOR_DEAD.search(fate.casefold())]
    alive = [fate for fate in fates if _ALIVE.fullmatch(fate.casefold()) and fate not in mixed]
    if unknown := sorted({*fates} - {*dead, *alive}):
        guesses = {fate: "dead" if fate in mixed or fate[0] in "dDkKhHmM" else "released" for fate in unknown[:12]}
        table.fault(
            table.frame.index[table.frame["fate"].isin(unknown)],
            "fate",
            "this does not say whether the fish was let go alive. Give each code's meaning, dead or released, in place "
            f"of these guesses: {table.advice('codes', {'fate': guesses})}",
        )
    return (table.frame["died"] == 1) | table.frame["fate"].isin(dead)


def unused_columns(table: Loaded) -> list[Variable]:
    """Those that nothing reads, and that `where` does not name."""
    if table.sheet is None:
        return []
    variables = Evidence(table, table.sheet, Assumptions("captures")).variables
    return [own for own in variables if not (own.used or own.chosen or own.header in table.headers.values())]
