"""The tables of sets, their catch and their strata."""

from vitreus.core.declarations.assumptions import Assumptions
from vitreus.core.declarations.layout import DATE, SITE, SPECIES, YEAR, Column, Layout, Wide
from vitreus.survey.layouts import TALLY

SET = Column(
    "set", "label", "set id, set number, set no, net, net id, net number, lift, haul, tow, sample id, effort id"
)
_STRATUM = Column("stratum", "label", "strata, depth stratum, depth zone, zone")
EFFORT = Column(
    "effort",
    "number",
    "net nights, nights, hours, soak time, duration, minutes, seconds, units of effort",
    required=False,
    minimum=0,
    quantity="effort",
    keeps_units=True,
)
COUNT = Column("count", "count", f"{TALLY.synonyms}, catch, n, number")
GEAR = Column("gear", "label", "gear type, gear code, net type, method")
SET_DATE = DATE.but(synonyms=f"{DATE.synonyms}, lift date, date lifted, pull date, check date, set date, date set")
_PLACE = tuple(column.as_advice() for column in (SITE, YEAR, SET_DATE, GEAR))
_NOT_SPECIES = (EFFORT, _STRATUM, Column("depth", "number", quantity="length"))
_CONDITIONS = (
    r"(water|air|surface|min|max|mean|start|end)?(temp|depth|time)\w*|secchi\w*|(lat|lon|long)(itude)?|ph|do|oxygen|"
    r"conductivity|turbidity|wind\w*|weather|month|day|station|crew|comments?|notes?|utm\w*|easting|northing"
)
_OF_CATCH = Assumptions("rows of catch", (), row="row of catch")

SETS = Layout(
    (SET, EFFORT, _STRATUM.optional(), *_PLACE),
    assumes=Assumptions("sets", ("population", "gear", "period"), measured="rate", has_by=True),
)
CATCH = (
    Layout(
        (SET, SPECIES.but(blank="keep"), COUNT.optional(), *_PLACE),
        assumes=_OF_CATCH.but(rows="fish", one_row_a_fish=True),
    ),
    Layout(
        (SET, SPECIES, COUNT, *_PLACE, *(each.as_advice() for each in _NOT_SPECIES)),
        Wide("species", "count", "label", besides=_CONDITIONS),
        assumes=_OF_CATCH.but(rows="catches", row="catch"),
    ),
)
STRATA = Layout(
    (_STRATUM, Column("weight", "number", "area, area ha, share, proportion, size, volume", minimum=0)),
    assumes=Assumptions("strata", (), row="stratum"),
)
