"""The declaration of `degree_days`."""

from __future__ import annotations

from functools import partial
from typing import Annotated

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import By
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.spawning.temperatures.layouts import TEMPERATURES, Base, MaxGap


@analysis
def degree_days(
    temperatures: Annotated[Table, TEMPERATURES], *, base: Base = 0.0, max_gap: MaxGap = 7, by: By = None
) -> Plan:
    """Sum each day's warmth from 1 January.

    Parameters
    ----------
    temperatures
        One row a day, or a logger's readings with their times. NOAA's and USGS's files are read as downloaded.
    base
        The temperature, in °C, above which a day counts.
    max_gap
        The most days in a row that may be missing, and be filled in.
    by
        Columns, such as station, whose groups are each summed apart.
    """
    from vitreus.core.groups import for_each_group
    from vitreus.spawning.degree_days.findings import form
    from vitreus.spawning.degree_days.inputs import checked_years
    from vitreus.spawning.degree_days.results import of_record
    from vitreus.spawning.temperatures.reader import read_temperatures
    from vitreus.tables.grouping import split

    notes = Notes()
    groups = split(read_temperatures(temperatures, by, notes).frame, by)
    if not by:
        checked_years(max_gap, groups.frame)
    return Plan(partial(for_each_group, groups, partial(of_record, base, max_gap), form(base), notes), notes)
