"""What the options of `strategies` are made of, where they are more than one value."""

from vitreus.core.declarations.shapes import (
    FLEETS,
    SHARE,
    WHOLE,
    ByName,
    Choice,
    Field,
    Fixed,
    ListOf,
    Number,
    Record,
    Shape,
    Source,
    Text,
    one_of,
)
from vitreus.policy.strategies.inputs.options import NEEDED, PARTS

FLEET_NAME = Text(FLEETS)


def _part(name: str, *fields: Field, may_be_empty: bool = False) -> Record:
    """No field is marked as needed, since a state may give it."""
    defaults = {key: None if value == NEEDED else value for key, value in PARTS[name].items()}
    return Record(tuple(field._replace(default=defaults[field.key]) for field in fields), may_be_empty=may_be_empty)


_CURVE = _part(
    "recruitment",
    Field("alpha", "Alpha", help="Recruits for each unit of stock, when the stock is small."),
    Field("beta", "Beta", help="The strength of density dependence."),
    Field("sd", "Log SD", help="Of recruits about the curve."),
    Field("model", "Curve", Choice(("ricker", "beverton_holt"))),
)
_PREY = _part(
    "prey",
    Field("start", "Prey at the start", help="In a hectare."),
    Field("growth", "Growth rate"),
    Field("recruit_effect", "Harm to recruits", help="The fall in log recruits for each prey in a hectare."),
    Field("attack_rate", "Attack rate", help="Without it, it is fitted to the table of stomachs."),
    Field("capacity", "Carrying capacity", help="In a hectare.", main=False),
    Field("floor", "Fewest prey", help="In a hectare.", main=False),
    Field("covariate", "Fitted covariate", Text(), "Its coefficient is then the harm to recruits.", main=False),
    Field("handling", "Handling time", main=False),
    Field("days", "Days of feeding", help="In a year.", main=False),
    Field("area", "Area", main=False),
)
_STOCKING = _part(
    "stocking",
    Field("fingerlings", "Fingerlings a year"),
    Field("alpha", "Share that recruit", SHARE),
    Field("sd", "Log SD", help="Of that share."),
    Field("beta", "Density dependence", help="The fall in log survival for each fingerling.", main=False),
    Field("wild_effect", "Effect of wild recruits", help="The fall in log survival for each.", main=False),
    Field("threshold", "Stock while prey are over", help="In a hectare.", main=False),
    Field("past_fingerlings", "Fingerlings in past years", main=False),
)
_GROWTH = _part(
    "growth",
    Field("maximum", "Length with no crowding"),
    Field("coefficient", "Coefficient", help="Length falls by this times abundance to the power."),
    Field("power", "Power"),
    Field("limit", "Length limit", help="The length that the measures are judged against."),
    may_be_empty=True,
)


def _or_none(part: Record, help: str) -> Shape:
    return one_of(("None", Fixed(False)), ("As given here", part), ("With the usual values", Fixed(True)), help=help)


_AVERAGE = ("Average, whatever the stock", Fixed("average"))
RECRUITMENT = one_of(
    _AVERAGE, ("A curve", _CURVE), help="How recruits follow from the stock. A curve needs its alpha, beta and log SD."
)
PREY = _or_none(_PREY, "A prey that harms recruits, and is eaten. It needs its start, its harm and its attack rate.")
STOCKING = _or_none(_STOCKING, "Stocking while prey are many, or with no prey every year. It needs the first three.")
GROWTH = one_of(
    ("No", Fixed(False)),
    ("As in Saginaw Bay's age-3 walleye", Fixed(True)),
    ("As given here", _GROWTH),
    help="Whether length falls as abundance rises. It is a measure only, and leaves weights as they were.",
)
EGGS = one_of(("For each unit of SSB", Number()), ("For one fish of each age", ListOf(Number(), bare=False)))
CLOSED_LOOP = one_of(
    ("No", Fixed(False)),
    ("Yes", Fixed(True)),
    (
        "Yes, with these settings",
        Record(
            (
                Field("every", "Years between assessments", WHOLE, default=5),
                Field("implementation_sd", "Log SD of missing a target", default=0.1),
            ),
            may_be_empty=True,
        ),
    ),
    help="Whether policies see only a refitted assessment, and are met with error.",
)
CATCHABILITY_SD = ByName("fleet", one_of(("A log SD", Number()), ("That of a fleet", FLEET_NAME)), "Its SD", FLEETS)

_RAMP = (Field("closed", "Closed at", SHARE, needed=True), Field("full", "Full from", SHARE, needed=True))
_GOVERNED = one_of(("These together", ListOf(FLEET_NAME)), ("With shares", ByName("fleet", SHARE, "Share", FLEETS)))
POLICIES = ByName(
    "policy",
    Record(
        (
            Field("multiplier", "Multiple of recent effort"),
            Field("catch", "Yearly catch"),
            Field("exploitation", "Exploitation rate", SHARE),
            Field("ramp", "Ramp", Record(_RAMP, as_list=True), "As shares of unfished SSB.", main=False),
            Field("fleets", "Fleets that it governs", _GOVERNED, "Without it, the managed fleet.", main=False),
            Field("prey_cut", "Factor while prey are many", SHARE, "On fishing, from 0 to 1.", main=False),
            Field("prey_threshold", "Prey that count as many", help="Without it, stocking's, or 20.", main=False),
            Field("fingerlings", "Fingerlings while prey are many", main=False),
        )
    ),
    help="Name each policy, and give it one of a multiple of effort, a catch or an exploitation rate.",
)


def _changes_to(part: Record) -> tuple[str, Shape]:
    """What a state leaves blank stays as the option has it, and not at its default."""
    return "Change only these", Record(tuple(field._replace(default=None) for field in part.fields))


_OR_WHOLLY = (("None", Fixed(False)), ("With the usual values", Fixed(True)))
_FITTED = ("From a result", Source(("stock_recruit",)))
_CHANGED = (
    Field("assessment", "Its own assessment", Source(("catch_at_age",))),
    Field("recruitment", "Recruitment", one_of(_changes_to(_CURVE), _AVERAGE, _FITTED)),
    Field("prey", "Prey", one_of(_changes_to(_PREY), *_OR_WHOLLY)),
    Field("stocking", "Stocking", one_of(_changes_to(_STOCKING), *_OR_WHOLLY)),
    Field("growth", "Growth", one_of(_changes_to(_GROWTH), *_OR_WHOLLY)),
)
_CHANGES = (_CHANGED[0], *(field._replace(main=False) for field in _CHANGED[1:]))
_WHEN = Field(
    "when",
    "Together with another uncertainty's state",
    ByName("second uncertainty", ByName("state", Record(_CHANGES))),
    "What holds in its place, where two uncertainties bear on one thing.",
    main=False,
)
STATES = ByName(
    "uncertainty",
    ByName("state", Record((Field("probability", "Probability", SHARE, needed=True), *_CHANGES, _WHEN))),
    help="Name each uncertainty and its states of nature. Give each state its probability, and under More what it "
    "changes. An uncertainty's probabilities add up to 1, and every combination of states is simulated.",
)
