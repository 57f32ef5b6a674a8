"""What the options of `catch_at_age` are made of, where they are more than one value."""

from vitreus.assessment.catch_at_age.inputs.options import CHANGEABLE, CHOICES, PROFILES, RANDOM
from vitreus.core.declarations.shapes import (
    COLUMN,
    FLEETS,
    SHARE,
    WHOLE,
    YES_OR_NO,
    ByName,
    Changes,
    Choice,
    Field,
    Fixed,
    ListOf,
    Number,
    Record,
    Shape,
    Text,
    one_of,
)

FLEET_NAME = Text(FLEETS)
_SELECTIVITY = one_of(
    ("A curve", Choice(CHOICES["selectivity"])), ("Given by age", ListOf(Number(words=("free",)), bare=False))
)
_MAIN = (
    Field(
        "catchability",
        "Catchability",
        Choice(CHOICES["catchability"]),
        "How it varies among years. Free gives each year its own F. Without it constant, or free with no effort.",
    ),
    Field(
        "selectivity",
        "Selectivity",
        _SELECTIVITY,
        "Given by age, it is a number or the word free for each. Without it free, or flat with no ages.",
    ),
    Field(
        "catch_in",
        "Totals are in",
        Choice(CHOICES["catch_in"]),
        "Without it, numbers. A survey's may be ssb, an index of spawning biomass.",
        also=("index_in",),
    ),
    Field(
        "catch_sd",
        "Log SD of totals",
        help="Without it, from the table's CVs; else it is estimated, or 0.1 with a free F.",
        also=("index_sd",),
    ),
)
_FURTHER = (
    Field("catchability_sd", "Log SD of catchability", help="Of its yearly deviations."),
    Field("variance_ratio", "Variance ratio", help="Catchability's variance over that of the totals.", default=1),
    Field("flat_from", "Level from age", WHOLE, "Where a free selectivity levels off. Without it, 10 at most."),
    Field("selectivity_by", "Selectivity is by", Choice(CHOICES["selectivity_by"]), "Without it, age."),
    Field("blocks", "New selectivity in", ListOf(WHOLE), "The years in which one begins."),
    Field("same_as", "Selectivity shared with", FLEET_NAME),
    Field("first_age", "Youngest age taken", WHOLE, "Without it, the youngest in its samples."),
    Field("last_age", "Oldest age taken", WHOLE, "Without it, the oldest in its samples."),
    Field("plus_age", "Samples pooled from age", WHOLE),
    Field("sample_size", "Effective sample size", help="One for all its age samples. Without it, the table's."),
    Field("month", "Month of a survey", help="9.5 is mid-September. Without it, the table's."),
    Field("catch_multiplier", "Factor on its totals", help="For unreported catch.", default=1),
    Field("bykill", "It is by-kill", YES_OR_NO, "Its one observed catch is then matched exactly."),
    Field("residence", "Share that immigrants meet", SHARE, "Of its fishing mortality."),
    Field("unreported_years", "Years with unreported catch", ListOf(WHOLE), "Each gets an estimated factor."),
    Field(
        "correlation", "Correlation among ages", Choice(CHOICES["correlation"]), "Of random fishing. Without it, ar1."
    ),
    Field("walk_groups", "New fishing SD at ages", ListOf(WHOLE), "Of random fishing. Without it, one for all ages."),
    Field("fishing_sd", "Log SD of fishing's steps", help="Of random fishing. Without it, it is estimated."),
    Field("sd_groups", "New log SD at ages", ListOf(WHOLE), "Of lognormal ages. Without it, one for all ages."),
)
FLEET_SETTINGS = ByName(
    "fleet or survey",
    Record((*_MAIN, *(field._replace(main=False) for field in _FURTHER))),
    among=FLEETS,
    help="How each fleet and survey is modelled. Any that is left blank takes the usual settings.",
)

_RATES: tuple[tuple[str, Shape], ...] = (
    ("One rate", Number()),
    ("Changing at given ages or years", ByName("age or year", Number(), "Rate from then on", numbered=True)),
    ("A rate for every age, in order", ListOf(Number(), bare=False)),
    ("A column of the biology table", COLUMN),
)
MORTALITY = one_of(
    *_RATES,
    ("Several, to compare", ByName("alternative", one_of(*_RATES), "Natural mortality")),
    help="The instantaneous yearly rate. Several are compared by DIC. Without it, that in the biology table.",
)
WEIGHTS = ByName(
    "component",
    Number(),
    "Weight",
    help="How much each component counts in the fit, where that is not 1. The components are recruitment, tags and "
    "priors, and a fleet's or survey's name followed by _catch, _index, _catchability or _ages.",
)
REPORT_AGES = Record(
    (Field("first", "From age", WHOLE, needed=True), Field("last", "To age", WHOLE)), as_list=True, bare="first"
)
PROPENSITY = one_of(
    ("By age", ByName("age", SHARE, "Readiness from then on", numbered=True)),
    ("The same at every age", SHARE),
    help="How readily each age of the other stock migrates here. Without it 0 at age 3, 0.5 at 4, and 1 from 5 on.",
)
REPORTING = one_of(
    ("One rate", SHARE),
    ("By year", ByName("year", SHARE, "Rate", numbered=True)),
    help="The share of the tags caught by that fleet that are reported.",
)
RANDOM_PROCESSES = ListOf(Choice(RANDOM))
AGEING_ERROR = one_of(
    ("A CV", SHARE),
    ("A matrix, with a row for each true age", ListOf(ListOf(Number(), bare=False), "true age", bare=False)),
    help="How ages are misread: the CV of readings, or each true age's chance of being read as each age.",
)
PROFILED = one_of(
    ("None", Fixed(False)),
    ("Over mean recruitment", Fixed(True)),
    ("Over these", ListOf(Choice(PROFILES))),
    help="Show how well each component fits over a range of mean recruitment, of natural mortality, or of both.",
)
SENSITIVITY = ByName(
    "case",
    Changes(("natural_mortality", *(name for name in CHANGEABLE if name != "natural_mortality"))),
    help="Name each case, and give what it changes. The stock is fitted again for each.",
)
