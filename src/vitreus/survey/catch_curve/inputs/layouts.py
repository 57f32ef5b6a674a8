"""The forms that a table of ages can take: catch at age, long or wide, or one row a fish."""

from vitreus.core.declarations.assumptions import Assumptions
from vitreus.core.declarations.layout import SPECIES, YEAR, Column, Layout, Wide
from vitreus.survey.layouts import AGED, TALLY, fish_table

CATCH = Column(
    "catch",
    "number",
    f"{TALLY.synonyms}, count, n, num, number, numbers, cpue, cpe, catch rate",
    blank="keep",
    minimum=0,
)
_AT_AGE = (AGED.but(plus_group=True), CATCH, SPECIES.as_advice())
_CATCHES = Assumptions("catches at age", has_by=True, row="catch at age")
YEARS_ACROSS = Layout((*_AT_AGE, YEAR), Wide("year", "catch", "bare_year"), assumes=_CATCHES)
FISH = (
    Layout(_AT_AGE, Wide("age", "catch", "age"), assumes=_CATCHES),
    YEARS_ACROSS,
    fish_table(
        AGED,
        measured="age",
        if_not_random="Z is then too low: give them and all the measured fish to age_key, and pass its result here.",
    ),
)
