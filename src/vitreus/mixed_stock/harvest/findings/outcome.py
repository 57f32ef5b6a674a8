"""A simulation's estimates, and the scenario that its words and figures are chiefly about."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from vitreus.core.results.estimates import pick

AGREED_SPEARING = 0.10


class Settings(NamedTuple):
    years: int
    replicates: int
    limit: float
    risk: float
    angling: float | None
    seed: int
    by_site: list[float]
    """The overall shares that stand for spearing which was given by site."""


@dataclass(frozen=True)
class Outcome:
    estimates: pd.DataFrame
    paths: pd.DataFrame
    sites: list[str]
    scenarios: list[dict[str, Any]]
    settings: Settings

    def values(self, key: str) -> list[Any]:
        """The values that a key takes, in the order given."""
        return list(dict.fromkeys(scenario[key] for scenario in self.scenarios if key in scenario))

    @property
    def main(self) -> dict[str, Any]:
        """The scenario that is told first: the most lifelike one, at the spearing nearest the agreed rate."""
        return min(
            self.scenarios,
            key=lambda scenario: (
                not scenario["mixing"],
                scenario.get("process_error") == "none",
                abs(scenario["spearing"] - AGREED_SPEARING),
            ),
        )

    def rows(self, parameter: str, **changes: Any) -> pd.DataFrame:
        """One row a site, for the main scenario with these changes."""
        return pick(self.estimates, parameter, **(self.main | changes)).set_index("site")
