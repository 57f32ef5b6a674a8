"""The catch of each mesh, and the meshes that were set."""

from vitreus.core.declarations.assumptions import Assumptions
from vitreus.core.declarations.layout import SITE, SPECIES, TAG, YEAR, Column, Layout, Wide
from vitreus.survey.layouts import MEASURED, TALLY

_LENGTH = MEASURED.but(
    synonyms=f"{MEASURED.synonyms}, mid length, mid lengths, midpoint, length midpoint, length class, length bin"
)
# A label, since sizes are written as 1 1/2 or M38. Only their ratios count, so `units` leaves them alone.
_MESH = Column(
    "mesh",
    "label",
    "mesh size, bar mesh, mesh bar, bar measure, bar mesh size, stretch mesh, mesh stretch, stretched mesh, "
    "stretch measure, stretch mesh size, panel mesh",
    quantity="length",
    keeps_units=True,
)
_CATCH = Column("catch", "count", f"{TALLY.synonyms}, count, n, number")
_EFFORT = Column(
    "effort",
    "number",
    "net nights, nights, hours, soak time, sets, lifts, panels, nets, panel area, net area, fishing power",
    minimum=0,
    quantity="effort",
    keeps_units=True,
)
_OTHERS = (_EFFORT.optional(), SPECIES.as_advice(), SITE.as_advice(), YEAR.as_advice())
_ENDS_IN_NO_SIZE = r"(?!.*\d(mm|cm|in|inch|inches)?(bar|stretch|stretched)?(mesh)?$).*"
# Lakes and years may be pooled: the model takes the fish of each length as they come.
_ONE_GEAR = Assumptions("catches", ("species", "gear"), has_by=True, row="catch")

CATCHES = (
    Layout(
        (_LENGTH, _MESH.but(blank="drop"), _CATCH, *_OTHERS),
        Wide("mesh", "catch", "label", besides=_ENDS_IN_NO_SIZE),
        hint="A mesh's own column has a header that ends in its size, as 'mesh 38'.",
        assumes=_ONE_GEAR,
    ),
    Layout(
        (_LENGTH, _MESH.but(blank="drop"), TALLY, TAG.as_advice(), *_OTHERS),
        assumes=_ONE_GEAR.but(rows="fish", row="", one_row_a_fish=True),
    ),
)
MESHES = Layout(
    (_MESH, _EFFORT.but(required=False)), lookalike=True, assumes=Assumptions("meshes set", (), row="mesh set")
)
