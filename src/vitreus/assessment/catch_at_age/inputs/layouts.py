"""The tables of an assessment. They keep the units that they are given in."""

from vitreus.core.declarations.assumptions import Assumptions
from vitreus.core.declarations.layout import AGE, LENGTH, WEIGHT, YEAR, Column, Layout, Wide

_FLEET = Column("fleet", "label", "fishery, gear, source, survey")
_AGE = AGE.but(plus_group=True)
_CV = Column("cv", "number", "coefficient of variation", minimum=1e-4, maximum=10).optional()
_AMOUNT = Column("amount", "number", minimum=0)
_SIZE = _AMOUNT.but(name="sample_size", synonyms="ess, neff, effective sample size, n aged, number aged")

CATCH = Layout(
    (
        _FLEET.but(synonyms="fishery, gear"),
        YEAR,
        _AMOUNT.but(name="catch", synonyms="harvest, landings, yield, total catch", blank="keep", usually_whole=True),
        _AMOUNT.but(name="effort", quantity="effort", keeps_units=True).optional(),
        _CV,
    ),
    assumes=Assumptions("yearly catches", row="yearly catch"),
)
_PROPORTIONS = _AMOUNT.but(name="proportion", synonyms="prop, p, share", quantity="share", blank="keep")
_COUNTS = _AMOUNT.but(name="count", synonyms="n, number, numbers, fish, frequency", blank="keep")
_AT_AGE = Assumptions("catches at age", row="catch at age")
AGES = (
    Layout((_FLEET, YEAR, _AGE, _PROPORTIONS, _SIZE), assumes=_AT_AGE),
    Layout((_FLEET, YEAR, _AGE, _COUNTS, _SIZE.optional()), Wide("age", "count", "age"), assumes=_AT_AGE),
)
SURVEYS = Layout(
    (
        Column("survey", "label", "fleet, gear, index name"),
        YEAR,
        _AMOUNT.but(name="index", synonyms="cpue, cpe, catch rate", blank="keep"),
        _CV,
        Column("month", "number", minimum=1, maximum=13).optional(),
    ),
    assumes=Assumptions("survey indices", row="survey index"),
)
_WEIGHT = WEIGHT.but(synonyms=f"{WEIGHT.synonyms}, mean weight", keeps_units=True, zero_is_blank=False)
BIOLOGY = Layout(
    (
        _AGE,
        _WEIGHT,
        Column("maturity", "number", "mature, proportion mature, mat", minimum=0, maximum=1, quantity="share"),
        YEAR.but(required=False),
        Column("natural_mortality", "number", "m", required=False, minimum=1e-4, maximum=5),
        LENGTH.but(synonyms=f"{LENGTH.synonyms}, mean length", keeps_units=True, required=False),
        _WEIGHT.but(name="weight_spawning", synonyms="spawning weight, ssb weight", required=False),
    ),
    lookalike=True,
    assumes=Assumptions("rows of biology", row="row of biology"),
)
_SHARE = Column("share", "number", "migrating share, migration", minimum=0, maximum=1, quantity="share")
IMMIGRANTS = Layout(
    (
        YEAR,
        _AGE,
        _AMOUNT.but(name="abundance", synonyms="n, numbers", usually_whole=True),
        _SHARE,
        _SHARE.but(name="reporting_rate", synonyms="reporting", minimum=0.001, required=False),
    ),
    Wide("age", "abundance", "age"),
    assumes=Assumptions("numbers of immigrants", row="number of immigrants"),
)


# The sheets of a year-by-age workbook.
_CELL, _ACROSS = _AMOUNT.but(name="value", blank="keep"), Wide("age", "value", "age")
SHEET_OF_BIOLOGY = Layout((YEAR.but(required=False), _AGE, _CELL), _ACROSS)
SHEET_OF_SAMPLES = Layout(
    (
        YEAR,
        _AGE,
        _CELL,
        _AMOUNT.but(name="total", synonyms="sum, catch, harvest, yield, total catch, index, cpue, cpe").optional(),
        _AMOUNT.but(name="effort", quantity="effort", keeps_units=True).optional(),
        _SIZE.but(synonyms=f"{_SIZE.synonyms}, n").optional(),
        _CV,
        Column("month", "number", minimum=1, maximum=13).optional(),
    ),
    _ACROSS,
)
BY_FLEET = Layout((YEAR, _FLEET, _CELL), Wide("fleet", "value", "label"))
