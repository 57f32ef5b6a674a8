"""The options with which an analysis of fish takes a result of `net_selectivity`."""

from typing import Annotated, TypeAlias

from annotated_types import Interval

from vitreus.core.declarations.options import Help, Links
from vitreus.core.results.result import Result

Selectivity: TypeAlias = Annotated[
    Result | None,
    Links("net_selectivity", of_gear=True),
    Help(
        "A net_selectivity result for the gill nets that caught these fish. Each fish then counts for 1/retention, and "
        "the intervals carry the curve's uncertainty."
    ),
]
MinRetention: TypeAlias = Annotated[
    float,
    Interval(ge=0.001, lt=1),
    Help("With selectivity, a lower retention is raised to this, so that no stray fish counts for too many."),
]
