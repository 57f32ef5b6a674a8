"""Fitting each model and running the diagnostics that were asked for, until none leads to a better fit."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

import pandas as pd

from vitreus.assessment.catch_at_age import checks
from vitreus.assessment.catch_at_age.diagnostics import refits, sensitivity
from vitreus.assessment.catch_at_age.diagnostics.profile import profile
from vitreus.assessment.catch_at_age.diagnostics.residuals import residual_tables
from vitreus.assessment.catch_at_age.diagnostics.retrospective import retrospective
from vitreus.assessment.catch_at_age.diagnostics.search import better_than, note_better_minimum
from vitreus.assessment.catch_at_age.model.design import Design
from vitreus.assessment.catch_at_age.model.fitting import Fit, fit
from vitreus.assessment.catch_at_age.model.posterior import Sampled, sample_posterior
from vitreus.assessment.catch_at_age.model.uncertainty import Curvature, curvature_of
from vitreus.assessment.catch_at_age.results.tables import fit_tables, models_table
from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.streams import stream
from vitreus.core.wording import spaced
from vitreus.core.workers import each
from vitreus.inference.posterior import Sampling

_MOST_ROUNDS = 4


class Examined(NamedTuple):
    """The fit that is reported, under the name of its natural mortality, with its tables."""

    name: str
    curvature: Curvature
    posterior: Sampled | None
    tables: dict[str, pd.DataFrame]


def best_found(
    designs: Mapping[str, Design],
    changed: Mapping[str, Mapping[str, Design]],
    sampling: Sampling,
    options: Mapping[str, Any],
    notes: Notes,
) -> Examined:
    """Fit and examine. If any refit then leads to a better minimum, all that was found is dropped for that one's."""

    first = {name: fit(design) for name, design in designs.items()}
    fits = dict(first)
    for _ in range(_MOST_ROUNDS):
        own, visited = Notes(), list[Floats]()
        found = _examine(fits, changed, sampling, options, own, visited)
        if (better := better_than(fits[found.name], visited)) is None:
            break
        fits[found.name] = better
    else:
        own.warn(
            "not_converged",
            f"The fit is not the best there is: each of {_MOST_ROUNDS} searches found a better one. Simplify the "
            "selectivity, or give the SDs.",
        )
    notes.items += own.items
    if found.curvature.fit is not first[found.name]:
        note_better_minimum(first[found.name], found.curvature.fit, notes)
    return found


def _examine(
    fits: Mapping[str, Fit],
    changed: Mapping[str, Mapping[str, Design]],
    sampling: Sampling,
    options: Mapping[str, Any],
    notes: Notes,
    visited: list[Floats],
) -> Examined:

    curvatures = {name: curvature_of(own) for name, own in fits.items()}
    named = {name: f"natural mortality '{spaced(name)}'" if len(fits) > 1 else "" for name in fits}
    definite = {name: checks.check_fit(curvature, named[name], notes) for name, curvature in curvatures.items()}
    best, sampled, tables = next(iter(fits)), {}, {}
    if len(fits) > 1 or options["intervals"] == "nuts":
        models = [(own.fit, own.covariance, named[name]) for name, own in curvatures.items()]
        posteriors = each("Sampling each model", partial(sample_posterior, sampling), models)
        sampled = dict(zip(fits, posteriors, strict=True))
        notes.items += [note for own in sampled.values() for note in own.notes.items]
        tables["models"] = models_table(sampled)
        checks.warn_of_close_models(tables["models"], notes)
        best = tables["models"]["natural_mortality"][0]
    tables = fit_tables(fits[best], definite[best]) | tables
    tables |= _diagnose(curvatures[best], changed[best], options, notes, visited)
    return Examined(best, curvatures[best], sampled.get(best) if options["intervals"] == "nuts" else None, tables)


def _diagnose(
    curvature: Curvature, changed: Mapping[str, Design], options: Mapping[str, Any], notes: Notes, visited: list[Floats]
) -> dict[str, pd.DataFrame]:
    """The parameters that each refit to the real records reaches are added to `visited`."""

    base, seed = curvature.fit, options["seed"]
    # The scatter is always checked, since it bears on every interval.
    residuals = residual_tables(base, stream(seed, "residuals"), notes)
    tables = residuals if options["residuals"] else {}
    if "tags" in base.design.components:
        tables["tag_conflict"] = sensitivity.tag_conflict(base, notes, visited)
    if options["retrospective"]:
        tables |= retrospective(base, options["retrospective"], notes, visited)
    if options["jitter"]:
        tables["jitter"] = refits.jitter(base, options["jitter"], seed, notes, visited)
    if options["profile"]:
        tables["profile"] = profile(curvature, options["profile"], visited)
    if options["self_test"]:
        tables["self_test"] = refits.self_test(curvature, options["self_test"], seed, notes)
    if options["reweight"]:
        tables["reweighting"] = sensitivity.reweighting(base, notes, visited)
    if changed:
        tables["sensitivity"] = sensitivity.sensitivity(base, changed, notes, visited)
    return tables
