"""The tables of sets, their catch and their strata."""

from vitreus.core.declarations.layout import DATE, SITE, SPECIES, YEAR, Column, Layout, Wide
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
