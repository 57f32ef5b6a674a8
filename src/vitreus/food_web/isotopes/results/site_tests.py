"""Whether sites differ: in their baselines, in trophic position at one length, and in their niches."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, plus_minus, single
from vitreus.food_web.isotopes import checks
from vitreus.food_web.isotopes.inputs.samples import DELTAS, Samples
from vitreus.food_web.isotopes.model.site_tests import ancova, anova, manova

_FEWEST = 3


def compare_sites(
    frame: pd.DataFrame, samples: Samples, length: float | None, baseline_se: Mapping[Any, float], notes: Notes
) -> tuple[list[Row], list[Row]]:
    """The tests, and the adjusted means of the ANCOVA."""
    if frame["site"].nunique() < 2:
        return [], []
    checks.check_common_baseline(samples, notes)
    tests, adjusted = _baseline_tests(frame, samples, notes), list[Row]()
    for taxon, rows in frame[~frame["taxon"].isin([*samples.pelagic, *samples.littoral])].groupby(
        "taxon", observed=True
    ):
        own, means = _ancova(str(taxon), rows, length, baseline_se, notes)
        tests, adjusted = tests + own + _manova(str(taxon), rows, samples.space), adjusted + means
    return tests, adjusted


def _sites(rows: pd.DataFrame) -> tuple[list[str], Floats]:
    codes, names = pd.factorize(rows["site"])
    return list(names), np.eye(len(names))[codes]


def _baseline_tests(frame: pd.DataFrame, samples: Samples, notes: Notes) -> list[Row]:
    tests: list[Row] = []
    for kind, taxa in (("pelagic baseline", samples.pelagic), ("littoral baseline", samples.littoral)):
        rows = frame[frame["taxon"].isin(taxa)]
        names, design = _sites(rows)
        for column in DELTAS if 1 < len(names) <= len(rows) - 2 else ():
            f_test, normality = anova(design, rows[column].to_numpy())
            keys: Row = {"subject": kind, "variable": column}
            tests.append({"test": "ANOVA", **keys, "term": "site"} | f_test)
            if normality:
                tests.append({"test": "Shapiro-Wilk", **keys, "term": "residuals"} | normality)
                checks.check_normality(kind, column, normality["p"], notes)
    return tests


def _ancova(
    taxon: str, rows: pd.DataFrame, common_length: float | None, baseline_se: Mapping[Any, float], notes: Notes
) -> tuple[list[Row], list[Row]]:
    """Its tests, and each site's trophic position at the common length."""
    rows = rows.dropna(subset=["length", "trophic_position"])
    rows = rows[rows.groupby("site", observed=True)["length"].transform("nunique") >= _FEWEST]
    names, sites = _sites(rows)
    if len(names) < 2:
        return [], []
    at = common_length or float(rows["length"].mean())
    fit = ancova(sites, rows["length"].to_numpy(), rows["trophic_position"].to_numpy(), at)
    checks.check_ancova(taxon, fit, rows, at, notes)
    means = [
        single(
            "adjusted_trophic_position",
            plus_minus(mean, np.hypot(se, baseline_se[site, taxon]), fit.df),
            site=site,
            taxon=taxon,
            length=round(at),
        )
        for site, mean, se in zip(names, fit.means, fit.errors, strict=True)
    ]
    return [
        {"test": "ANCOVA", "subject": taxon, "variable": "trophic_position", "term": term} | own
        for term, own in fit.terms.items()
    ], means


def _manova(taxon: str, rows: pd.DataFrame, space: list[str]) -> list[Row]:
    rows = rows.dropna(subset=space)
    names, sites = _sites(rows)
    values = rows[space].to_numpy()
    if len(names) < 2 or len(rows) - len(names) < _FEWEST:
        return []
    residuals = values - rows.groupby("site", observed=True)[space].transform("mean").to_numpy()
    if np.linalg.matrix_rank(residuals, 1e-8) < 2:
        return []
    return [
        {"test": "MANOVA", "subject": taxon, "variable": " and ".join(space), "term": "site"} | manova(sites, values)
    ]
