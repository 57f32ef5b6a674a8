"""The table of a run's counts."""

from vitreus.core.declarations.assumptions import Assumptions
from vitreus.core.declarations.layout import DATE, SITE, SPECIES, Column, Layout

_COUNT = Column(
    "count", "count", "counts, n, number, catch, fish counted, number of fish", required=False, blank="drop"
)
COUNTS = Layout(
    (DATE, SITE.but(required=False, synonyms=f"{SITE.synonyms}, tributary, creek"), _COUNT, SPECIES.as_advice()),
    assumes=Assumptions("records of the run", row="record of the run"),
)
