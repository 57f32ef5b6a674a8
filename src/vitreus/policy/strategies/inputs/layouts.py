"""The table that `strategies` reads."""

from vitreus.core.declarations.assumptions import Assumptions
from vitreus.core.declarations.layout import Column, Layout

STOMACHS = Layout(
    (
        Column("prey", "number", "density, prey density, alewife, alewives", blank="drop", minimum=0),
        Column("eaten", "number", "consumption, consumed, prey eaten, per stomach", blank="drop", minimum=0),
    ),
    assumes=Assumptions("records of prey eaten", (), row="record of prey eaten"),
)
