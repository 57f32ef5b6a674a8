"""The tables that `leslie` reads."""

from vitreus.core.declarations.assumptions import Assumptions
from vitreus.core.declarations.layout import Column, Layout, Wide
from vitreus.demography.traits import SHARED, waters_layout

WATERS = waters_layout(*SHARED, "survival", "age0_survival")
MATRIX = Layout(
    (
        Column("stage", "label", "to stage, to, class, age, age class, stages"),
        Column("from_stage", "label", "from"),
        Column("rate", "number", "entry", blank="keep", minimum=0, maximum=1e12),
    ),
    Wide("from_stage", "rate", "label", keeps_blanks=True),
    assumes=Assumptions("cells of a matrix", (), no_unused=()),
)
