"""The tables of a survey. Nearly every column is optional, since the report gives whatever they allow."""

from vitreus.core.declarations.assumptions import Assumptions
from vitreus.core.declarations.layout import AGE, FISH_ID, LENGTH, SEX, SPECIES, TAG, WEIGHT, YEAR, Column, Layout
from vitreus.survey.cpue.inputs import layouts as of_cpue
from vitreus.survey.layouts import LENGTH_TYPE, MATURE

LAKE = Column(
    "lake", "label", "lake name, water, water name, waterbody, waterbody name, reservoir, pond, stream, river"
).as_advice()
LAKE_ID = Column("lake_id", "label", "lake code, lake no, lake number, waterbody id, water id, wbic, dow").as_advice()
# In one lake's survey, a "site" is as often a place where a net was set.
SITE = Column("site", "label", "site name, location").as_advice()
STATION = Column(
    "station", "label", "station id, station name, station no, station number, site id, site no"
).as_advice()
GEAR = of_cpue.GEAR.but(synonyms=f"{of_cpue.GEAR.synonyms}, gear name, gear cd, gr, capture method").as_advice()
SET = of_cpue.SET.but(synonyms=f"{of_cpue.SET.synonyms}, net no, run, run id, run no, run number, transect, sam")
DATE = of_cpue.SET_DATE.but(synonyms=f"{of_cpue.SET_DATE.synonyms}, effdt0").as_advice()
EFFORT = of_cpue.EFFORT.but(
    synonyms=f"{of_cpue.EFFORT.synonyms}, net hours, soak hours, hours fished, shock time, pedal time, run time, effdur"
)
EFFORT_UNIT = Column("effort_unit", "label", "effort units, unit of effort, unit, units").as_advice()

PLUS_COUNT = Column(
    "plus_count",
    "count",
    "unmeasured, not measured, number not measured, number unmeasured, count unmeasured, extra count, batch count",
)
_OUNCES = Column("ounces", "number", "oz").as_advice()
_GROUPED = "length or lower length, lower length, inch group, length group, length class, length bin"

_PLACE = (LAKE, LAKE_ID, SITE, STATION, YEAR.optional().but(forgiving=True), DATE, GEAR)
_LENGTH, _WEIGHT, _AGE, _SEX, _MATURE = (
    column.optional().but(forgiving=True)
    for column in (LENGTH.but(synonyms=f"{LENGTH.synonyms}, {_GROUPED}"), WEIGHT, AGE, SEX, MATURE)
)
_COUNT = of_cpue.COUNT.optional().but(
    synonyms=f"{of_cpue.COUNT.synonyms}, number of individuals, total caught, num fish, no fish", forgiving=True
)
_OF_FISH = (
    PLUS_COUNT.optional().but(forgiving=True),
    _WEIGHT,
    _OUNCES,
    _AGE,
    _SEX,
    _MATURE,
    SET.optional(),
    EFFORT.as_advice(),
    *_PLACE,
)
_NUMBERED = (FISH_ID.as_advice(), TAG.as_advice(), LENGTH_TYPE)
_FISH = Assumptions(
    "fish",
    ("species", "population", "gear"),
    one_row_a_fish=True,
    if_not_random="Give all the measured fish as `fish`, and these as `ages`.",
)
FISH = (
    Layout((_LENGTH.but(required=True), SPECIES.as_advice(), _COUNT, *_OF_FISH, *_NUMBERED), assumes=_FISH),
    Layout(
        (SPECIES.as_advice().but(required=True), _COUNT.but(required=True), _LENGTH, *_OF_FISH, *_NUMBERED),
        lookalike=True,
        assumes=_FISH,
    ),
)
SETS = Layout(
    (SET.optional(), EFFORT.but(advisory=True), EFFORT_UNIT, *_PLACE), lookalike=True, assumes=Assumptions("sets", ())
)
_OF_AGED = (_AGE.but(required=True), _LENGTH, _WEIGHT, SPECIES.as_advice(), _COUNT.as_advice(), _SEX, _MATURE, *_PLACE)
# An age is of use only with the fish's length, or its number.
AGED_FISH = tuple(
    Layout(
        tuple(each.but(required=True) if each.name == needed else each for each in (*_OF_AGED, *_NUMBERED[:2])),
        lookalike=True,
        assumes=Assumptions("aged fish", (), one_row_a_fish=True),
    )
    for needed in ("length", "fish_id", "tag")
)
