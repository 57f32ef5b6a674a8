"""The selectivity of the nets for one group of fish, as estimates and tables."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.biology.selectivity import NET_PARAMETERS, gang_retention
from vitreus.core.groups import Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, rows, single, times_divide
from vitreus.core.streams import stream
from vitreus.inference.regression import aic, ranked
from vitreus.survey.net_selectivity import checks, figures, findings, model
from vitreus.survey.net_selectivity.inputs.catches import Settings, catches_of
from vitreus.survey.net_selectivity.model import Fit

_DRAWS, _MOST_TABLED = 1000, 100


def estimate(settings: Settings, frame: pd.DataFrame, notes: Notes) -> Piece:
    catches, names = catches_of(settings, frame, notes)
    checks.check_meshes(catches, names, notes)
    fits = {curve: model.fit_curve(curve, catches) for curve in settings.curves}
    models = _models(list(fits.values()))
    best = fits[models[0]["curve"]]
    checks.check_fits(list(fits.values()), best, catches, notes)

    tabled, records, draws = _tabled(catches.lengths), [], []
    every = dict.fromkeys((name for curve in fits for name in NET_PARAMETERS[curve]), np.full(_DRAWS, np.nan))
    drawn = {curve: model.draw_parameters(fit, _DRAWS, stream(settings.seed, curve)) for curve, fit in fits.items()}
    for curve, fit in fits.items():
        values, errors = np.exp(fit.logs), np.sqrt(np.diag(fit.covariance))
        for name, value, error in zip(NET_PARAMETERS[curve], values, errors, strict=True):
            records.append(single(name, times_divide(value, value * error, fit.error_df), curve=curve))
        keys = {"curve": [curve], "length": tabled.tolist()}
        records += rows("retention", keys, **model.retention(fit, drawn[curve], catches, tabled))
        draws.append(({"curve": curve}, every | dict(zip(NET_PARAMETERS[curve], drawn[curve].T, strict=True))))

    modes = np.exp(best.logs[0]) * catches.ratios
    grid = np.linspace(min(catches.lengths[0], 0.6 * modes[0]), max(catches.lengths[-1], 1.5 * modes[-1]), 200)
    kept = gang_retention(best.curve, np.exp(best.logs), catches.ratios, catches.efforts, grid)
    meshes = [
        {"mesh": name, "ratio": ratio, "effort": effort, "catch": int(catch), "best_length": mode}
        for name, ratio, effort, catch, mode in zip(
            names, catches.ratios, catches.efforts, catches.counts.sum(axis=0), modes, strict=True
        )
    ]
    [mode] = [row for row in records if row["curve"] == best.curve and row["parameter"] == "mode"]
    text = findings.finding(mode, settings.names[min(settings.names)], grid, kept, catches, len(fits))
    panels = {
        "retention": partial(figures.retention, best, drawn[best.curve], catches, grid),
        "residuals": partial(figures.residuals, best, catches, names),
    }
    return Piece(records, text, panels, {"models": models, "meshes": meshes}, draws)


def _models(fits: Sequence[Fit]) -> list[Row]:
    """Ranked by QAIC, under the dispersion of the closest fit, so that noise does not buy parameters."""
    dispersion = max(min(fits, key=lambda fit: fit.deviance).dispersion, 1)
    models = [
        {
            "curve": fit.curve,
            "deviance": fit.deviance,
            "dispersion": fit.dispersion,
            "aic": aic(fit.log_likelihood, len(fit.logs)),
            "qaic": aic(fit.log_likelihood / dispersion, len(fit.logs)),
        }
        for fit in fits
    ]
    return ranked(models, "qaic")


def _tabled(lengths: Floats) -> Floats:
    """The table's own lengths, or round ones where each fish has its own."""
    if len(lengths) <= _MOST_TABLED:
        return lengths
    step = next((each for each in (1, 2, 5, 10, 20) if np.ptp(lengths) <= _MOST_TABLED * each), 50)
    return step * np.arange(np.ceil(lengths[0] / step), lengths[-1] // step + 1)
