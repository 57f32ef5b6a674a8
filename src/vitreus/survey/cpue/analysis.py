"""The declaration of `cpue`."""

from __future__ import annotations

from typing import Annotated

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.layout import DATE, SITE, SPECIES, YEAR, Column, Layout, Wide
from vitreus.core.declarations.options import By
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.survey.layouts import TALLY

_SET = Column(
    "set", "label", "set id, set number, set no, net, net id, net number, lift, haul, tow, sample id, effort id"
)
_STRATUM = Column("stratum", "label", "strata, depth stratum, depth zone, zone")
_EFFORT = Column(
    "effort",
    "number",
    "net nights, nights, hours, soak time, duration, minutes, seconds",
    required=False,
    minimum=0,
    quantity="effort",
    keeps_units=True,
)
_COUNT = Column("count", "count", f"{TALLY.synonyms}, catch, n, number")
_PLACE = (SITE.as_advice(), YEAR.as_advice())
_NOT_SPECIES = (DATE, _EFFORT, _STRATUM, Column("depth", "number", quantity="length"))

SETS = Layout((_SET, _EFFORT, _STRATUM.optional(), *_PLACE))
CATCH = (
    Layout((_SET, SPECIES.but(blank="keep"), _COUNT.optional(), *_PLACE)),
    Layout(
        (_SET, SPECIES, _COUNT, *_PLACE, *(each.as_advice() for each in _NOT_SPECIES)),
        Wide("species", "count", "label"),
    ),
)
STRATA = Layout((_STRATUM, Column("weight", "number", "area, area ha, share, proportion, size, volume", minimum=0)))


@analysis
def cpue(
    sets: Annotated[Table, SETS],
    catch: Annotated[Table, CATCH],
    strata: Annotated[Table | None, STRATA] = None,
    *,
    by: By = None,
) -> Plan:
    """Estimate each species' catch per unit of effort.

    A set that caught none of a species counts as zero.

    Parameters
    ----------
    sets
        One row for every set, the empty ones too. With no effort column, each set is one unit.
    catch
        What each set caught: counts, or one row a fish.
    strata
        Each stratum's weight, such as its area. Without it, all sets count alike.
    by
        Columns, such as lake or year, whose groups are each estimated apart.
    """
    from vitreus.survey.cpue.sets import plan_sets

    return plan_sets((sets, [SETS]), (catch, CATCH), None if strata is None else (strata, [STRATA]), by, Notes())
