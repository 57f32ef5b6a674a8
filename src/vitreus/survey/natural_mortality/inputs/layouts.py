"""The table of life-history values, with one row a water."""

from vitreus.core.declarations.assumptions import Assumptions
from vitreus.core.declarations.layout import Column, Layout

TRAITS = Layout(
    (
        Column("linf", "number", "l inf, l∞, l infinity, asymptotic length", minimum=1, quantity="length").optional(),
        Column("k", "number", "growth coefficient", minimum=1e-4, maximum=20).optional(),
        Column("max_age", "number", "tmax, amax, maximum age, oldest age", minimum=0.1, maximum=200).optional(),
        Column(
            "temperature", "number", "temp, mean temperature", minimum=0.1, maximum=35, quantity="temperature"
        ).optional(),
    ),
    assumes=Assumptions("life histories", (), row="life history"),
)
