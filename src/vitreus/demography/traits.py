"""The values of a life history, as options and as the columns of a table with one row a water."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import Annotated, Any, TypeAlias, TypeVar, get_args

from annotated_types import Interval

from vitreus.core import limits
from vitreus.core.declarations.layout import SITE, Column, Layout
from vitreus.core.declarations.options import Links
from vitreus.core.results.result import Result

F = TypeVar("F", bound=Callable[..., Any])

Linf: TypeAlias = Annotated[float, Interval(ge=1, le=1e5)]
K: TypeAlias = Annotated[float, Interval(gt=0, le=20)]
T0: TypeAlias = Annotated[float, Interval(ge=-100, le=20)]
WeightA: TypeAlias = Annotated[float, Interval(gt=0, le=10)]
WeightB: TypeAlias = Annotated[float, Interval(ge=1, le=6)]
Survival: TypeAlias = Annotated[float, Interval(gt=0, lt=1)]
Age: TypeAlias = Annotated[int, Interval(ge=1, le=limits.STAGES)]
EggsPerGram: TypeAlias = Annotated[float, Interval(ge=0, le=1e6)]
EggsIntercept: TypeAlias = Annotated[float, Interval(ge=-1e9, le=1e9)]
StrongMax: TypeAlias = Annotated[float, Interval(ge=1, le=1e6)]
Mortality: TypeAlias = Annotated[float, Interval(ge=0.01, le=5)]

DEFAULTS = {"maturity_age": 3, "eggs_per_gram": 94.35, "eggs_intercept": 0.0}
BODY = ("linf", "k", "t0", "weight_a", "weight_b")
_KINDS: dict[str, tuple[Any, str]] = {
    "linf": (Linf, "l inf, l∞, l infinity, lmax, asymptotic length"),
    "k": (K, "growth coefficient"),
    "t0": (T0, "t zero, t naught"),
    "weight_a": (WeightA, "lw a, a"),
    "weight_b": (WeightB, "lw b, b"),
    "survival": (Survival, "s, annual survival, adult survival"),
    "age0_survival": (Survival, "s0"),
    "natural_mortality": (Mortality, "m"),
    "maturity_age": (Age, "age at maturity"),
    "max_age": (Age, "tmax, amax, maximum age, oldest age"),
    "eggs_per_gram": (EggsPerGram, ""),
    "eggs_intercept": (EggsIntercept, ""),
    "strong_max": (StrongMax, ""),
}
RANGES: dict[str, Interval] = {name: get_args(kind)[1] for name, (kind, _) in _KINDS.items()}


def out_of_range(name: str, value: Any) -> str | None:
    """What is wrong with a value, if anything is."""
    span: Any = RANGES[name]
    low = value > span.gt if span.ge is None else value >= span.ge
    high = value < span.lt if span.le is None else value <= span.le
    whole = _KINDS[name][0] is Age
    if low and high and not (whole and value % 1):
        return None
    ends = [
        f"{word} {end:g}"
        for word, end in (("above", span.gt), ("at least", span.ge), ("below", span.lt), ("at most", span.le))
        if end is not None
    ]
    mend = " Give a itself, not its logarithm." if name == "weight_a" and value < 0 else " Correct it."
    return f"{name} must be {'a whole number, ' * whole}{' and '.join(ends)}.{mend}"


def waters_layout(*names: str) -> Layout:
    quantities = {"linf": "length", "survival": "share", "age0_survival": "share"}
    columns = [Column(name, "number", _KINDS[name][1], quantity=quantities.get(name)).optional() for name in names]
    return Layout((SITE.but(required=False, synonyms=f"{SITE.synonyms}, reservoir, water body, population"), *columns))


SHARED = (*BODY, *DEFAULTS, "max_age")
Growth: TypeAlias = Annotated[Result | None, Links("growth")]
Condition: TypeAlias = Annotated[Result | None, Links("condition")]
CatchCurve: TypeAlias = Annotated[Result | None, Links("catch_curve")]

_HELP = {
    "waters": "Life histories, one row a water. Linked results override its values, and options override both.",
    "growth": "A growth result, for linf, k and t0, with its groups and its bootstrap draws.",
    "condition": "A condition result, for weight_a and weight_b, with their errors.",
    "catch_curve": "A catch_curve result, for survival, with its error.",
    "linf": "The von Bertalanffy asymptotic length, in mm.",
    "k": "The von Bertalanffy growth coefficient, per year.",
    "t0": "The age at which that curve's length is 0.",
    "weight_a": "Weight in g is weight_a × length in mm to the power weight_b.",
    "weight_b": "That power.",
    "survival": "The share of fish of age 1 and up that live through a year.",
    "maturity_age": "The age of first spawning. Without it, 3.",
    "max_age": "The age of last spawning. Without it, ⌊−ln 0.01 / (1 − survival)⌋ + 1.",
    "eggs_per_gram": "Eggs for each gram of a female. Without it, the walleye's 94.35.",
    "eggs_intercept": "Eggs added to that, which may be negative. Without it, 0.",
    "by": "The columns of waters that name its rows. Without it, site.",
    "seed": "The same seed gives the same numbers.",
}


def with_trait_help(function: F) -> F:
    """Complete a declaration's docstring with the words for the options that these analyses share."""
    text = inspect.getdoc(function) or ""
    shared = [name for name in inspect.signature(function).parameters if f"\n{name}\n" not in text]
    function.__doc__ = text + "".join(f"\n{name}\n    {_HELP[name]}" for name in shared)
    return function
