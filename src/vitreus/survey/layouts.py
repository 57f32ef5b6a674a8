"""What the survey analyses' tables share."""

from collections.abc import Sequence
from typing import Annotated, Literal, TypeAlias

from vitreus.core.declarations.assumptions import Assumptions
from vitreus.core.declarations.layout import AGE, FISH_ID, LENGTH, SITE, SPECIES, TAG, YEAR, Column, Layout
from vitreus.core.declarations.options import Help
from vitreus.core.declarations.shapes import Text

MEASURED = LENGTH.but(blank="drop")
AGED = AGE.but(blank="drop")
TALLY = Column(
    "count",
    "count",
    "frequency, freq, tally, number of fish, no of fish, fish count, qty, quantity, caught, no caught, number caught, "
    "total catch",
).as_advice()
MATURE = Column("mature", "flag", "maturity, mat, is mature, maturity status", blank="drop", words="m=1, i=0, im=0")
LENGTH_TYPE = Column("length_type", "label", "len type, length code, length method, length measure").as_advice()
ONE_ROW_A_FISH = Assumptions("fish", ("species", "population", "gear", "period"), one_row_a_fish=True, has_by=True)

SpeciesName: TypeAlias = Annotated[
    str | None,
    Help(
        "The species, by its common or scientific name. It names the fish of a table that does not, and keeps only "
        "that species of a table that has several."
    ),
    Text(("species",)),
]
SpeciesCodes: TypeAlias = Annotated[
    Literal["ontario", "wisconsin"] | None, Help("The agency whose codes the table has for its species.")
]


def fish_table(*columns: Column, measured: str, given: str | None = None, if_not_random: str = "") -> Layout:
    """One row a fish. The further columns show when the rows are not what an analysis takes them for."""
    return Layout(
        (*columns, TALLY, SPECIES.as_advice(), SITE.as_advice(), TAG.as_advice(), YEAR.as_advice()),
        assumes=ONE_ROW_A_FISH.but(measured=measured, given=given, if_not_random=if_not_random),
    )


_AGE_TABLE = (TALLY, SPECIES.as_advice(), SITE.as_advice(), YEAR.as_advice(), FISH_ID.as_advice(), TAG.as_advice())
_AGED_FISH = Assumptions("aged fish", ("species", "population"), one_row_a_fish=True, has_by=True)
AGES: Sequence[Layout] = (
    Layout((AGED, LENGTH.but(blank="keep"), *_AGE_TABLE), lookalike=True, assumes=_AGED_FISH),
    Layout((AGED, FISH_ID.but(blank="drop"), *_AGE_TABLE[:-2], TAG.as_advice()), lookalike=True, assumes=_AGED_FISH),
    Layout((AGED, TAG.but(blank="drop"), *_AGE_TABLE[:-1]), lookalike=True, assumes=_AGED_FISH),
)
