"""One assessment, ready to fit: the model's data, and what is needed to name and report its results."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from vitreus.assessment.catch_at_age.model.data import Data, Penalties
from vitreus.biology.arrays import Floats
from vitreus.core.errors import InputError, suggest
from vitreus.core.wording import spaced

OTHER_COMPONENTS = ("recruitment", "tags", "priors", "pull")


class Biology(NamedTuple):
    """By (year, age). `fecundity` is what one spawner adds to SSB, and `reported` marks the ages of the rates."""

    weight: Floats
    catch_weight: Floats
    fecundity: Floats
    fishing_before: Floats
    natural_before: Floats
    reported: Floats


@dataclass(frozen=True)
class Design:
    """`labels` names each estimated parameter, and `processes` holds each gear's way of varying."""

    years: range
    ages: range
    gears: list[str]
    processes: list[str]
    has_catchability: list[bool]
    labels: list[str]
    data: Data
    biology: Biology

    def with_data(self, **changes: Any) -> Design:
        return replace(self, data=self.data._replace(**changes))

    @property
    def component_names(self) -> list[str]:
        totals = [
            f"{name}_{'catch' if fleet else 'index'}"
            for name, fleet in zip(self.gears, self.data.gears.is_fleet, strict=True)
        ]
        return [
            *totals,
            *(f"{name}_{part}" for part in ("catchability", "ages") for name in self.gears),
            *OTHER_COMPONENTS[:-1],
            *(("survival", "fishing") if self.data.state_space else ()),
            OTHER_COMPONENTS[-1],
        ]

    @property
    def components(self) -> dict[str, int]:
        """The place of each component that this assessment has, less the weak penalty."""
        data, penalties = self.data, self.data.penalties
        by_gear = (data.observed.has_total, penalties.white + penalties.walk, data.observed.counts.sum(axis=2))
        totals, deviations, ages = (part.any(axis=1) for part in by_gear)
        if space := data.state_space:
            totals = (by_gear[0] * ~((by_gear[2] > 0) & space.lognormal)).any(axis=1)
            deviations |= space.varying.any(axis=0)
        used = [
            *totals,
            *deviations,
            *ages,
            penalties.recruit_weight.any() or "recruitment" in self.random,
            len(data.tags.released),
            has_priors(data.layout.prior_precision, penalties),
            *(name in self.random for name in ("survival", "fishing") if space),
            False,
        ]
        return {name: index for index, name in enumerate(self.component_names) if used[index]}

    @property
    def random(self) -> list[str]:
        """The processes that are integrated out."""
        return self.data.state_space.random if self.data.state_space else []

    @property
    def process_components(self) -> list[str]:
        """The components that are the densities of random effects. A weight on one would leave it no density."""
        space = self.data.state_space
        varying = [f"{self.gears[gear]}_catchability" for gear in space.varying.argmax(axis=1)] if space else []
        return [name for name in self.random if name != "catchability"] + varying

    @property
    def fixed_effects(self) -> int:
        """How many of the parameters are not random effects. They come first."""
        return len(self.labels) - (self.data.state_space.states.size if self.data.state_space else 0)

    @property
    def fleets(self) -> list[int]:
        return np.flatnonzero(self.data.gears.is_fleet).tolist()

    @property
    def last_catch_year(self) -> int:
        """The last year whose catch is known, if only to be none. Later years have a survey alone, and a copied F."""
        data, fleets = self.data, self.fleets
        caught = (data.observed.has_total + data.bykill.cell.sum(axis=0))[fleets].any(axis=0)
        return self.years[int(np.flatnonzero(caught | ~data.gears.effort[fleets].any(axis=0))[-1])]

    @property
    def catch_in_numbers(self) -> bool:
        """Whether every fleet's catch is a count."""
        return bool(np.isin(self.data.gears.total_weight[self.fleets], (0, 1)).all())

    @property
    def reported_ages(self) -> str:
        ages = np.array(self.ages)[self.biology.reported > 0]
        return f"ages {ages[0]} and up" if ages[-1] == self.ages[-1] else f"ages {ages[0]} to {ages[-1]}"


def has_priors(precision: Floats, penalties: Penalties) -> bool:
    return bool(precision.any() or penalties.decline_precision or penalties.level_precision or penalties.level_weight)


def label_in_words(label: str) -> str:
    """A parameter's label, which holds a gear's name as it was typed: "trap nets' SD"."""
    return spaced(label).replace("s's ", "s' ")


def component_in_words(name: str) -> str:
    gear, _, part = name.rpartition("_")
    return label_in_words(f"{gear}'s {part}") if gear else part


def weighted(design: Design, weights: Mapping[str, float]) -> Design:
    """The design with these components' weights changed."""
    values, known = design.data.weights.copy(), {name.casefold(): index for name, index in design.components.items()}
    for name, weight in weights.items():
        if name.casefold() not in known:
            raise InputError(f"weights: there is no component '{name}'. {suggest(name, design.components)}")
        values[known[name.casefold()]] = weight
    return design.with_data(weights=values)
