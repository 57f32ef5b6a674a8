"""The year classes to fit, from a table or an assessment."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from vitreus.core.declarations.layout import Named
from vitreus.core.errors import AnalysisError
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import pick
from vitreus.core.results.result import Result
from vitreus.core.wording import counted
from vitreus.survey.stock_recruit.model.refits import Series
from vitreus.tables.faults import rows_named


def of_assessment(assessment: Result, notes: Notes) -> tuple[pd.DataFrame, Series | None]:
    """Each year's SSB beside the recruits that it gave, as many years later as they are old; and draws of both."""
    if "at_age" not in assessment.tables:  # The study is only being checked.
        return pd.DataFrame(columns=["year", "stock", "recruits"]), None
    notes.inherit(assessment.warnings, "the assessment")
    stock, recruits = (
        pick(assessment.estimates, name).set_index("year")["estimate"] for name in ("ssb", "recruitment")
    )
    lag = int(assessment.tables["at_age"]["age"].min())
    series = pd.DataFrame({"stock": stock, "recruits": recruits.shift(-lag)}).dropna().reset_index()
    if assessment.draws is None:
        notes.warn(
            "series_exact",
            "The assessment has no draws, so its SSB and recruits were taken as exact, and the intervals are too "
            "narrow. Fix the assessment first: see its warnings.",
        )
        return series, None
    notes.inform(
        "series_estimated",
        "The SSB and recruits are the assessment's estimates. The intervals carry their error, and the scatter "
        "includes it.",
    )
    years, draws = series["year"].to_numpy(int), assessment.draws.transpose("replicate", ...)
    return series, Series(
        draws["ssb"].sel(year=years).to_numpy(), draws["recruitment"].sel(year=years + lag).to_numpy()
    )


def usable_years(series: pd.DataFrame, columns: Sequence[Named], notes: Notes) -> pd.DataFrame:
    if (zero := (series["stock"] == 0) | (series["recruits"] == 0)).any():
        notes.warn(
            "zeros_left_out",
            f"Left out {counted(zero.sum(), 'year')} with no stock or no recruits ({rows_named(series.index[zero])}), "
            "since 0 has no logarithm. Without its failures recruitment looks too high: give them a small value, "
            "and see how much the choice matters.",
        )
    series = series[~zero].sort_values(["year", "stock", "recruits"])
    if len(series) < len(columns) + 4:
        raise AnalysisError(f"This curve needs {len(columns) + 4} years, and there are {len(series)}. Add years.")
    predictors = series[["stock", *(column.key for column in columns)]].to_numpy(float)
    centred = predictors - predictors.mean(axis=0)
    all_vary = np.ptp(predictors, axis=0).all()
    if not all_vary or np.linalg.matrix_rank(centred / centred.std(axis=0), 1e-8) < predictors.shape[1]:
        raise AnalysisError(
            "The stock or a covariate does not vary, or follows from the others. Leave that covariate out."
        )
    return series
