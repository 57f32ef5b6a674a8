"""What the survey analyses' tables share."""

from vitreus.core.declarations.layout import AGE, LENGTH, SITE, SPECIES, TAG, YEAR, Column, Layout

MEASURED = LENGTH.but(blank="drop")
AGED = AGE.but(blank="drop")
TALLY = Column(
    "count",
    "count",
    "frequency, freq, tally, number of fish, no of fish, fish count, qty, quantity, caught, no caught, number caught, "
    "total catch",
).as_advice()


def fish_table(*columns: Column) -> Layout:
    """One row a fish. The further columns show when the rows are not what an analysis takes them for."""
    return Layout((*columns, TALLY, SPECIES.as_advice(), SITE.as_advice(), TAG.as_advice(), YEAR.as_advice()))
