"""Fitting every model asked for, and making one result of the best or of their average."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, rows, spread, tidy
from vitreus.core.results.result import Result
from vitreus.core.wording import percent
from vitreus.core.workers import each
from vitreus.inference.comparison import note_high_k, stacking_weights
from vitreus.inference.diagnostics import check_convergence
from vitreus.inference.posterior import Sampling
from vitreus.tagging.movement import figures
from vitreus.tagging.movement.checks import check_fit_and_data, note_other_mode
from vitreus.tagging.movement.findings.conclusions import findings
from vitreus.tagging.movement.findings.method import method
from vitreus.tagging.movement.findings.presentation import FORMS, LABELS, captions, model_name, presentation
from vitreus.tagging.movement.inputs.cohorts import Cohorts
from vitreus.tagging.movement.inputs.priors import Priors
from vitreus.tagging.movement.model.averaging import shares_of, stacked
from vitreus.tagging.movement.model.draws import KEYS, pool, summary_of
from vitreus.tagging.movement.model.posterior import Fit, fit_model
from vitreus.tagging.movement.results.tables import by_site, check_tables, yearly_movement
from vitreus.tagging.programme import Programme

_SLIGHT = 0.05


def fit_models(
    choices: Sequence[Mapping[str, Any]],
    cohorts: Cohorts,
    programme: Programme,
    priors: Priors,
    sampling: Sampling,
    notes: Notes,
    *,
    solution: str,
    average: bool,
) -> Result:
    """Each of `choices` holds one value of fishing_by, movement_by, process_error and tag_loss."""
    varied = [name for name in choices[0] if len({choice[name] for choice in choices}) > 1]
    keys = [*KEYS, *["fishery"] * (programme.reporting_by == "fishery")]
    average = average and len(choices) > 1
    kept: list[Fit] = []
    ranking, every = [], []

    def one(choice: Mapping[str, Any]) -> Fit:
        return fit_model(choice, cohorts, programme, priors, sampling, solution)

    for choice, fit in zip(choices, each("Fitting each model", one, choices), strict=True):
        name, settings = model_name(choice, varied), dict(choice) | {"tag_loss": fit.draws.attrs["tag_loss"]}
        in_words = [row | {"parameter": LABELS[row["parameter"]].words.lower()} for row in fit.summary]
        converged = check_convergence(in_words, keys, fit.posterior, notes, name)
        ranking.append(settings | _scores(fit) | {"converged": converged})
        every += [settings | row for row in _reported(fit)]
        if (draws := fit.draws.sizes["draw"]) > sampling.draws:
            notes.inform(
                "sampled_longer",
                f"The fit{f' with {name}' * bool(name)} had not converged after {sampling.draws:,} draws a chain, "
                f"so it went on to {draws:,}.",
            )
        kept = [*kept, fit] if average else [min([*kept, fit], key=lambda own: own.goodness.dic)]

    models = pd.DataFrame(ranking)
    leading = fit = kept[0]
    if average:
        models["weight"] = weights = stacking_weights(np.array([own.goodness.loo.pointwise for own in kept]))
        leading, fit = _average(kept, weights, cohorts, priors, notes)
    models = models.sort_values("dic", kind="stable", ignore_index=True)
    models["delta_dic"] = models["dic"] - models["dic"].min()
    estimates = tidy(_reported(fit), keys)
    tables = {
        "summary": by_site(estimates),
        "models": models,
        "all_estimates": tidy(every, [*choices[0], *keys]),
        **yearly_movement(fit),
        **check_tables(fit, cohorts),
    }
    check_fit_and_data(leading, cohorts, programme, priors, notes)
    _note_comparison(models, varied, notes)
    return Result(
        estimates,
        tables,
        figures.of_fit(fit.draws, leading.draws, estimates, tables, programme, priors, varied),
        fit.draws,
        findings(estimates, tables, cohorts, programme, varied),
        method(models, cohorts, programme, priors, sampling),
        captions(fit.draws, outside=bool(priors.outside)),
        presentation=presentation(fit.draws, varied, averaged=average),
    )


def _average(fits: Sequence[Fit], weights: Floats, cohorts: Cohorts, priors: Priors, notes: Notes) -> tuple[Fit, Fit]:
    """The fit with the most weight, and the mixture of them all, which keeps that one's checks."""
    counts = shares_of(weights, min(own.draws.sizes["draw"] for own in fits))
    order = [index for index in np.argsort(-weights, kind="stable") if counts[index]]
    parts = [fits[index] for index in order]
    draws, yearly = stacked([own.draws for own in parts], [own.yearly for own in parts], [counts[at] for at in order])
    # A mixture has no chains of its own, so every estimate has the worst diagnostics of its parts.
    worst = {
        "r_hat": np.max([_scores(own)["r_hat"] for own in parts]),
        "ess": np.min([_scores(own)["ess"] for own in parts]),
    }

    def summarise(name: str, keys: Mapping[str, Sequence[Any]], values: Floats) -> list[Row]:
        return rows(name, keys, estimate=pool(values).mean(axis=0), **spread(pool(values)), **worst)

    weighty = [fits[index] for index in order if weights[index] > _SLIGHT]
    for fit in weighty[1:]:
        note_other_mode(fit, cohorts, notes)
    steady = sum(weight for own, weight in zip(fits, weights, strict=True) if own.model.movement_by == "site")
    if "movement_sd" in draws and steady > _SLIGHT:
        notes.warn(
            "constant_movement",
            f"Models with the same movement in every year have {percent(steady)} of the weight, so quotas set from "
            'this average are less safe than they say. For quotas, set movement_by = "random_year".',
        )
    if {"all_rates", "total_only"} <= {own.model.process_error for own in weighty}:
        notes.warn(
            "process_forms_mixed",
            "The average mixes two forms of variation in mortality, and a simulation of harvest can follow only one. "
            'For that, set process_error = "all_rates".',
        )
    return parts[0], replace(parts[0], draws=draws, yearly=yearly, summary=summary_of(draws, priors, summarise))


def _reported(fit: Fit) -> list[Row]:
    """Typical movement is for drawing new years. Beside the mean of the years it would only confuse."""
    return [row for row in fit.summary if row["parameter"] != "typical_movement"]


def _scores(fit: Fit) -> dict[str, Any]:
    goodness, summary = fit.goodness, fit.summary
    return {
        "dic": goodness.dic,
        "delta_dic": np.nan,
        "dic_error": goodness.dic_error,
        "elpd_loo": goodness.loo.elpd,
        "elpd_se": goodness.loo.se,
        "high_pareto_k": goodness.loo.high_k,
        "chi_square_p": goodness.chi_square_p,
        "r_hat": np.max([row["r_hat"] for row in summary]),
        "ess": np.min([row["ess"] for row in summary]),
        "divergences": int(fit.posterior.diverging.sum()),
        "draws": fit.draws.sizes["draw"],
    }


def _note_comparison(models: pd.DataFrame, varied: Sequence[str], notes: Notes) -> None:
    note_high_k(int(models["high_pareto_k"].max()), notes)
    # Rates of tag loss never fit very differently, and have a caution of their own.
    first, *others = models.drop_duplicates(list(FORMS)).to_dict("records")
    if (
        "weight" not in models
        and others
        and (second := others[0])["delta_dic"] < 2 + 2 * np.hypot(first["dic_error"], second["dic_error"])
    ):
        notes.warn(
            "models_close",
            f"The model with {model_name(second, varied)} fits about as well as the one reported "
            f"({second['delta_dic']:.1f} behind in DIC). Compare them in the table of every model's estimates.",
        )
    if "tag_loss" in varied:
        which = f"are for the tag loss that fitted best, {first['tag_loss']:g} a year"
        which = "weigh the rates of tag loss by their fit" if "weight" in models else which
        notes.warn(
            "tag_loss_chosen",
            f"The estimates {which}, but returns cannot "
            "tell lost tags from deaths. For quotas, set `tag_loss` to the one rate that double tagging gave.",
        )
