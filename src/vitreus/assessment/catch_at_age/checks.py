"""The notes that say when an assessment cannot be trusted, naming the parameters at fault."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from vitreus.assessment.catch_at_age.model.data import WALK_AT_AGE, State, StateSpace
from vitreus.assessment.catch_at_age.model.derived import by_year, ssb_at_age
from vitreus.assessment.catch_at_age.model.design import Design, label_in_words
from vitreus.assessment.catch_at_age.model.parameters import SMALLEST_SD, lowest_correlation
from vitreus.assessment.catch_at_age.model.reference_points import HIGHEST_F, POINT_NAMES
from vitreus.assessment.catch_at_age.model.uncertainty import Curvature
from vitreus.assessment.catch_at_age.results.variation import OPEN, variation_in
from vitreus.biology.arrays import Floats
from vitreus.core.declarations.spelling import setting
from vitreus.core.notes import Notes
from vitreus.core.rounding import rounded
from vitreus.core.wording import listed, percent, spaced
from vitreus.inference.optimiser import MAX_GRADIENT

_VAGUE = 2.0  # A standard error on the log scale: a factor of 50 either way.
_HIGH_F = 3.0
_NEARLY = 0.99  # Of the way to a correlation's bound.
_BARELY_SEEN, _MUCH_HIDDEN = 0.25, 0.3  # A share of the highest selectivity, and a share of SSB.


def _largest(labels: Sequence[str], sizes: Floats) -> str:
    sizes = np.abs(np.nan_to_num(sizes))
    return listed((labels[index] for index in np.argsort(-sizes) if sizes[index] >= 0.3 * sizes.max()), 5)


def check_fit(curvature: Curvature, name: str, notes: Notes) -> bool:
    """Returns whether the data, and not the weak penalty alone, give the objective a minimum."""
    fit, labels = curvature.fit, [label_in_words(label) for label in curvature.fit.design.labels]
    subject = f"The fit with {name}" if name else "The fit"
    if not fit.converged:
        notes.warn(
            "not_converged",
            f"{subject} has not converged: its largest gradient is {fit.optimum.largest_gradient:.2g}, where "
            f"{MAX_GRADIENT} is allowed, for {_largest(labels, fit.optimum.gradient)}. Fix or simplify those, or give "
            f"the SDs.",
        )
    if fit.collapsed:
        is_fleet = dict(zip(fit.design.gears, fit.design.data.gears.is_fleet, strict=True))
        sds = {name: {"catch_sd" if is_fleet[name] else "index_sd": 0.2} for name in fit.collapsed}
        notes.warn(
            "not_converged",
            f"{subject} has no proper minimum: the SD of {listed(map(spaced, fit.collapsed))} fell to its floor, so "
            f"the model copies those totals, errors and all. Give that SD, as in {setting('fleets', sds)}.",
        )
    fix = "Fix or simplify those, or add a survey, effort or more ages."
    if fit.design.random and curvature.given_fixed is None:
        notes.warn(
            "not_converged",
            f"{subject} has no intervals, since beside it the random effects have no most likely values (the inner "
            "problem does not converge). Take a process out of `random`, or give its SD.",
        )
        return False
    if not curvature.positive_definite:
        notes.warn(
            "hessian_not_positive_definite",
            f"{subject} is not a best fit, and has no intervals (its Hessian is not positive definite). At "
            f"fault: {_largest(labels, curvature.worst)}. {fix}",
        )
        return False
    errors = curvature.standard_errors(lambda state: np.log(by_year(state, fit.design)["ssb"]))
    named = _check_variation(curvature, fit.design.data.state_space, notes) if fit.design.data.state_space else []
    vague = np.setdiff1d(np.flatnonzero(np.diag(curvature.covariance) > _VAGUE**2), named).astype(int)
    vague = vague[np.argsort(-np.diag(curvature.covariance)[vague])]
    if np.median(errors) > 1 or errors[-1] > 2:
        notes.warn(
            "hessian_not_positive_definite",
            f"{subject} cannot fix the size of the stock, which could be "
            f"{rounded(np.exp(min(2 * max(np.median(errors), errors[-1]), 14)))} times larger or smaller (its Hessian "
            f"is all but singular). At fault: {_largest(labels, np.diag(curvature.covariance))}. {fix}",
        )
        return False
    if len(vague):
        # Selectivity at 0 or 1, and old ages that were all but absent in the first year, are harmless.
        matters = bool(errors.max() > 0.5) or any(
            labels[index].startswith("recruitment") or " F in " in labels[index] for index in vague
        )
        (notes.warn if matters else notes.inform)(
            "not_identified",
            f"The records say little of {listed((labels[index] for index in vague), 6)}. Each is at a bound or rests "
            f"on its starting value." + " `recruitment_sd` steadies recruitment." * matters,
        )
    if (high := by_year(fit.state, fit.design)["total_fishing_mortality"] > _HIGH_F).any():
        notes.warn(
            "fishing_implausible",
            f"Fishing mortality is above {_HIGH_F:g} a year in {listed(np.array(fit.design.years)[high])}, which "
            "leaves almost no fish. Check those years' catches and ages.",
        )
    return True


def _check_variation(curvature: Curvature, space: StateSpace, notes: Notes) -> list[int]:
    """Names the SDs and correlations that are at a bound, or are left open, and returns their places."""
    design, found = curvature.fit.design, dict[str, dict[int, str]]()
    for each in variation_in(curvature.fit.state, design, space):
        [place, *others], [value] = each.places, each.values
        if place < 0 or others or each.name == "catch_multiplier":
            continue
        if each.name == "correlation":
            lowest = lowest_correlation(space)[list(space.index.correlation).index(place)]
            fault = "bound" if not _NEARLY * lowest < value < _NEARLY else ""
        else:  # A tied SD is named by the one that it follows.
            fault = "zero" if curvature.fit.optimum.point[place] < np.log(SMALLEST_SD) else ""
        if fault or curvature.covariance[place, place] > OPEN**2:
            found.setdefault(fault, {})[int(place)] = label_in_words(design.labels[place])
    if zero := found.get("zero"):
        notes.warn(
            "sd_at_zero",
            f"The intervals may be too narrow, since {listed(zero.values(), 6)} went to zero. "
            "Records often cannot tell one source of variation from another, and then give it "
            "all to one. Set the SD from what else is known, give a `variance_ratio`, or take the process out of "
            "`random`.",
        )
    if bound := found.get("bound"):
        notes.warn(
            "correlation_at_bound",
            f"The fit is at a bound in {listed(bound.values())} among ages, which has no interval. Near 1, all ages "
            "are fished up and down together, and a fixed selectivity would do: give that fleet a `selectivity`. "
            'Otherwise try correlation = "none".',
        )
    if vague := found.get(""):
        notes.warn(
            "not_identified",
            f"The records say little of {listed(vague.values(), 6)}, which is left without an interval. Do not read "
            "anything into its value.",
        )
    return [place for own in found.values() for place in own]


def warn_of_hidden_spawners(state: State, design: Design, notes: Notes) -> None:
    """Old fish that no gear takes are never counted: their number follows from M and the falling selectivity alone."""
    data, last = design.data, design.years.index(design.last_catch_year)
    # An index with no ages cannot tell old fish from young.
    seeing = data.gears.is_fleet | data.observed.counts.any(axis=(1, 2))
    seeing &= data.observed.has_total.any(axis=1)
    taken = (state.selectivity * (data.gears.total_weight > 0))[seeing]
    seen = (taken / np.maximum(taken.max(axis=2, keepdims=True), 1e-100)).max(axis=0, initial=0)
    hidden = (seen < _BARELY_SEEN) & (np.arange(len(design.ages)) > seen.argmax(axis=1)[:, None])
    ssb = ssb_at_age(state, design)
    shares = (ssb * hidden).sum(axis=1) / ssb.sum(axis=1)
    year = last if shares[last] > _MUCH_HIDDEN else int(shares.argmax())
    if max(shares[last], shares.mean()) > _MUCH_HIDDEN:
        fleet = max(design.fleets, key=lambda gear: state.fishing[gear, year].max())
        peak, name = design.ages[int(state.selectivity[fleet, year].argmax())], design.gears[fleet]
        form = {} if design.processes[fleet] == WALK_AT_AGE else {"selectivity": "free"}
        flat = setting("fleets", {name: {**form, "flat_from": peak}})
        notes.warn(
            "hidden_spawners",
            f"Spawning biomass may be far too high: {percent(shares[year])} of it in {design.years[year]} is in fish "
            f"of age {listed(np.array(design.ages)[hidden[year]])}, which every fleet and survey is fitted as barely "
            f"catching. No record counts those fish. Unless old fish are known to escape all gears, hold one "
            f"selectivity level, as with {flat}.",
        )


def warn_of_close_models(models: pd.DataFrame, notes: Notes) -> None:
    """`models` has the lowest DIC first."""
    if len(models) > 1 and models["delta_dic"][1] < 2 + 2 * np.hypot(*models["dic_error"][:2]):
        best, second = map(spaced, models["natural_mortality"][:2])
        change = models["ssb"][1] / models["ssb"][0] - 1
        notes.warn(
            "models_close",
            f"The last spawning biomass may be {percent(abs(change))} {'lower' if change < 0 else 'higher'}, as it is "
            f"with natural mortality '{second}', which DIC cannot tell from '{best}'. The intervals do not allow for "
            "that, so try any decision with both.",
        )


def check_reference_points(estimates: pd.DataFrame, notes: Notes) -> None:
    points = estimates[estimates["parameter"].isin(list(POINT_NAMES))]
    if len(blank := points["parameter"][points["estimate"].isna()]):
        names = " or ".join(blank.map(POINT_NAMES))
        notes.inform("no_reference_point", f"No F up to {HIGHEST_F:g} reaches {names}, which is left blank.")
