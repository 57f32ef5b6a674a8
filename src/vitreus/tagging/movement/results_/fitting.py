"""Fitting every model asked for, and making one result of the best."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, rows, spread, tidy
from vitreus.core.results.result import Result
from vitreus.core.workers import each
from vitreus.inference.comparison import note_high_k
from vitreus.inference.diagnostics import check_convergence
from vitreus.inference.posterior import Sampling
from vitreus.tagging.movement import figures
from vitreus.tagging.movement.checks import check_fit_and_data
from vitreus.tagging.movement.findings.conclusions import findings
from vitreus.tagging.movement.findings.method import method
from vitreus.tagging.movement.findings.presentation import FORMS, LABELS, captions, model_name, presentation
from vitreus.tagging.movement.inputs.cohorts import Cohorts
from vitreus.tagging.movement.inputs.priors import Priors
from vitreus.tagging.movement.model.equations import TagModel
from vitreus.tagging.movement.model.posterior import KEYS, Fit, fit_model, with_outside


def fit_models(
    choices: Sequence[Mapping[str, Any]],
    cohorts: Cohorts,
    priors: Priors,
    natural_mortality: float,
    sampling: Sampling,
    solution: str,
    notes: Notes,
) -> Result:
    """Each of `choices` holds one value of fishing_by, movement_by, process_error and tag_loss."""
    varied = [name for name in choices[0] if len({choice[name] for choice in choices}) > 1]
    best: Fit | None = None
    ranking, every = [], []

    def one(choice: Mapping[str, Any]) -> Fit:
        model = TagModel(choice["fishing_by"], choice["movement_by"], choice["process_error"])
        return fit_model(model, cohorts, priors, natural_mortality, choice["tag_loss"], sampling, solution)

    for choice, fit in zip(choices, each("Fitting each model", one, choices), strict=True):
        name = model_name(choice, varied)
        in_words = [row | {"parameter": LABELS[row["parameter"]].words.lower()} for row in fit.summary]
        converged = check_convergence(in_words, KEYS, fit.posterior, notes, name)
        ranking.append(dict(choice) | _scores(fit) | {"converged": converged})
        every += [dict(choice) | row for row in _reported(fit)]
        if (draws := fit.draws.sizes["draw"]) > sampling.draws:
            notes.inform(
                "sampled_longer",
                f"The fit{f' with {name}' * bool(name)} had not converged after {sampling.draws:,} draws a chain, "
                f"so it went on to {draws:,}.",
            )
        if best is None or fit.goodness.dic < best.goodness.dic:
            best = fit
    assert best is not None
    fit = best

    models = pd.DataFrame(ranking).sort_values("dic", kind="stable", ignore_index=True)
    models["delta_dic"] = models["dic"] - models["dic"].min()
    estimates = tidy(_reported(fit), KEYS)
    tables = {
        "summary": _by_site(estimates),
        "models": models,
        "all_estimates": tidy(every, [*choices[0], *KEYS]),
        **_yearly_movement(fit),
        **_check_tables(fit, cohorts),
    }
    check_fit_and_data(fit, cohorts, priors, notes)
    _note_comparison(models, varied, notes)
    return Result(
        estimates,
        tables,
        figures.of_fit(fit.draws, estimates, tables, priors, varied),
        fit.draws,
        findings(estimates, tables, cohorts, varied),
        method(models.iloc[0].to_dict(), len(models), priors, natural_mortality, sampling),
        captions(fit.model.movement_by, outside=bool(priors.outside)),
        presentation=presentation(fit.model.fishing_by, varied),
    )


def _reported(fit: Fit) -> list[Row]:
    """Typical movement is for drawing new years. Beside the mean of the years it would only confuse."""
    return [row for row in fit.summary if row["parameter"] != "typical_movement"]


def _yearly_movement(fit: Fit) -> dict[str, pd.DataFrame]:
    if fit.model.movement_by != "random_year":
        return {}
    keys = {key: fit.draws[key].to_numpy().tolist() for key in KEYS}
    shares = np.moveaxis(np.concatenate(with_outside(fit.posterior, "movement")), 1, -1)
    table = tidy(rows("movement", keys, estimate=shares.mean(axis=0), **spread(shares)), KEYS)
    return {"yearly_movement": table[table["upper"] > 0].drop(columns="parameter").reset_index(drop=True)}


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


def _by_site(estimates: pd.DataFrame) -> pd.DataFrame:
    """One row a site, averaged over years where a rate varies by year."""
    own = estimates[estimates["to_site"].isna() | (estimates["to_site"] == estimates["site"])]
    wide = own.pivot_table("estimate", "site", "parameter", sort=False)
    order = ["movement", "fidelity", "fishing_mortality", "exploitation", "spawner_exploitation"]
    wide = wide[[name for name in order if name in wide]].rename(columns={"movement": "share_staying"})
    return wide.rename_axis(columns=None).reset_index()


def _check_tables(fit: Fit, cohorts: Cohorts) -> dict[str, pd.DataFrame]:
    sites, years, goodness = np.array(cohorts.sites), np.array(cohorts.years), fit.goodness
    site, year = np.nonzero(cohorts.released.T)
    predicted, lower, upper = goodness.cohort_totals[:, year, site]
    by_cohort = {
        "site": sites[site],
        "year": years[year],
        "released": cohorts.released[year, site].astype(int),
        "observed": cohorts.recovered.sum(axis=(0, 3))[year, site].astype(int),
        "predicted": predicted,
        "lower": lower,
        "upper": upper,
        "p_value": goodness.cohort_p[year, site],
    }
    lag, year, site, to_site = np.nonzero(cohorts.observed)
    counts = cohorts.recovered[cohorts.observed]
    cells = {
        "release_site": sites[site],
        "release_year": years[year],
        "recovery_site": sites[to_site],
        "recovery_year": years[year + lag],
        "observed": counts.astype(int),
        "predicted": goodness.cell_means,
        "residual": (counts - goodness.cell_means) / np.sqrt(goodness.cell_means),
    }
    yearly = fit.exploitation.transpose(0, 2, 1).reshape(len(fit.exploitation), -1)
    by_year = {"site": sites.repeat(len(years)), "year": np.tile(years, len(sites))}
    return {
        "yearly_exploitation": pd.DataFrame(by_year | {"estimate": yearly.mean(axis=0)} | spread(yearly)),
        "cohorts": pd.DataFrame(by_cohort),
        "cells": pd.DataFrame(cells).iloc[np.lexsort((lag, to_site, year, site))].reset_index(drop=True),
    }


def _note_comparison(models: pd.DataFrame, varied: Sequence[str], notes: Notes) -> None:
    note_high_k(int(models["high_pareto_k"].max()), notes)
    # Rates of tag loss never fit very differently, and have a caution of their own.
    first, *others = models.drop_duplicates(list(FORMS)).to_dict("records")
    if others and (second := others[0])["delta_dic"] < 2 + 2 * np.hypot(first["dic_error"], second["dic_error"]):
        notes.warn(
            "models_close",
            f"The model with {model_name(second, varied)} fits about as well as the one reported "
            f"({second['delta_dic']:.1f} behind in DIC). Compare them in the table of every model's estimates.",
        )
    if "tag_loss" in varied:
        notes.warn(
            "tag_loss_chosen",
            f"The estimates are for the tag loss that fitted best, {first['tag_loss']:g} a year, but returns cannot "
            "tell lost tags from deaths. For quotas, set `tag_loss` to the one rate that double tagging gave.",
        )
