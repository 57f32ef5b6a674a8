"""The table of stomachs: one row a prey item, or one row a fish."""

from vitreus.core.declarations.assumptions import Assumptions
from vitreus.core.declarations.layout import DATE, SITE, SPECIES, Column, Layout

_FISH = Column("fish", "label", "fish id, fish no, fish number, id, stomach, stomach id, sample, sample id, specimen")
_PREY = Column("prey", "label", "prey item, prey type, prey taxon, item, food, taxon", blank="keep")
_AMOUNT = Column(
    "amount",
    "number",
    "prey weight, wet weight, dry weight, biomass, volume, vol, count, number, n",
    "weight, mass, wt, prey wt, prey mass",
    blank="keep",
    minimum=0,
    quantity="weight",
    keeps_units=True,
)

_STOMACHS = Assumptions("stomachs", ("species", "population"), has_by=True)
ITEMS = Layout(
    (_FISH, _PREY, _AMOUNT, DATE.as_advice(), SITE.as_advice(), SPECIES.as_advice()),
    hint="With one row a fish, name its columns of prey in `prey`.",
    assumes=_STOMACHS.but(rows="prey items"),
)
FISH = Layout((SPECIES.as_advice(),), assumes=_STOMACHS)
