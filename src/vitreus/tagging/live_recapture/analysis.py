"""The declaration of `live_recapture`."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Annotated, Literal

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import By, Columns, Many, combinations, many
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.tagging.live_recapture.inputs.layouts import HISTORIES
from vitreus.tagging.live_recapture.inputs.options import C_HAT, INTERVALS, Settings


@analysis
def live_recapture(
    histories: Annotated[Table, HISTORIES],
    *,
    model: Literal["cjs", "popan"] = "cjs",
    survival_by: Many[Literal["occasion", "none"]] = "occasion",
    capture_by: Many[Literal["occasion", "none"]] = "occasion",
    entry_by: Many[Literal["occasion", "none"]] = "occasion",
    c_hat: Annotated[float | str, C_HAT] = 1.0,
    transients: bool = False,
    occasions: Columns | None = None,
    period: Literal["auto", "season", "day", "week", "month", "year"] = "auto",
    intervals: Annotated[Sequence[float] | None, INTERVALS] = None,
    by: By = None,
) -> Plan:
    """Estimate survival from tagged fish that are caught again alive.

    Options given as lists fit every combination, and the estimates are averaged over them by AICc.
    Captures that have a site also give the share that return to where they were tagged, which feeds movement.

    Parameters
    ----------
    histories
        One row a fish, with a string of 0 and 1 or a column for each occasion; one row a capture; or a MARK .inp
        file. A fish that died when it was last caught has 1 under died, a fate of dead, or a negative frequency.
    model
        Cormack-Jolly-Seber, for survival; or POPAN, which adds abundance and needs every fish caught to be tagged.
    survival_by
        What survival varies with.
    capture_by
        What the chance of capture varies with.
    entry_by
        In POPAN, what the number of fish that join the population varies with.
    c_hat
        How many times the variances are widened for lack of fit, or "estimate" to take it from the tests of fit.
    transients
        Follow each fish only from its second capture, so that fish passing through do not lower survival.
    occasions
        The columns that hold the 0 or 1 capture histories, in order. Headers that end in a year or a number are
        found without it.
    period
        With one row a capture, the span of dates that makes one occasion. A season ends at 60 days with no
        capture. Auto is season where the dates have such gaps.
    intervals
        The years from each occasion to the next, for a table with no dates.
    by
        Columns, such as sex or lake, whose groups are each estimated apart. A fish stays in the group of its first
        capture.
    """
    from vitreus.core.groups import for_each_group
    from vitreus.tagging.live_recapture.findings import form
    from vitreus.tagging.live_recapture.inputs.reading import read_captures
    from vitreus.tagging.live_recapture.results import estimate

    notes, popan = Notes(), model == "popan"
    if popan and transients:
        raise InputError('POPAN counts fish by their first captures, which `transients` drops. Set model = "cjs".')
    if not popan and many(entry_by) != ["occasion"]:
        notes.inform("option_unused", '`entry_by` was not used, since it goes with model = "popan".')
    groups, study_of, unit, has_sites = read_captures(histories, occasions, period, intervals, by, notes, popan=popan)
    choices = combinations(survival_by=survival_by, capture_by=capture_by, **{"entry_by": entry_by} if popan else {})
    settings = Settings(popan, choices, c_hat, transients, unit, has_sites and "site" not in many(by))
    run = partial(for_each_group, groups, partial(estimate, study_of, settings), form(settings, groups.by), notes)
    return Plan(run, notes, groups.outline())
