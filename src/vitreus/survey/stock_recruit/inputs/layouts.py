"""The table of stock and recruits, with one row a year class."""

from vitreus.core.declarations.assumptions import Assumptions
from vitreus.core.declarations.layout import YEAR, Column, Layout

SERIES = Layout(
    (
        Column("stock", "number", "s, spawners, ssb, spawning stock, adults, parents", blank="drop", minimum=0),
        Column("recruits", "number", "r, recruitment, recruit", blank="drop", minimum=0),
        YEAR.but(synonyms=f"{YEAR.synonyms}, year class, yr class, brood year, cohort").as_advice(),
    ),
    assumes=Assumptions("year classes", ("species", "population"), has_by=True, row="year class"),
)
