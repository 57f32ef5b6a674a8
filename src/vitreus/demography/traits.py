"""The life-history options that the analyses share.

Each is declared once: its type, its range, its help, and the column of `waters` that can give it instead. A declaration
names those that it takes, so that an editor can show them. Their default there is None, since a table or a linked
result may give the value; `Trait.default` applies when nothing does.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple, TypeAlias, get_args

from annotated_types import Interval

from vitreus.core import limits
from vitreus.core.declarations.assumptions import Assumptions
from vitreus.core.declarations.layout import SITE, SPECIES, Column, Layout
from vitreus.core.declarations.measured import Measured
from vitreus.core.declarations.options import Check, Columns, Help, Links, number
from vitreus.core.declarations.shapes import Number
from vitreus.core.declarations.source import Table
from vitreus.core.results.result import Result


@dataclass(frozen=True)
class Trait:
    """Marks an option as a value of a life history, with its column's name, synonyms and kind of unit."""

    name: str
    synonyms: str = ""
    quantity: str | None = None
    default: float | None = None


def _check_natural_mortality(value: object) -> float:
    if problem := out_of_range("natural_mortality", found := number("natural_mortality", value)):
        raise ValueError(problem)
    return found


Linf: TypeAlias = Annotated[
    float,
    Interval(ge=1, le=1e5),
    Help("The von Bertalanffy asymptotic length, in mm."),
    Trait("linf", "l inf, l∞, l infinity, lmax, asymptotic length", quantity="length"),
    Measured("length"),
]
K: TypeAlias = Annotated[
    float,
    Interval(gt=0, le=20),
    Help("The von Bertalanffy growth coefficient, per year."),
    Trait("k", "growth coefficient"),
]
T0: TypeAlias = Annotated[
    float,
    Interval(ge=-100, le=20),
    Help("The age at which the von Bertalanffy curve's length is 0."),
    Trait("t0", "t zero, t naught"),
]
WeightA: TypeAlias = Annotated[
    float,
    Interval(gt=0, le=10),
    Help("Weight in g is weight_a × length in mm to the power weight_b."),
    Trait("weight_a", "lw a, a"),
]
WeightB: TypeAlias = Annotated[
    float,
    Interval(ge=1, le=6),
    Help("The power of length to which weight rises, near 3."),
    Trait("weight_b", "lw b, b"),
]
Survival: TypeAlias = Annotated[
    float,
    Interval(gt=0, lt=1),
    Help("The share of fish of age 1 and up that live through a year."),
    Trait("survival", "s, annual survival, adult survival", quantity="share"),
]
Age0Survival: TypeAlias = Annotated[
    float,
    Interval(gt=0, lt=1),
    Help("The share of eggs that live to age 1. Without it, what holds the population steady."),
    Trait("age0_survival", "s0", quantity="share"),
]
NaturalMortality: TypeAlias = Annotated[
    float | Result | None,
    Interval(ge=0.01, le=5),
    Help("The instantaneous yearly rate, or a natural_mortality result, with its prediction error."),
    Trait("natural_mortality", "m"),
    Links("natural_mortality"),
    Check(_check_natural_mortality, Number()),
]
MaturityAge: TypeAlias = Annotated[
    int,
    Interval(ge=1, le=limits.STAGES),
    Help("The age of first spawning. Without it, 3."),
    Trait("maturity_age", "age at maturity", default=3),
]
MaxAge: TypeAlias = Annotated[
    int,
    Interval(ge=1, le=limits.STAGES),
    Help("The age of last spawning. Without it, ⌊−ln 0.01 / (1 − survival)⌋ + 1."),
    Trait("max_age", "tmax, amax, maximum age, oldest age"),
]
EggsPerGram: TypeAlias = Annotated[
    float,
    Interval(ge=0, le=1e6),
    Help("Eggs for each gram of a female. Without it, the walleye's 94.35."),
    Trait("eggs_per_gram", default=94.35),
]
EggsIntercept: TypeAlias = Annotated[
    float,
    Interval(ge=-1e9, le=1e9),
    Help("Eggs added to those that a female has for her weight, which may be negative. Without it, 0."),
    Trait("eggs_intercept", default=0.0),
]
StrongMax: TypeAlias = Annotated[
    float,
    Interval(ge=1, le=1e6),
    Help("In a strong year, age-0 survival is from 1 to this many times its equilibrium value."),
    Trait("strong_max"),
]

Waters: TypeAlias = Annotated[
    Table | None,
    Help("Life histories, one row a water. Linked results override its values, and options override both."),
]
Growth: TypeAlias = Annotated[
    Result | None,
    Links("growth"),
    Help("A growth result, for linf, k and t0, with its groups and its draws."),
]
Condition: TypeAlias = Annotated[
    Result | None, Links("condition"), Help("A condition result, for weight_a and weight_b, with their errors.")
]
CatchCurve: TypeAlias = Annotated[
    Result | None, Links("catch_curve"), Help("A catch_curve result, for survival, with its error.")
]
By: TypeAlias = Annotated[Columns, Help("The columns of waters that name its rows. Without it, site.")] | None


class _Declared(NamedTuple):
    kind: Any
    span: Any
    trait: Trait


def _by_name(*options: Any) -> dict[str, _Declared]:
    """Each option has its type, range, help and `Trait` first, in that order."""
    return {trait.name: _Declared(kind, span, trait) for kind, span, _help, trait, *_ in map(get_args, options)}


_TRAITS = _by_name(
    Linf,
    K,
    T0,
    WeightA,
    WeightB,
    Survival,
    Age0Survival,
    NaturalMortality,
    MaturityAge,
    MaxAge,
    EggsPerGram,
    EggsIntercept,
    StrongMax,
)
NAMES = tuple(_TRAITS)
DEFAULTS = {name: own.trait.default for name, own in _TRAITS.items() if own.trait.default is not None}
BODY = ("linf", "k", "t0", "weight_a", "weight_b")
SHARED = (*BODY, *DEFAULTS, "max_age")


def out_of_range(name: str, value: Any) -> str | None:
    """What is wrong with a value, if anything is."""
    span, whole = _TRAITS[name].span, _TRAITS[name].kind is int
    low = value > span.gt if span.ge is None else value >= span.ge
    high = value < span.lt if span.le is None else value <= span.le
    if low and high and not (whole and value % 1):
        return None
    ends = [
        f"{word} {end:g}"
        for word, end in (("above", span.gt), ("at least", span.ge), ("below", span.lt), ("at most", span.le))
        if end is not None
    ]
    fix = " Give a itself, not its logarithm." if name == "weight_a" and value < 0 else " Correct it."
    return f"{name} must be {'a whole number, ' if whole else ''}{' and '.join(ends)}.{fix}"


def waters_layout(*names: str) -> Layout:
    """A table of one row a water, with a column for each of these traits."""
    traits = [_TRAITS[name].trait for name in names]
    columns = [Column(own.name, "number", own.synonyms, quantity=own.quantity).optional() for own in traits]
    site = SITE.but(required=False, synonyms=f"{SITE.synonyms}, reservoir, water body, population")
    return Layout((site, *columns, SPECIES.as_advice()), assumes=Assumptions("life histories", row="life history"))
