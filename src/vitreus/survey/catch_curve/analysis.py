"""The declaration of `catch_curve`."""

from __future__ import annotations

from typing import Annotated, Literal

from annotated_types import Interval

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.layout import SPECIES, Column, Layout, Wide
from vitreus.core.declarations.options import By, Links, Many, many
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.survey.layouts import AGED, TALLY, fish_table

_CATCH = Column(
    "catch",
    "number",
    f"{TALLY.synonyms}, count, n, num, number, numbers, cpue, cpe, catch rate",
    blank="keep",
    minimum=0,
)
FISH = (Layout((AGED.but(plus_group=True), _CATCH, SPECIES.as_advice()), Wide("age", "catch", "age")), fish_table(AGED))
Age = Annotated[int, Interval(ge=0, le=200)]


@analysis
def catch_curve(
    fish: Annotated[Table | Result, FISH, Links("age_key")],
    *,
    first_age: Age | None = None,
    last_age: Age | None = None,
    method: Many[Literal["regression", "weighted", "chapman_robson", "poisson"]] = "regression",
    by: By = None,
) -> Plan:
    """Estimate total mortality from how quickly the catch falls with age.

    Parameters
    ----------
    fish
        The catch at each age; or one row a fish, where the aged fish are a random sample of the catch;
        or an age_key result, whose groups and uncertainty carry over.
    first_age
        The youngest age that the gear takes fully. Without it, one more than the commonest age.
    last_age
        The oldest age to use. Without it, the oldest caught.
    method
        The estimator. With few old fish, poisson and chapman_robson are the least biased.
    by
        Columns, such as lake or year, whose groups are each estimated apart.
    """
    from vitreus.survey.catch_curve.catches import plan_catches
    from vitreus.survey.catch_curve.estimate import Settings

    if first_age is not None and last_age is not None and last_age < first_age + 2:
        raise InputError(f"first_age = {first_age} to last_age = {last_age} is under three ages. Widen the range.")
    return plan_catches(fish, FISH, Settings(first_age, last_age, many(method)), by, Notes())
