"""The forms that a mark-recapture study's table can take."""

from vitreus.core.declarations.layout import DATE, SITE, SPECIES, TAG, YEAR, Column, Layout
from vitreus.survey.layouts import TALLY

_OCCASION = Column("occasion", "number", "sample, sample number, sample no, event, period, pass, trip, day, t")
_TAG = TAG.but(blank="keep")

COUNTS = Layout(
    (
        Column("caught", "count", "catch, captured, captures, examined, total catch, number caught"),
        Column("recaptured", "count", "recaptures, recaps, recap, number recaptured", blank="keep"),
        Column("marked", "count", "new marks, newly marked, marks, tagged, new tags, number marked").optional(),
        Column("released", "count", "releases, number released, marked released").optional(),
        DATE.but(required=False),
        _OCCASION.but(required=False),
        SPECIES.as_advice(),
        SITE.as_advice(),
    ),
    hint="For 0/1 capture histories, name their columns in `occasions`.",
)
CAPTURES = tuple(
    Layout((_TAG, when.but(blank="drop"), SPECIES.as_advice(), SITE.as_advice())) for when in (DATE, _OCCASION, YEAR)
)
HISTORIES = Layout((TALLY, SPECIES.as_advice()))
