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
from vitreus.tables.reader import Loaded

STEP = "interval"
"""The unit of time where the table has no dates."""
_DEAD = re.compile(r"dead|died|mort(ality)?|sacrificed|killed|kept|harvest(ed)?|removed|retained|euthani[sz]ed")
_ALIVE = re.compile(r"rel|(re-?)?released?( alive)?|a?live|ok|good|fair|poor|excellent|(tagged|recaptured).*")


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
    if unknown := sorted(fate for fate in fates if fate not in dead and not _ALIVE.fullmatch(fate.casefold())):
        guesses = {fate: "dead" if fate[0] in "dDkKhHmM" else "released" for fate in unknown[:12]}
        table.fault(
            table.frame.index[table.frame["fate"].isin(unknown)],
            "fate",
            "this does not say whether the fish was let go alive. Give each code's meaning, dead or released, in place "
            f"of these guesses: {table.advice('codes', {'fate': guesses})}",
        )
    return (table.frame["died"] == 1) | table.frame["fate"].isin(dead)
