"""A manager who sees only an assessment, refitted to simulated records, and whose orders are met with error.

Fielder (2014) has no closed loop.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from vitreus.assessment.catch_at_age.model import equations, fitting
from vitreus.assessment.catch_at_age.model.data import Effects, Observed, Parameters
from vitreus.assessment.catch_at_age.model.design import Design
from vitreus.assessment.catch_at_age.model.extension import Extended
from vitreus.assessment.catch_at_age.model.parameters import effects_of
from vitreus.assessment.catch_at_age.model.simulation import observe
from vitreus.biology.arrays import Array, Floats
from vitreus.biology.cohorts import next_year
from vitreus.core.streams import stream
from vitreus.policy.strategies.model.assessed import Assessed, stock_in
from vitreus.policy.strategies.model.control_rules import Rule
from vitreus.policy.strategies.model.data import Stock, Year


@dataclass
class _History:
    """One replicate's new records so far, and its last good fit."""

    point: Floats
    log_bykill: Floats
    records: list[tuple[Floats, ...]] = field(default_factory=list)


@dataclass
class Assessor:
    """Refits the assessment in each replicate.

    Attributes
    ----------
    replicates, draws
        Each replicate's number, which keys its records' errors, and its draw of the assessment.
    outcomes
        For each refit: its year, whether it converged, and its last abundance over the true one.
    """

    assessed: Assessed
    extended: Extended
    replicates: range
    draws: Array
    seed: int
    outcomes: list[tuple[int, bool, float]] = field(default_factory=list)

    def __post_init__(self) -> None:
        saved, blank = self.assessed.saved, self.extended.without_records()
        start = self.extended.start_from(saved.point[self.extended.source], blank, 0)
        self._histories = [_History(start, saved.log_bykill) for _ in self.replicates]
        first = self._seen(blank, self._histories[0], 0)
        self.first_view = Stock(*(values.repeat(len(self.replicates), axis=0) for values in first))

    def refit(self, year: int, since: list[Year], truth: Stock, view: Stock) -> Stock:
        """The new view of the stock. Where a refit fails, the old one stands."""
        view, root = Stock(*map(np.copy, view)), None
        for index, history in enumerate(self._histories):
            history.records.append(self._records(index, year, since, truth))
            effort, *observed = (np.concatenate(part, axis=1) for part in zip(*history.records, strict=True))
            design = self.extended.with_records(effort, Observed(*observed))
            fit, root = _fit(design, history.point, root)
            ratio = (
                fit.state.numbers[self.extended.past + year - 1].sum() / max(since[-1].numbers[index].sum(), 1e-100)
                if fit.sound
                else np.nan
            )
            self.outcomes.append((year, fit.sound, ratio))
            if fit.sound:
                history.point, history.log_bykill = (
                    self.extended.start_from(fit.optimum.point, design, year),
                    fit.optimum.extra,
                )
                for whole, own in zip(view, self._seen(design, history, year), strict=True):
                    whole[index] = own[0]
        return view

    def _seen(self, design: Design, history: _History, year: int) -> Stock:
        state = equations.state_of(history.point[None], history.log_bykill[None], design.data)
        return stock_in(state, self.extended, year, self.assessed.recent)

    def _records(self, index: int, year: int, since: list[Year], truth: Stock) -> tuple[Floats, ...]:
        """The years since the last refit, as the assessment's own equations give them, with sampling error."""
        design, draw = self.extended.design, self.draws[index]
        numbers, level, catchability = (
            np.array([getattr(each, name)[index] for each in since]) for name in ("numbers", "level", "catchability")
        )
        usual, gears = self.assessed.stock.level[draw], design.data.gears
        # A fleet that was closed has no catchability to turn its F back into effort, so it keeps its last.
        per_effort = np.where(
            usual > 0, usual / np.maximum(gears.effort[:, -1], 1e-300), self.assessed.catchability[draw]
        )
        recorded = gears.is_fleet & design.has_catchability
        effort = np.where(recorded, level / (per_effort * catchability), level > 0).T
        data = self.extended.window(year - len(since), year, effort)
        logs, log_q = (
            np.log(numbers + 1e-100),
            np.log(np.where(effort > 0, level.T, 1) / np.where(effort > 0, effort, 1)),
        )
        parameters = Parameters(
            logs[:, 0], logs[0, 1:], log_q, None, None, np.log(truth.natural[index, :1] / data.natural[0, :1])
        )
        state = equations.project(
            parameters,
            truth.selectivity[index, :, None].repeat(len(since), axis=1),
            np.zeros(len(data.bykill.held)),
            data,
            self._effects(draw, logs),
        )
        rng = stream(self.seed, "records", self.replicates[index], year)
        return effort, *observe(state, data, self.assessed.record_sd[draw], rng)

    def _effects(self, draw: int, log_numbers: Floats) -> Effects | None:
        """A state-space model's SDs in this draw, with the true numbers. All the catch to come is reported."""
        saved, none = self.assessed.saved, np.zeros(0)
        if (space := self.extended.design.data.state_space) is None:
            return None
        effects = effects_of((saved.point_draws[draw - 1] if draw else saved.point)[self.extended.source], space)
        return effects._replace(numbers=log_numbers[1:, 1:], fishing=none, unreported=none)


def _fit(design: Design, start: Floats, root: Floats | None) -> tuple[fitting.Fit, Floats | None]:
    """Replicates are alike, so the Hessian of the first lets the others be fitted by their gradients alone."""
    if design.random:  # Laplace's method finds its own scale.
        return fitting.fit_from(design, start), None
    problem = fitting.problem_of(design)
    if root is not None and (fit := fitting.Fit(design, problem.minimise_like(start, root))).sound:
        return fit, root
    fit = fitting.fit_from(design, start)
    if root is None and fit.sound:
        sizes, directions = np.linalg.eigh(problem.hessian(fit.optimum.point))
        root = directions / np.sqrt(np.maximum(np.abs(sizes), 1.0))
    return fit, root


@dataclass
class Manager:
    """`errors` is (year, replicate): the factors by which orders are missed. A policy that is blind has no assessor."""

    rule: Rule
    errors: Floats
    every: int
    assessor: Assessor | None
    _since: list[Year] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._view: Any = self.assessor and self.assessor.first_view

    def fingerlings(self, prey: Floats) -> Floats:
        return self.rule.fingerlings(prey)

    def fish(self, year: int, stock: Stock, prey: Floats, last: Year | None) -> tuple[Floats, Array]:
        rule, kind, error = self.rule, self.rule.policy.kind, self.errors[year, :, None]
        if self.assessor is None:
            return rule.carry_out(kind, rule.wanted(year, stock, prey, last) * error, stock)
        self._since += [last] if last else []
        if len(self._since) == self.every:
            self._view, self._since = self.assessor.refit(year, self._since, stock, self._view), []
        view: Stock = self._view
        amounts = rule.wanted(year, view, prey, last)
        level, _ = rule.carry_out(kind, amounts, view)
        if kind == "exploitation":  # A rate reaches the water as a quota.
            kind, amounts = "catch", rule.harvest(level, view)
        # Until the next refit, the manager takes it that orders are met and recruitment is as it lately was.
        fishing = np.einsum("rg,rga->ra", level * rule.traits.is_fleet, view.selectivity)
        numbers = next_year(view.numbers, fishing + view.natural, view.numbers[:, 0])
        self._view = view._replace(numbers=numbers, last_fishing=fishing)
        return rule.carry_out(kind, amounts * error, stock)
