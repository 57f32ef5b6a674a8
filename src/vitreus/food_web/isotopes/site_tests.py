"""Whether sites differ: in their baselines, in trophic position at one length, and in their niches."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, plus_minus, single
from vitreus.core.wording import listed
from vitreus.food_web.isotopes.reading import DELTAS, Samples, where
from vitreus.inference.regression import Line, least_squares, standard_errors

_FEWEST = 3


def _sites(rows: pd.DataFrame) -> tuple[list[str], Floats]:
    codes, names = pd.factorize(rows["site"])
    return list(names), np.eye(len(names))[codes]


def _f_test(full: Line, reduced: Line) -> Row:
    first, second = reduced.df - full.df, full.df
    value = max(reduced.rss - full.rss, 0) / first / full.variance if first > 0 and full.variance > 1e-20 else np.nan
    return {"statistic": value, "df1": first, "df2": second, "p": stats.f.sf(value, first, second)}


def baseline_tests(frame: pd.DataFrame, samples: Samples, notes: Notes) -> list[Row]:
    tests: list[Row] = []
    for kind, taxa in (("pelagic baseline", samples.pelagic), ("littoral baseline", samples.littoral)):
        rows = frame[frame["taxon"].isin(taxa)]
        names, design = _sites(rows)
        for column in DELTAS if 1 < len(names) <= len(rows) - 2 else ():
            full, reduced = (least_squares(own, rows[column].to_numpy()) for own in (design, np.ones((len(rows), 1))))
            keys: Row = {"subject": kind, "variable": column}
            tests.append({"test": "ANOVA", **keys, "term": "site"} | _f_test(full, reduced))
            if full.rss > 1e-20:
                normal = stats.shapiro(full.residuals[:5000])
                tests.append(
                    {
                        "test": "Shapiro-Wilk",
                        **keys,
                        "term": "residuals",
                        "statistic": normal.statistic,
                        "p": normal.pvalue,
                    }
                )
                if normal.pvalue < 0.05:
                    notes.inform(
                        "not_normal",
                        f"The {kind}'s {column} is not normal about its sites' means (Shapiro-Wilk), so its ANOVA is "
                        f"rough.",
                    )
    return tests


def ancova(
    taxon: str, rows: pd.DataFrame, common_length: float | None, baseline_se: Mapping[Any, float], notes: Notes
) -> tuple[list[Row], list[Row]]:
    """Its tests, and each site's trophic position at the common length."""
    rows = rows.dropna(subset=["length", "trophic_position"])
    rows = rows[rows.groupby("site", observed=True)["length"].transform("nunique") >= _FEWEST]
    names, sites = _sites(rows)
    if len(names) < 2:
        return [], []
    at = common_length or float(rows["length"].mean())
    length, response = (rows["length"].to_numpy() - at)[:, None], rows["trophic_position"].to_numpy()
    designs = ([sites, length], [sites], [np.ones_like(length), length], [sites, sites * length])
    both, by_site, by_length, crossed = (least_squares(np.hstack(design), response) for design in designs)
    terms = {
        "length": _f_test(both, by_site),
        "site": _f_test(both, by_length),
        "length × site": _f_test(crossed, both),
    }
    if terms["length × site"]["p"] < 0.05:
        notes.warn(
            "slopes_differ",
            f"The trophic position of {taxon} changes with length differently among sites, so its adjusted means, "
            f"which take one slope, are rough.",
        )
    spans = rows.groupby("site", observed=True)["length"].agg(["min", "max"])
    if len(beyond := spans.index[(spans["min"] > at) | (spans["max"] < at)]):
        notes.warn(
            "extrapolated",
            f"No {where(listed(beyond), taxon)} is on both sides of {at:.0f} mm, so the adjusted mean there is "
            f"extrapolated. See `common_length`.",
        )
    errors = standard_errors(np.eye(len(names), len(names) + 1), both.unscaled * both.variance)
    means = [
        single(
            "adjusted_trophic_position",
            plus_minus(mean, np.hypot(se, baseline_se[site, taxon]), both.df),
            site=site,
            taxon=taxon,
            length=round(at),
        )
        for site, mean, se in zip(names, both.coefficients, errors, strict=False)
    ]
    return [
        {"test": "ANCOVA", "subject": taxon, "variable": "trophic_position", "term": term} | own
        for term, own in terms.items()
    ], means


def manova(taxon: str, rows: pd.DataFrame, space: list[str]) -> list[Row]:
    from statsmodels.multivariate.manova import MANOVA

    rows = rows.dropna(subset=space)
    names, sites = _sites(rows)
    values = rows[space].to_numpy()
    if len(names) < 2 or len(rows) - len(names) < _FEWEST:
        return []
    if (
        np.linalg.matrix_rank(values - rows.groupby("site", observed=True)[space].transform("mean").to_numpy(), 1e-8)
        < 2
    ):
        return []
    contrasts = np.eye(len(names))[1:] - np.eye(len(names))[0]
    found = MANOVA(values, sites).mv_test([("site", contrasts)]).results["site"]["stat"].loc["Pillai's trace"]
    columns = {"statistic": "F Value", "df1": "Num DF", "df2": "Den DF", "p": "Pr > F"}
    return [
        {"test": "MANOVA", "subject": taxon, "variable": " and ".join(space), "term": "site"}
        | {name: float(found[own]) for name, own in columns.items()}
    ]
