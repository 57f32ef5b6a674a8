"""The forms that a mark-recapture study's tables can take."""

from vitreus.core.declarations.assumptions import Assumptions
from vitreus.core.declarations.layout import DATE, SITE, SPECIES, TAG, YEAR, Column, Layout
from vitreus.survey.layouts import TALLY

_OCCASION = Column(
    "occasion",
    "number",
    "sample, sample number, sample no, event, period, pass, trip, day, t",
    words="m=1, mark=1, marking=1, tag=1, tagging=1, first=1, initial=1, r=2, recap=2, recapture=2, census=2, second=2",
)
_FINS = ", ".join(f"{fin}=1" for fin in ("lv", "rv", "lp", "rp", "ad", "tc", "bc", "uc", "lc", "an"))
_TAG = TAG.but(blank="keep")
_RECAPTURE = Column(
    "recapture",
    "flag",
    "recap, recaptured, is recap, is recapture, recap flag, recapture flag, recap status, mark recap, mark found, clip "
    "found, mark observed",
    blank="keep",
    words=f"{_FINS}, r=1, rc=1, recap=1, recapture=1, recaptured=1, x=1, f=0, m=0, u=0, new=0, unmarked=0",
)
_MARK = Column(
    "mark",
    "flag",
    "marked, clip, clipped, fin clip, fin clipped, is marked, mark given, clip given",
    blank="keep",
    words=f"{_FINS}, m=1, x=1, marked=1, clipped=1, f=0, u=0, nc=0, none=0, unmarked=0, unclipped=0",
)
_ALSO = (SPECIES.as_advice(), SITE.as_advice())
_SAMPLES = Assumptions("samples", ("species", "population"), has_by=True)
_CAPTURES = _SAMPLES.but(rows="captures", no_unused=("deaths", "quality flags"))
_DAY, _YEAR = (DATE.but(blank="drop"),), (YEAR.but(blank="drop"),)
_EVENT = (_OCCASION.but(blank="drop"), YEAR.as_advice())
_RUN = (_EVENT[0].but(synonyms=f"{_OCCASION.synonyms}, run, phase"), YEAR.as_advice())

_CAUGHT = Column("caught", "count", "catch, captured, captures, examined, total catch, number caught")
_RECAPTURED = Column("recaptured", "count", "recaptures, recaps, recap, number recaptured", blank="keep")
_MARKED = Column("marked", "count", "new marks, newly marked, marks, tagged, new tags, number marked").optional()
_RELEASED = Column("released", "count", "releases, number released, marked released").optional()
_ORDER = (DATE.but(required=False), _OCCASION.but(required=False))
# Beside another column of marks, `mark` may be the kind of mark.
COUNTS = Layout(
    (_CAUGHT, _RECAPTURED, _MARKED, _RELEASED, *_ORDER, Column("mark", "count").as_advice(), *_ALSO),
    hint="For 0/1 capture histories, name their columns in `occasions`.",
    assumes=_SAMPLES,
)
# Ricker's letters. Other books use m and R otherwise, so they count only all together.
_LETTERS = (_CAUGHT.but(synonyms="c"), _RECAPTURED.but(synonyms="r"), _MARKED.but(synonyms="m", required=True))
CAPTURES = tuple(
    Layout((_TAG, *when, _RECAPTURE.as_advice(), _MARK.as_advice(), TALLY, *_ALSO), assumes=_CAPTURES)
    for when in (_DAY, _EVENT, _YEAR, _RUN)
)
# Clips cannot tell one day's fish from another's, so a run is the better sample.
_CLIPS = (
    *(Layout((_RECAPTURE, *when, _MARK.optional(), TALLY, *_ALSO), assumes=_CAPTURES) for when in (_RUN, _DAY)),
    Layout((_MARK, *_RUN, TALLY, *_ALSO), assumes=_CAPTURES, lookalike=True),
)
SAMPLES = (COUNTS, *CAPTURES, *_CLIPS, Layout((*_LETTERS, *_ORDER, *_ALSO), assumes=_SAMPLES))
HISTORIES = Layout((TALLY, SPECIES.as_advice()), assumes=_SAMPLES.but(rows="capture histories", row="capture history"))

_SIGNS = (_TAG, _RECAPTURE, _MARK)
MARKING = Layout(
    (
        *(each.optional() for each in _SIGNS),
        DATE.as_advice(),
        TALLY.but(synonyms=f"{TALLY.synonyms}, number marked, no marked, number clipped"),
        *_ALSO,
    ),
    assumes=_CAPTURES.but(rows="captures in marking", row="capture in marking"),
)
RECAPTURES = tuple(
    Layout(
        (sign, *(each.optional() for each in _SIGNS if each is not sign), DATE.as_advice(), TALLY, *_ALSO),
        lookalike=True,
        assumes=_SAMPLES.but(rows="later captures"),
    )
    for sign in _SIGNS
)
