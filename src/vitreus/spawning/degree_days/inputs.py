"""The years of a temperature record, each whole from 1 January. `vitreus.spawning.temperatures` reads the table."""

from __future__ import annotations

import pandas as pd

from vitreus.core.declarations.spelling import setting
from vitreus.core.errors import InputError
from vitreus.core.wording import listed
from vitreus.spawning.temperatures.years import Weather, years_of


def checked_years(max_gap: int, frame: pd.DataFrame) -> dict[int, Weather]:
    years = years_of(frame, max_gap)
    if gaps := [each.long_gap for each in years.values() if each.long_gap]:
        whole = [year for year, each in years.items() if not each.long_gap]
        keep = f"keep the other years with {setting('where', {'year': whole})}; " if whole else ""
        raise InputError(
            f"There are no temperatures from {listed(gaps, 4)}, and degree days are summed from 1 January. Add them; "
            f"{keep}or raise `max_gap` from {max_gap}."
        )
    if not years:
        raise InputError("There are no temperatures. Add them.")
    return years
