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
GEAR = of_cpue.GEAR.but(synonyms=f"{of_cpue.GEAR.synonyms}, gear name, gear cd, capture method").as_advice()
SET = of_cpue.SET.but(synonyms=f"{of_cpue.SET.synonyms}, net no, run, run id, run no, run number, transect")
DATE = of_cpue.SET_DATE.as_advice()
EFFORT = of_cpue.EFFORT.but(
    synonyms=f"{of_cpue.EFFORT.synonyms}, net hours, soak hours, hours fished, shock time, pedal time, run time"
)
EFFORT_UNIT = Column("effort_unit", "label", "effort units, unit of effort, unit, units").as_advice()

_PLACE = (LAKE, LAKE_ID, SITE, STATION, YEAR.optional(), DATE, GEAR)
_LENGTH, _WEIGHT, _AGE, _SEX, _MATURE = (
    column.optional().but(forgiving=True) for column in (LENGTH, WEIGHT, AGE, SEX, MATURE)
)
_COUNT = of_cpue.COUNT.optional()
_OF_FISH = (_WEIGHT, _AGE, _SEX, _MATURE, SET.optional(), EFFORT.as_advice(), *_PLACE)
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
AGED_FISH = Layout(
    (_AGE.but(required=True), _LENGTH, SPECIES.as_advice(), _COUNT.as_advice(), _SEX, _MATURE, *_PLACE, *_NUMBERED[:2]),
    lookalike=True,
    assumes=Assumptions("aged fish", (), one_row_a_fish=True),
)
