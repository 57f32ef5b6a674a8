"""The curve of wild recruitment, with draws of its parameters."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.errors import AnalysisError, InputError, suggest
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.core.streams import stream
from vitreus.policy.strategies.checks import warn_of_recruitment_mismatch
from vitreus.policy.strategies.inputs.options import CURVES
from vitreus.policy.strategies.model.assessed import Assessed
from vitreus.policy.strategies.model.equations import Curve
from vitreus.survey.stock_recruit.model.curves import FITS
from vitreus.survey.stock_recruit.model.refits import Series, draw_curves


def check_sources(given: Any, prey: Mapping[str, Any] | None, eggs: Any) -> None:
    """What can be told from the options alone."""
    fitted = isinstance(given, Result)
    if fitted and given.options["by"]:
        raise InputError("recruitment needs one curve, and this stock_recruit result has groups. Fit the one stock.")
    if fitted and eggs and "from" in given.options["series"]:
        raise InputError(
            "The recruitment curve was fitted to the assessment's SSB, so `eggs` would misread it. Take `eggs` out."
        )
    if prey and (prey["recruit_effect"] is None) == (prey["covariate"] is None):
        raise InputError(
            "prey needs one of 'recruit_effect', the fall in log recruits for each prey a hectare, and 'covariate', "
            "its name in a stock_recruit result."
        )
    if (
        prey
        and prey["covariate"]
        and prey["covariate"] not in (known := (fitted and given.options["covariates"]) or [])
    ):
        raise InputError(
            f"prey: the recruitment has no covariate '{prey['covariate']}'. {suggest(prey['covariate'], known)}"
        )


def curve_of(given: Any, prey: Mapping[str, Any] | None, assessed: Assessed, seed: int, notes: Notes) -> Curve:
    logs, ones = np.log(assessed.recruits), np.ones(len(assessed.recruits))
    effect = ones * ((prey or {}).get("recruit_effect") or 0)
    if isinstance(given, Result):
        curve = _fitted(given, (prey or {}).get("covariate"), effect, seed, notes)
    elif given == "average":
        notes.warn(
            "no_stock_effect",
            "Recruitment was drawn about its assessed average, however few the spawners, which flatters heavy fishing. "
            "Give `recruitment` a curve.",
        )
        # The average is taken to hold at today's density of prey.
        curve = Curve(
            "average",
            logs.mean(axis=1) + effect * (prey or {}).get("start", 0),
            0 * ones,
            effect,
            logs.std(axis=1, ddof=1),
        )
    else:
        curve = Curve(given["model"], np.log(given["alpha"]) * ones, given["beta"] * ones, effect, given["sd"] * ones)
    warn_of_recruitment_mismatch(curve, (prey or {}).get("start", 0), assessed, notes)
    return curve


def _fitted(result: Result, covariate: str | None, effect: Floats, seed: int, notes: Notes) -> Curve:
    """The best curve's estimates and then its draws. Other covariates stay at their averages."""
    notes.inherit(result.warnings, "the recruitment curve")
    if "series" not in result.tables:
        raise InputError("The stock_recruit result does not hold its series. Run it again.")
    model, series = result.tables["models"]["model"].iloc[0], result.tables["series"]
    for other in result.tables["models"][1:].query("delta < 4")["model"]:
        notes.warn(
            "models_close",
            f"The {CURVES[model]} curve was used, but the {CURVES[other]} fits about as well, and may favour another "
            "policy. Fit each alone, and make them two states.",
        )
    others: list[str] = result.options["covariates"] or []
    years = Series(series["stock"].to_numpy(float), series["recruits"].to_numpy(float))
    covariates, count = series[others].to_numpy(float), len(effect) - 1
    fit = FITS[model](*years, covariates)
    if fit.boundary:
        raise AnalysisError(
            "The recruitment curve is not identified, so it cannot be projected. Give `recruitment` values."
        )
    if result.draws is None:
        refits = draw_curves(model, fit, years, covariates, count, stream(seed, "recruitment curve"))
        draws = np.column_stack([refits.log_a, refits.b, refits.effects, refits.sigma])
        if "from" in result.options["series"]:
            notes.warn(
                "series_exact",
                "The recruitment curve was saved without the error of the assessment that it was fitted to, so the "
                "futures vary too little. Run stock_recruit again.",
            )
    else:
        # Each was fitted to the assessment's draw of the same number, and so stays with it.
        own = result.draws.sel(fit=model)
        draws = np.resize(np.column_stack([own[name] for name in ("log_a", "b", "sigma")]), (count, 3))
    if (unbounded := draws[:, 1] <= 0).all():
        raise AnalysisError("No draw of the recruitment curve has density dependence. Give `recruitment` values.")
    if unbounded.mean() > 0.025:
        notes.warn(
            "curve_truncated",
            f"{unbounded.mean():.0%} of the recruitment curve's draws had no density dependence and were set aside. "
            f"The unfished stock, and so the limit on spawning biomass, are poorly known.",
        )
    draws[unbounded] = np.resize(draws[~unbounded], draws[unbounded].shape)
    draws = np.vstack([[*(each["estimate"] for each in fit.values), np.sqrt(fit.rss / fit.df)], draws])
    is_prey, effects = np.array([name == covariate for name in others], bool), draws[:, 2:-1]
    log_alpha = draws[:, 0] + effects @ (covariates.mean(axis=0) * ~is_prey)
    return Curve(model, log_alpha, draws[:, 1], effect - effects @ is_prey, draws[:, -1])
