"""The tables of a tagging study."""

from dataclasses import replace

from vitreus.core.declarations.assumptions import Assumptions
from vitreus.core.declarations.layout import DATE, SITE, TAG, YEAR, Column, Layout, Wide

_RELEASE_SITE = "release site, release location, release lake, tag site, tagging site, tagging location"
_RECOVERY_SITE = "recovery site, recovery location, recovery lake, recapture site, recap site, return site"
_RELEASE_YEAR = "release year, year released, tag year, tagging year, year tagged, cohort"
_RECOVERY_YEAR = "recovery year, year recovered, recapture year, recap year, return year"

_released_at = SITE.but(synonyms=f"{SITE.synonyms}, {_RELEASE_SITE}")
_released_in = YEAR.but(synonyms=f"{YEAR.synonyms}, {_RELEASE_YEAR}")
_released_on = DATE.but(synonyms="release date, date released, tag date, tagging date, date tagged")
_recovered_at = SITE.but(synonyms=f"{SITE.synonyms}, {_RECOVERY_SITE}")
_recovered_in = YEAR.but(synonyms=f"{YEAR.synonyms}, {_RECOVERY_YEAR}")
_recovered_on = DATE.but(
    synonyms="recovery date, date recovered, recapture date, recap date, return date, catch date, date caught"
)

FILLER = "-1"
"""What other programs want in the cells of a matrix that come before the release."""

RELEASED = Column("released", "count", "releases, tagged, marked, number released, number tagged, n, count")
RECOVERED = Column(
    "recovered",
    "count",
    "recoveries, returns, returned, recaptures, recaptured, number recovered, n, count",
    words=f"{FILLER}=0",
)
REWARD = Column(
    "reward", "label", "reward value, reward amount, reward level, reward usd, tag reward, tag value"
).optional()
FATE = Column(
    "fate", "label", "fish fate, fate code, disposition, disposition code, disp, kept or released, kept released"
).optional()
FISHERY = Column("fishery", "label", "fishery type, sector").optional()
_RECORDED = (FATE, FISHERY, REWARD)
RELEASE_YEAR = Column("release_year", "year", _RELEASE_YEAR)
RECOVERY_YEAR = Column("recovery_year", "year", _RECOVERY_YEAR)

_OF_RELEASES = Assumptions(
    "counts of releases", row="count of releases", no_unused=("deaths", "rewards", "quality flags")
)
_OF_RETURNS = Assumptions("counts of returns", no_unused=("fates", "rewards", "quality flags"), row="count of returns")
_TAGGED, _RETURNED = _OF_RELEASES.but(rows="tagging records", row=""), _OF_RETURNS.but(rows="tag returns", row="")

RELEASE_COUNTS = Layout(
    (_released_at, _released_in, RELEASED, REWARD), Wide("year", "released", "year"), assumes=_OF_RELEASES
)
RECOVERY_COUNTS = Layout(
    (
        Column("release_site", "label", _RELEASE_SITE),
        RELEASE_YEAR,
        Column("recovery_site", "label", _RECOVERY_SITE),
        RECOVERY_YEAR,
        RECOVERED,
        *_RECORDED,
    ),
    Wide("recovery_year", "recovered", "year"),
    assumes=_OF_RETURNS,
)


def _one_row_a_fish(assumes: Assumptions, *columns: Column) -> Layout:
    recorded = (REWARD,) if assumes is _TAGGED else (FATE, FISHERY, REWARD.as_advice())
    return Layout((*(column.but(blank="drop") for column in (TAG, *columns)), *recorded), assumes=assumes)


RELEASED_FISH = _one_row_a_fish(_TAGGED, _released_at, _released_on)
RELEASED_FISH_BY_YEAR = _one_row_a_fish(_TAGGED, _released_at, _released_in)
RECOVERED_FISH = _one_row_a_fish(_RETURNED, _recovered_at, _recovered_on)
RECOVERED_FISH_BY_YEAR = _one_row_a_fish(_RETURNED, _recovered_at, _recovered_in)

RELEASES = (RELEASE_COUNTS, RELEASED_FISH, RELEASED_FISH_BY_YEAR)
RECOVERIES = (RECOVERY_COUNTS, RECOVERED_FISH, RECOVERED_FISH_BY_YEAR)
HOMING = Layout(
    (SITE, Column("returned", "count", "homed, home"), Column("strayed", "count", "strays, stray")),
    assumes=Assumptions("counts of homing", row="count of homing"),
)
TELEMETRY = Layout(
    (
        SITE.but(synonyms=f"{SITE.synonyms}, from, from site, spawning site, origin, {_RELEASE_SITE}"),
        Column("to_site", "label", "to, summer site, destination, to lake"),
        Column("fish", "count", "tracked, fish tracked, number of fish, number, n, count"),
        YEAR.optional(),
    ),
    assumes=Assumptions("counts of tracked fish", row="count of tracked fish"),
)
DOUBLE_TAGS = Layout(
    (
        Column("years_at_liberty", "number", "years, years at large, years out, time at liberty", minimum=0),
        Column("both", "count", "both tags, two, two tags, double"),
        Column("one", "count", "one tag, single, single tag"),
    ),
    assumes=Assumptions("counts of double tags", row="count of double tags"),
)

# The same tables for a study that takes no account of sites.
POOLED_RELEASES = (
    Layout(
        (_released_in, RELEASED, REWARD, _released_at.as_advice()),
        Wide("year", "released", "year"),
        assumes=_OF_RELEASES,
    ),
    _one_row_a_fish(_TAGGED, _released_on),
    _one_row_a_fish(_TAGGED, _released_in),
)
POOLED_RECOVERIES = (
    Layout(
        (
            RELEASE_YEAR,
            RECOVERY_YEAR,
            RECOVERED,
            *_RECORDED,
            *(column.as_advice() for column in RECOVERY_COUNTS.columns[:3:2]),
        ),
        Wide("recovery_year", "recovered", "numbered"),
        assumes=_OF_RETURNS,
    ),
    _one_row_a_fish(_RETURNED, _recovered_on),
    _one_row_a_fish(_RETURNED, _recovered_in),
)
MATRIX = Layout(
    (
        RELEASE_YEAR.but(synonyms=f"{_RELEASE_YEAR}, year"),
        RELEASED,
        RECOVERY_YEAR,
        RECOVERED.but(synonyms="", blank="keep"),
    ),
    Wide("recovery_year", "recovered", "numbered", keeps_blanks=True),
    assumes=_OF_RETURNS,
)
RECORDED_MATRIX = replace(MATRIX, columns=(*MATRIX.columns, *_RECORDED))
"""For an analysis that can use fates and rewards."""


def with_recovery_site(layout: Layout) -> Layout:
    """A pooled table of returns that must say where each tag was caught."""
    site = Column("recovery_site", "label", f"site, {_recovered_at.synonyms}")
    return replace(layout, columns=(*(own for own in layout.columns if own.name != site.name), site))
