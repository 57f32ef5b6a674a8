"""Running an assessment and its diagnostics, and gathering one result."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from vitreus.assessment import words
from vitreus.assessment.design import Design
from vitreus.assessment.diagnostics import refits, sensitivity
from vitreus.assessment.diagnostics.figures import of_diagnostics
from vitreus.assessment.diagnostics.reference_points import per_recruit_curves
from vitreus.assessment.diagnostics.residuals import residual_tables
from vitreus.assessment.diagnostics.retrospective import retrospective
from vitreus.assessment.doubts import note_doubts
from vitreus.assessment.estimates import estimates_of, tables_of
from vitreus.assessment.figures import of_stock
from vitreus.assessment.fitting import Fit, fit
from vitreus.assessment.kept import Kept, draws_of
from vitreus.assessment.posterior import Sampled, sample_posterior
from vitreus.assessment.quantities import by_year
from vitreus.assessment.uncertainty import Curvature, curvature_of
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import pick
from vitreus.core.results.result import Result
from vitreus.core.streams import stream
from vitreus.core.workers import each
from vitreus.inference.posterior import Sampling

_NORMAL_DRAWS = 1000


def assess(
    designs: Mapping[str, Design], changed: Mapping[str, Mapping[str, Design]], options: Mapping[str, Any], notes: Notes
) -> Result:
    """`designs` holds one for each natural mortality, and `changed` each of those under each change of options."""
    sampling = Sampling(*(options[name] for name in ("chains", "draws", "warmup", "target_accept", "seed")))
    curvatures = {name: curvature_of(fit(design)) for name, design in designs.items()}
    named = {name: f"natural mortality '{name}'" * (len(designs) > 1) for name in designs}
    definite = {name: note_doubts(curvature, named[name], notes) for name, curvature in curvatures.items()}
    best, sampled, tables = next(iter(designs)), {}, {}
    if len(designs) > 1 or options["intervals"] == "nuts":
        models = [(curvatures[name], named[name]) for name in designs]
        sampled = dict(zip(designs, each("Sampling each model", partial(_sample, sampling), models), strict=True))
        notes.items += [note for own in sampled.values() for note in own.notes.items]
        tables["models"] = _ranked(sampled, notes)
        best = tables["models"]["natural_mortality"][0]

    curvature, posterior = curvatures[best], sampled.get(best) if options["intervals"] == "nuts" else None
    design = curvature.fit.design
    estimates = estimates_of(curvature, posterior, references=options["reference_points"])
    tables = tables_of(curvature.fit, definite[best]) | tables | _diagnostics(curvature, changed[best], options, notes)
    if options["reference_points"]:
        tables["per_recruit"] = _per_recruit(curvature.fit, estimates, notes)
    if design.data.penalties.estimated_sd.any():
        tables["sd_correction"] = pd.DataFrame({"fleet": design.gears, "factor": curvature.sd_correction})[
            design.data.penalties.estimated_sd
        ].reset_index(drop=True)
    tables = {"summary": _summary(estimates)} | tables
    draws = None
    if curvature.positive_definite:
        points = posterior.draws() if posterior else curvature.draws(_NORMAL_DRAWS, stream(options["seed"], "normal"))
        # A posterior already allows for the SDs' error.
        correction = np.ones(len(design.gears)) if posterior else curvature.sd_correction
        optimum = curvature.fit.optimum
        draws = draws_of(Kept(design, optimum.point, optimum.extra, correction, *points))
    return Result(
        estimates,
        tables,
        of_stock(estimates, tables, design.ages) | of_diagnostics(estimates, tables),
        draws,
        words.findings(estimates, tables, design, trusted=not any(note.grave for note in notes.items)),
        words.method(curvature.fit, sampling if posterior else None),
        words.captions(design),
    )


def _sample(sampling: Sampling, model: tuple[Curvature, str]) -> Sampled:
    return sample_posterior(model[0], sampling, model[1])


def _ranked(sampled: Mapping[str, Sampled], notes: Notes) -> pd.DataFrame:
    fits = {name: own.curvature.fit for name, own in sampled.items()}
    models = pd.DataFrame(
        {
            "natural_mortality": name,
            **sampled[name].scores(),
            "objective": own.objective,
            "ssb": by_year(own.state, own.design)["ssb"][-1],
        }
        for name, own in fits.items()
    ).sort_values("dic", kind="stable", ignore_index=True)
    models["delta_dic"] = models["dic"] - models["dic"][0]
    if len(models) > 1 and models["delta_dic"][1] < 2 + 2 * np.hypot(*models["dic_error"][:2]):
        notes.warn(
            "models_close",
            f"DIC cannot tell natural mortality '{models['natural_mortality'][0]}' from "
            f"'{models['natural_mortality'][1]}', which gives a last SSB of {models['ssb'][1]:,.0f} in place of "
            f"{models['ssb'][0]:,.0f}. The intervals do not allow for that.",
        )
    return models


def _diagnostics(
    curvature: Curvature, changed: Mapping[str, Design], options: Mapping[str, Any], notes: Notes
) -> dict[str, pd.DataFrame]:
    base, seed = curvature.fit, options["seed"]
    # The scatter is always checked, since it bears on every interval.
    residuals = residual_tables(base, stream(seed, "residuals"), notes)
    tables = residuals if options["residuals"] else {}
    if "tags" in base.design.components:
        tables["tag_conflict"] = sensitivity.tag_conflict(base, notes)
    if options["retrospective"]:
        tables |= retrospective(base, options["retrospective"], notes)
    if options["jitter"]:
        tables["jitter"] = refits.jitter(base, options["jitter"], seed, notes)
    if options["profile"]:
        tables["profile"] = refits.profile(curvature, options["profile"])
    if options["self_test"]:
        tables["self_test"] = refits.self_test(curvature, options["self_test"], seed, notes)
    if options["reweight"]:
        tables["reweighting"] = sensitivity.reweighting(base, notes)
    if changed:
        tables["sensitivity"] = sensitivity.sensitivity(base, changed, notes)
    return tables


def _per_recruit(base: Fit, estimates: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    points = estimates[estimates["parameter"].isin(["f35", "f40", "f01", "fmax"])]
    if len(blank := points["parameter"][points["estimate"].isna()]):
        notes.inform("no_reference_point", f"No F up to 5 reaches {' or '.join(blank)}, which is left blank.")
    marks = [
        *points["estimate"][points["parameter"] != "fmax"].dropna(),
        pick(estimates, "total_fishing_mortality")["estimate"].iloc[-1],
        0.3,
    ]
    levels = np.linspace(0, 2.5 * max(marks), 101)
    yields, shares = per_recruit_curves(base.state, base.design.biology)(levels)
    return pd.DataFrame({"fishing_mortality": levels, "yield_per_recruit": yields, "spr": shares})


def _summary(estimates: pd.DataFrame) -> pd.DataFrame:
    names = ["abundance", "recruitment", "ssb", "total_fishing_mortality", "annual_mortality"]
    columns = {name: pick(estimates, name).set_index("year")["estimate"] for name in names}
    return pd.DataFrame(columns).tail(10).reset_index()
