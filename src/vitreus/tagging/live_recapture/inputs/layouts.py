"""The forms that a table of live captures can take."""

from vitreus.core.declarations.assumptions import Assumptions
from vitreus.core.declarations.layout import DATE, SITE, SPECIES, TAG, YEAR, Column, Layout

_CH = Column("ch", "label", "history, histories, capture history, encounter history, cap history, cap hist, eh")
_FREQUENCY = Column("frequency", "number", "freq, count, number of fish", required=False, usually_whole=True)
_DEATHS = (
    Column("died", "flag", "dead, mort, mortality, killed, removed, loss on capture", words="x=1").optional(),
    Column("fate", "label", "fish fate, disposition, release condition").optional(),
)
_TAG = TAG.but(blank="keep", stand_ins="fish id, fish no, fish number, fish, individual, id")
_OCCASION = Column("occasion", "number", "sample, sample number, sample no, event, period, session", blank="drop")

_FISH = Assumptions(
    "capture histories",
    ("species", "population"),
    no_unused=("deaths", "quality flags"),
    has_by=True,
    row="capture history",
)
STRINGS = Layout(
    (_CH, _FREQUENCY, *_DEATHS, SPECIES.as_advice()),
    hint="For a column of 0 and 1 at each occasion, name those columns in `occasions`.",
    assumes=_FISH,
)
COLUMNS = Layout((_FREQUENCY, *_DEATHS, SPECIES.as_advice()), assumes=_FISH)
CAPTURES = tuple(
    Layout((_TAG, *when, SITE.optional(), *_DEATHS, SPECIES.as_advice()), assumes=_FISH.but(rows="captures", row=""))
    for when in ((DATE.but(blank="drop"),), (_OCCASION, YEAR.as_advice()), (YEAR.but(blank="drop"),))
)
HISTORIES = (STRINGS, *CAPTURES)
