"""A fitted model, and the search for the best one."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from vitreus.assessment.catch_at_age.model import equations, state_space
from vitreus.assessment.catch_at_age.model.data import State
from vitreus.assessment.catch_at_age.model.design import Design
from vitreus.assessment.catch_at_age.model.objective import objective
from vitreus.assessment.catch_at_age.model.parameters import SMALLEST_SD, parts_of, sd_factors
from vitreus.assessment.catch_at_age.model.starting_values import flat_topped, start_for
from vitreus.biology.arrays import Floats
from vitreus.core.errors import AnalysisError
from vitreus.inference.block_tridiagonal import Pattern
from vitreus.inference.laplace import Marginal, integrated
from vitreus.inference.optimiser import Optimum, Problem, compiled

# Each start's F, and whether it goes by way of a flat-topped fit.
_STARTS = ((0.25, True), (0.08, False), (0.25, False), (0.6, True), (0.02, False))
_SAME = 1e-3


@dataclass(frozen=True)
class Fit:
    design: Design
    optimum: Optimum

    @functools.cached_property
    def state(self) -> State:
        return equations.state_of(self.optimum.point, self.optimum.extra, self.design.data)

    @property
    def components(self) -> Floats:
        """Unweighted."""
        point, data = self.optimum.point, self.design.data
        values: Floats
        if space := data.state_space:
            values = state_space.components(point, self.state, data, space)
            return values + state_space.constants(self.state, data, space)
        values = equations.components(point, self.state, data)
        return values

    @property
    def collapsed(self) -> list[str]:
        """The gears whose estimated SD has fallen to its floor, where the model copies their totals."""
        low = sd_factors(self.state.parameters, self.design.data) < 1.2 * SMALLEST_SD
        low &= fitted_beside_deviations(self.design)
        return [name for name, fallen in zip(self.design.gears, low, strict=True) if fallen]

    @property
    def converged(self) -> bool:
        return self.optimum.converged

    @property
    def sound(self) -> bool:
        return self.converged and not self.collapsed

    @property
    def objective(self) -> float:
        """Without the weak penalty. With random effects, it is the marginal negative log likelihood."""
        data = self.design.data
        if space := data.state_space:
            unwanted = equations.weak_penalty(self.optimum.point, data)
            return float(self.optimum.value - unwanted + state_space.constants(self.state, data, space) @ data.weights)
        return float(self.components[:-1] @ self.design.data.weights[:-1])


def problem_of(design: Design) -> Problem:
    """With random effects, it is their joint density with the records."""
    return marginal_of(design).joint if design.random else compiled(objective, len(design.labels), design.data)


def marginal_of(design: Design) -> Marginal:
    """Random survival makes each year depend on the last alone. Without it, or with tags, all years are one block."""
    assert design.data.state_space is not None
    years, states = design.data.state_space.states.shape
    by_year = "survival" in design.random and not len(design.data.tags.released)
    pattern = Pattern(years, states) if by_year else Pattern(1, years * states)
    return integrated(state_space.joint, design.fixed_effects, pattern, design.data)


def fitted_beside_deviations(design: Design) -> np.ndarray:
    """The gears whose SD is estimated with no random effect to absorb their misfit, or beside penalised deviations."""
    penalties, space = design.data.penalties, design.data.state_space
    estimated = penalties.estimated_sd | ((space.index.age_sd >= 0).any(axis=1) if space and space.lognormal else False)
    found: np.ndarray = estimated & ((penalties.white + penalties.walk).any(axis=1) | (not design.random))
    return found


def is_sd(design: Design) -> np.ndarray:
    """Which of the estimated parameters are SDs or correlations."""
    places = [parts_of(design.data.layout.index, design.data).sd]
    if space := design.data.state_space:
        places += [own for name, own in space.index._asdict().items() if name.endswith(("_sd", "correlation"))]
    return np.isin(np.arange(len(design.labels)), np.concatenate([own.ravel() for own in places]))


def refit(design: Design, start: Floats, directions: Floats | None = None) -> Fit:
    """A fit from near its answer."""
    if (space := design.data.state_space) and design.random:
        free = None if directions is None else np.abs(directions[: design.fixed_effects]).max(axis=1) > 1e-9
        found = marginal_of(design).minimise(start, free)
        return Fit(design, found._replace(extra=found.point[space.index.bykill]))
    return Fit(design, problem_of(design).minimise(start, directions))


def _rough_fit(design: Design, start: Floats, held: np.ndarray) -> Optimum:
    """With some parameters held. Random effects are fitted as parameters, which is far quicker than integrating."""
    if design.random:
        return marginal_of(design).joint_minimum(start, ~held[: design.fixed_effects])
    return problem_of(design).minimise(start, np.eye(len(start))[:, ~held], steps=100, tolerance=0.5)


def fit_from(design: Design, start: Floats) -> Fit:
    """A fit from far off. The SDs are held at first, or they would grow until their data were ignored."""
    held = is_sd(design)
    return refit(design, _rough_fit(design, start, held).point if held.any() or design.random else start)


def fit_at(design: Design, point: Floats) -> Fit:
    """The model at these parameters, with any random effects at their mode. Nothing is minimised."""
    if design.random:
        return refit(design, point, np.zeros((len(point), 1)))
    return Fit(design, Optimum(point, *problem_of(design).value(point)))


def _by_way_of_flat_tops(design: Design, start: Floats) -> Floats:
    """A rough fit in which no selectivity falls with age.

    Left free from the start, a dome can settle on a huge stock of old fish that nothing catches, when a small stock
    fits better. Holding parameters needs no second compilation.
    """
    flat, held = flat_topped(design.data, start)
    if not held.any():
        return start
    for still in (held | is_sd(design), held)[: 1 + (is_sd(design).any() and not design.random)]:
        flat = _rough_fit(design, flat, still).point
    return flat


def _starts(design: Design) -> Iterator[Floats]:
    for fishing, flat in _STARTS:
        start = start_for(design.data, fishing)[0]
        yield _by_way_of_flat_tops(design, start) if flat else start


def fit(design: Design) -> Fit:
    """The best of fits from stocks of several sizes, by way of flat tops and not. It stops once two agree."""
    if design.random:
        return _fit_with_random_effects(design)
    fits: list[Fit] = []
    for start in _starts(design):
        found = fit_from(design, start)
        if np.isfinite(found.optimum.value):
            fits = sorted(
                [*fits, found], key=lambda each: (not each.converged, bool(each.collapsed), each.optimum.value)
            )
        if len(fits) > 1 and fits[1].converged and abs(fits[1].optimum.value - fits[0].optimum.value) < _SAME:
            break
    if not fits:
        suspect = "the by-kill's catch and effort" if len(design.data.bykill.held) else "the weights at age"
        raise AnalysisError(f"No stock could give these catches. Check {suspect}, and any values that are fixed.")
    return centred(fits[0])


def _fit_with_random_effects(design: Design) -> Fit:
    """The search among starts is by rough fits. Only those that end in different places are then fitted in full."""
    rough: list[Optimum] = []
    for start in _starts(design):
        if np.isfinite((found := _rough_fit(design, start, is_sd(design))).value):
            rough = sorted([*rough, found], key=lambda each: each.value)
        if len(rough) > 1 and rough[1].value - rough[0].value < _SAME:
            break
    apart = [each for at, each in enumerate(rough) if not at or each.value - rough[at - 1].value > _SAME]
    fits = [refit(centred_on(design, each.point), each.point) for each in apart]
    if not (fits := [each for each in fits if np.isfinite(each.optimum.value)]):
        raise AnalysisError(
            "The random effects have no most likely values (the inner problem does not converge), from any start. "
            "The records cannot fix all that is in `random`: take a process out, or fit once without it to find the "
            "records at fault."
        )
    return min(fits, key=lambda each: (not each.converged, bool(each.collapsed), each.objective))


def centred_on(design: Design, point: Floats) -> Design:
    """However weak, a penalty on a hundred parameters adds up. Centred on the answer, it moves nothing the data fix.

    An SD or a random effect that is heading for 0 would only be led on, so their centres stay.
    """
    layout = design.data.layout
    stays = (is_sd(design) | (np.arange(len(point)) >= design.fixed_effects)) & bool(design.random)
    return design.with_data(layout=layout._replace(centre=np.where(stays, layout.centre, point)))


def centred(found: Fit) -> Fit:
    return refit(centred_on(found.design, found.optimum.point), found.optimum.point)
