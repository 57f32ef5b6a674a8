"""Whether the answer is the model's best, and whether the model can find a known one."""

from __future__ import annotations

import numpy as np
import pandas as pd

from vitreus.assessment.catch_at_age.diagnostics.thresholds import SAME
from vitreus.assessment.catch_at_age.model.derived import by_year
from vitreus.assessment.catch_at_age.model.equations import state_of
from vitreus.assessment.catch_at_age.model.fitting import Fit, fit_from
from vitreus.assessment.catch_at_age.model.parameters import sd_factors
from vitreus.assessment.catch_at_age.model.simulation import simulate
from vitreus.assessment.catch_at_age.model.uncertainty import Curvature
from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row
from vitreus.core.streams import stream
from vitreus.core.workers import each

_JITTER_SD = 0.5


def _outcome(fit: Fit) -> Row:
    return {"objective": fit.objective, "ssb": by_year(fit.state, fit.design)["ssb"][-1], "converged": fit.sound}


def jitter(fit: Fit, starts: int, seed: int, notes: Notes, visited: list[Floats]) -> pd.DataFrame:
    """Refits from starts of which every value is off by a random factor. Their parameters join `visited`."""

    def one(start: int) -> Row:
        rng, found = stream(seed, "jitter", start), fit
        for _ in range(20):  # A start too small to yield the by-kill is no start at all.
            found = fit_from(fit.design, fit.optimum.point + rng.normal(0, _JITTER_SD, len(fit.design.labels)))
            if np.isfinite(found.optimum.value):
                break
        return {"start": start, **_outcome(found), "point": found.optimum.point}

    table = pd.DataFrame(each("Jittering", one, range(1, starts + 1))).assign(
        change=lambda table: table["objective"] - fit.objective
    )
    visited.extend(table.pop("point"))
    if len(better := table[table["converged"] & (table["change"] < -SAME)]):
        best = better.nsmallest(1, "change").iloc[0]
        notes.warn(
            "not_converged",
            f"The fit is not the best there is: a scattered start lowered the objective by {-best['change']:.2f}, with "
            f"a last spawning biomass that differs by {best['ssb'] / _outcome(fit)['ssb'] - 1:+.0%}. Simplify the "
            "selectivity, or give the SDs, until all starts agree.",
        )
    elif (same := int((table["converged"] & (table["change"] < SAME)).sum())) < starts / 2:
        notes.warn(
            "refits_failed",
            f"Only {same} of {starts} scattered starts came back to the fit, so a better one may exist.",
        )
    return table


def self_test(curvature: Curvature, replicates: int, seed: int, notes: Notes) -> pd.DataFrame:
    """Refits to data simulated from the fit, as errors in percent of the SSB that made them.

    Fitted random effects are smoother than real ones, so each replicate's are drawn from those that the records allow.
    """
    fit, spread = curvature.fit, curvature.given_fixed
    root = None if spread is None else np.linalg.cholesky(spread)
    sds = sd_factors(fit.state.parameters, fit.design.data) * curvature.sd_correction

    def one(replicate: int) -> pd.DataFrame:
        rng, point = stream(seed, "self test", replicate), fit.optimum.point.copy()
        if root is not None:
            point[fit.design.fixed_effects :] += root @ rng.standard_normal(len(root))
        state = state_of(point, fit.optimum.extra, fit.design.data)
        truth = by_year(state, fit.design)["ssb"]
        found = fit_from(simulate(fit.design, state, sds, rng), fit.optimum.point)
        ssb = by_year(found.state, found.design)["ssb"]
        columns = {"ssb": ssb, "error_percent": 100 * (ssb / truth - 1), "converged": found.sound}
        return pd.DataFrame({"replicate": replicate, "year": fit.design.years, **columns})

    table = pd.concat(each("Refitting simulated data", one, range(1, replicates + 1)), ignore_index=True)
    last = table[table["year"] == fit.design.years[-1]]
    errors = last["error_percent"][last["converged"]]
    if len(errors) < replicates:
        notes.warn(
            "refits_failed", f"{replicates - len(errors)} of {replicates} refits to simulated data did not converge."
        )
    if len(errors) >= 5 and abs(errors.median()) > max(10, 2.5 * errors.std() / len(errors) ** 0.5):
        notes.warn(
            "biased",
            f"The last spawning biomass may be too {'high' if errors.median() > 0 else 'low'}: refits to simulated "
            f"data miss it by a median of {errors.median():+.0f}%.",
        )
    return table
