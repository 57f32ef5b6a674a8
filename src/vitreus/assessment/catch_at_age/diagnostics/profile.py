"""How much worse each kind of record is fitted as mean recruitment or M is held away from its estimate."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from vitreus.assessment.catch_at_age.model.derived import by_year
from vitreus.assessment.catch_at_age.model.fitting import Fit, marginal_of, refit
from vitreus.assessment.catch_at_age.model.parameters import parts_of
from vitreus.assessment.catch_at_age.model.uncertainty import Curvature
from vitreus.biology.arrays import Floats
from vitreus.core.workers.progress import each_of
from vitreus.inference.laplace import Hold

_STEPS = 5
_HELD_SD = 1e-3  # For a mean that has no random effect in it.


def profile(curvature: Curvature, over: Sequence[str], visited: list[Floats]) -> pd.DataFrame:
    """Each weighted component's change as mean recruitment or M is held at a multiple of the fit's."""
    fit, records = curvature.fit, []
    design = fit.design
    for name in over:
        shifts, fits, totals = (_over_recruitment if name == "recruitment" else _over_mortality)(curvature)
        visited.extend(each.optimum.point for each in fits)
        for shift, each, total in zip(shifts, fits, totals, strict=True):
            changes = (each.components - fit.components) * design.data.weights
            parts = {part: changes[index] for part, index in design.components.items()}
            if design.random:  # As an SD moves, its process and the integration change by much, and nearly cancel.
                parts = {part: value for part, value in parts.items() if part not in design.process_components}
                parts["processes"] = total - sum(parts.values())
            ssb = by_year(each.state, design)["ssb"][-1]
            shared = {"over": name, "multiple": np.exp(shift), "ssb": ssb, "converged": each.sound}
            records += [
                shared | {"component": part, "change": value} for part, value in ({"total": total} | parts).items()
            ]
    return pd.DataFrame(records).sort_values(["over", "multiple"], kind="stable", ignore_index=True)


def _over_recruitment(curvature: Curvature) -> tuple[Floats, list[Fit], Floats]:
    fit, design = curvature.fit, curvature.fit.design
    level = np.zeros(len(design.labels))
    level[parts_of(design.data.layout.index, design.data).recruits] = 1 / len(design.years)
    reach = float(np.clip(np.nan_to_num(4 * np.sqrt(level @ curvature.covariance @ level), nan=1), 0.05, 1))
    return _outward(
        fit, "recruitment", reach, _conditioning(curvature, level) if design.random else _holding(fit, level)
    )


def _over_mortality(curvature: Curvature) -> tuple[Floats, list[Fit], Floats]:
    fit, design = curvature.fit, curvature.fit.design

    def scaled(shift: float, start: Floats) -> Fit:
        return refit(design.with_data(natural=design.data.natural * np.exp(shift)), start)

    held = np.equal(design.labels, "natural mortality") * 1.0
    return _outward(fit, "natural_mortality", 0.6, _holding(fit, held) if held.any() else scaled)


def _holding(fit: Fit, mean: Floats) -> Callable[[float, Floats], Fit]:
    """Refits in which this mean of the parameters is shifted, and then held."""
    free = np.linalg.svd(mean[None])[2][1:].T
    return lambda shift, start: refit(
        fit.design, start + (shift - mean @ (start - fit.optimum.point)) * (mean > 0), free
    )


def _conditioning(curvature: Curvature, mean: Floats) -> Callable[[float, Floats], Fit]:
    """The same for random effects. Given the fixed effects their mean is normal, and its density is added."""
    fit, fixed, covariance = curvature.fit, curvature.fit.design.fixed_effects, curvature.given_fixed
    moves = np.r_[np.zeros(fixed), 0 * mean[fixed:] if covariance is None else covariance @ mean[fixed:]]
    marginal, variance = marginal_of(fit.design), float(mean @ moves) + _HELD_SD**2

    def shifted(shift: float, start: Floats) -> Fit:
        hold = Hold(mean, float(mean @ fit.optimum.point) + shift, variance)
        found = replace(marginal, hold=hold).minimise(start)
        point = found.point + moves * (hold.target - mean @ found.point) / variance
        return Fit(fit.design, found._replace(point=point))

    return shifted


def _outward(
    fit: Fit, name: str, reach: float, shifted: Callable[[float, Floats], Fit]
) -> tuple[Floats, list[Fit], Floats]:
    """The shifts in order, the refit at each, and its rise in the objective. Each starts from the last."""
    found = {0: fit}
    for sign in each_of(f"Profiling {name}", (-1, 1)):
        for count in range(sign, sign * (_STEPS + 1), sign):
            last = found[count - sign]
            found[count] = shifted(count * reach / _STEPS, (last if last.sound else fit).optimum.point)
    fits = [found[count] for count in sorted(found)]
    return np.array(sorted(found)) * reach / _STEPS, fits, np.array([each.objective - fit.objective for each in fits])
