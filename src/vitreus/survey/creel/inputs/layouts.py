"""The four tables of a creel survey."""

from vitreus.core.declarations.assumptions import Assumptions
from vitreus.core.declarations.layout import DATE, SITE, SPECIES, Column, Layout

_DATE = DATE.but(synonyms=f"{DATE.synonyms}, count date, interview date, event date, trip date, creel date")
DAY_TYPE = Column("day_type", "label", "type of day, day class, weekend, is weekend, day category, day stratum")
_SITE = SITE.but(synonyms=f"{SITE.synonyms}, reservoir, water body, water name")
_ROWS = Assumptions("", (), has_by=True)

CALENDAR = Layout(
    (_DATE, DAY_TYPE.but(required=False), Column("sampled", "flag", "surveyed, worked").as_advice()),
    lookalike=True,
    assumes=_ROWS.but(rows="days of the calendar", row="day of the calendar"),
)

PARTS = (
    Column(
        "section", "label", "section id, section no, section num, zone, area, reach, segment, station, access point"
    ),
    Column("angler_type", "label", "mode, fishing mode, angler mode, count type, fishery type, type"),
    _SITE,
)
COUNTS = Layout(
    (
        _DATE,
        Column("period", "label", "shift, time period, day period, am pm, time of day, period id", required=False),
        Column("period_hours", "number", "period length, shift hours, shift length", required=False, maximum=24),
        Column("period_probability", "number", "period prob, shift probability", required=False, maximum=1),
        Column("time", "label", "count time, time of count, start time, count no, count number").as_advice(),
        DAY_TYPE.as_advice(),
        *(part.as_advice() for part in PARTS),
    ),
    lookalike=True,
    assumes=Assumptions("counts", ("population",), has_by=True),
)

_INTERVIEW = Column(
    "interview",
    "tag",
    "interview id, interview no, interview num, interview number, interview uid, int id, int no",
)
_PARTY = Column("party", "tag", "party id, party no, party number, trip id, id").as_advice()
_FINISHED = "complete, completed, finished, done, comp, c"
_UNFINISHED = "incomplete, incompleted, incomp, inc, i, uncompleted, unfinished, not complete, ongoing, partial"
_TRIP = Column(
    "trip",
    "flag",
    "trip status, trip complete, trip completed, complete, completed, completed trip, complete trip, finished, status",
    required=False,
    blank="keep",
    words=", ".join(
        f"{word}={value}" for value, words in enumerate((_UNFINISHED, _FINISHED)) for word in words.split(", ")
    ),
)
_HOURS = Column(
    "hours",
    "number",
    "hours fished, hrs, hrs fished, fishing hours, time fished, fishing time, trip length, trip hours, trip duration",
    blank="keep",
    duration=True,
)
_MINUTES = Column("minutes", "number", "min, mins, minutes fished, min fished, mins fished").as_advice()
_ANGLER_HOURS = Column(
    "angler_hours", "number", "angler hrs, party hours, man hours", blank="keep", minimum=0, duration=True
)
_START = Column("start_time", "label", "start, time started, trip start, fishing start time, time in", blank="keep")
_END = Column(
    "end_time", "label", "end, time ended, trip end, fishing end time, stop time, finish time, time out", blank="keep"
)
_ASKED = Column("interview_time", "label", "time of interview, time interviewed, time", blank="keep")
_TIMES = (_HOURS, _ANGLER_HOURS, _START, _END, _ASKED)
ANGLERS = Column(
    "anglers",
    "count",
    "n anglers, no anglers, num anglers, number of anglers, no of anglers, angler count, party size, group size",
).optional()

_FATE = Column("fate", "label", "catch type, disposition, kept or released, kept released, outcome, status")
NUMBER = Column("number", "count", "n fish, n, no, num, count, number of fish, no of fish, fish count, quantity")
_KEPT = Column(
    "kept",
    "count",
    "harvest, harvested, retained, creeled, n kept, no kept, num kept, number kept, fish kept, catch kept, total kept, "
    "n harvested, no harvested, num harvested, number harvested, fish harvested, total harvest",
)
_RELEASED = Column(
    "released",
    "count",
    "release, rel, n released, no released, num released, number released, fish released, catch released, "
    "total released",
)
_CAUGHT = Column("caught", "count", "catch, total catch, catch total, n caught, no caught, number caught, fish caught")
OF_FISH = tuple(each.optional() for each in (SPECIES, _FATE, NUMBER, _KEPT, _RELEASED, _CAUGHT))

INTERVIEWS = tuple(
    Layout(
        (
            _DATE,
            *(each.but(required=each is needed) for each in _TIMES),
            _MINUTES,
            _INTERVIEW.optional(),
            _PARTY,
            ANGLERS,
            _TRIP,
            *(each.but(synonyms=each.synonyms.removesuffix(", status")) for each in OF_FISH),
        ),
        assumes=_ROWS.but(rows="interviews"),
    )
    for needed in (_HOURS, _ANGLER_HOURS, _START)
)
CATCH = tuple(
    Layout((needed, other.as_advice(), *OF_FISH, _DATE.optional()), assumes=_ROWS.but(rows="catches", row="catch"))
    for needed, other in ((_INTERVIEW, _PARTY), (_PARTY.but(required=True, advisory=False, blank="fault"), _INTERVIEW))
)
