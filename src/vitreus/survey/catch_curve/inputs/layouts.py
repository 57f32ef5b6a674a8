"""The forms that a table of ages can take: catch at age, long or wide, or one row a fish."""

from vitreus.core.declarations.layout import SPECIES, Column, Layout, Wide
from vitreus.survey.layouts import AGED, TALLY, fish_table

_CATCH = Column(
    "catch",
    "number",
    f"{TALLY.synonyms}, count, n, num, number, numbers, cpue, cpe, catch rate",
    blank="keep",
    minimum=0,
)
FISH = (Layout((AGED.but(plus_group=True), _CATCH, SPECIES.as_advice()), Wide("age", "catch", "age")), fish_table(AGED))
