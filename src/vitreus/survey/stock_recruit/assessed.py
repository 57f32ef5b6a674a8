"""A stock and its recruits, from an assessment."""

from __future__ import annotations

import pandas as pd

from vitreus.core.notes import Notes
from vitreus.core.results.estimates import pick
from vitreus.core.results.result import Result


def year_classes(assessment: Result, notes: Notes) -> pd.DataFrame:
    """Each year's SSB beside the recruits that it gave, as many years later as they are old."""
    if "at_age" not in assessment.tables:  # The study is only being checked.
        return pd.DataFrame(columns=["year", "stock", "recruits"])
    notes.inherit(assessment.warnings, "the assessment")
    notes.inform(
        "series_estimated",
        "The assessment's SSB and recruits were taken as data, so the intervals leave out their error.",
    )
    stock, recruits = (
        pick(assessment.estimates, name).set_index("year")["estimate"] for name in ("ssb", "recruitment")
    )
    lag = int(assessment.tables["at_age"]["age"].min())
    return pd.DataFrame({"stock": stock, "recruits": recruits.shift(-lag)}).dropna().reset_index()
