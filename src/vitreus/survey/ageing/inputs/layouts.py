"""The two forms of a table of age readings."""

from vitreus.core.declarations.assumptions import Assumptions
from vitreus.core.declarations.layout import AGE, FISH_ID, SITE, SPECIES, TAG, YEAR, Column, Layout
from vitreus.survey.layouts import TALLY

_FISH = FISH_ID.but(name="fish", synonyms=f"fish id, {FISH_ID.synonyms}, sample, sample no", stand_ins=TAG.name)
_AGE = AGE.but(synonyms=f"{AGE.synonyms}, age read, read age, estimated age, age estimate, annuli", blank="keep")
READER = Column("reader", "label", "ager, age reader, reader id, reader name, read by, aged by, analyst")
_STRUCTURE = Column("structure", "label", "age structure, ageing structure, aging structure, age method, method")
_ROUND = Column("round", "label", "read, reading, read no, read number, reading no, reading number, replicate, trial")
WHO = (READER, _STRUCTURE, _ROUND)
_ABOUT = tuple(column.as_advice() for column in (SPECIES, SITE, YEAR))

READINGS = tuple(
    Layout(
        (_FISH, needed, _AGE, *(each.but(required=False) for each in WHO if each is not needed), *_ABOUT),
        hint="With a column for each reader, name those in `readers`.",
        assumes=Assumptions("readings", has_by=True),
    )
    for needed in WHO
)
ACROSS = Layout((TALLY, *_ABOUT), lookalike=True, assumes=Assumptions("aged fish", one_row_a_fish=True, has_by=True))
