"""The tables that `viability` reads."""

from vitreus.core.declarations.assumptions import Assumptions
from vitreus.core.declarations.layout import SITE, YEAR, Column, Layout
from vitreus.demography.traits import SHARED, waters_layout

WATERS = waters_layout(*SHARED, "survival", "strong_max")
CATCH_RATES = Layout(
    (YEAR, Column("cpue", "number", "cpe, catch rate, index", blank="drop", minimum=0), SITE.but(required=False)),
    assumes=Assumptions("yearly catch rates", ("species", "gear")),
)
