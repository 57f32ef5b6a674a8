"""The linear models that compare sites. `sites` is always (sample, site), with a 1 in each row.

These are the tests of Herbst (2015), chapter 3, "Stable Isotope analyses".
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from vitreus.biology.arrays import Floats
from vitreus.inference.regression import Line, least_squares, standard_errors


class Ancova(NamedTuple):
    """The F test of each term, and each site's adjusted mean with its SE, on `df` degrees of freedom."""

    terms: dict[str, dict[str, Any]]
    means: Floats
    errors: Floats
    df: int


def _f_test(full: Line, reduced: Line) -> dict[str, Any]:
    """F = ((RSS of the reduced model − RSS) / the difference in df) / (RSS / df)."""
    first, second = reduced.df - full.df, full.df
    value = max(reduced.rss - full.rss, 0) / first / full.variance if first > 0 and full.variance > 1e-20 else np.nan
    return {"statistic": value, "df1": first, "df2": second, "p": stats.f.sf(value, first, second)}


def anova(sites: Floats, values: Floats) -> tuple[dict[str, Any], dict[str, Any] | None]:
    """value = μ[site] + error, against one mean; and Shapiro and Wilk's test of the residuals, if they vary."""
    full, reduced = (least_squares(design, values) for design in (sites, np.ones((len(values), 1))))
    if not full.rss > 1e-20:
        return _f_test(full, reduced), None
    normality = stats.shapiro(full.residuals[:5000])
    return _f_test(full, reduced), {"statistic": normality.statistic, "p": normality.pvalue}


def ancova(sites: Floats, lengths: Floats, response: Floats, common_length: float) -> Ancova:
    """response = μ[site] + β (length − common_length) + error, so that μ is each site's adjusted mean.

    Length and site are each tested with the other in the model, and then a slope for each site against the one.
    """
    length, count = (lengths - common_length)[:, None], sites.shape[1]
    designs = ([sites, length], [sites], [np.ones_like(length), length], [sites, sites * length])
    both, by_site, by_length, crossed = (least_squares(np.hstack(design), response) for design in designs)
    terms = {
        "length": _f_test(both, by_site),
        "site": _f_test(both, by_length),
        "length × site": _f_test(crossed, both),
    }
    errors = standard_errors(np.eye(count, count + 1), both.unscaled * both.variance)
    return Ancova(terms, both.coefficients[:count], errors, both.df)


def manova(sites: Floats, values: Floats) -> dict[str, float]:
    """Whether the sites' centres differ, by Pillai's trace, tr(H (H + E)⁻¹), as an F."""
    from statsmodels.multivariate.manova import MANOVA

    contrasts = np.eye(sites.shape[1])[1:] - np.eye(sites.shape[1])[0]
    found = MANOVA(values, sites).mv_test([("site", contrasts)]).results["site"]["stat"].loc["Pillai's trace"]
    columns = {"statistic": "F Value", "df1": "Num DF", "df2": "Den DF", "p": "Pr > F"}
    return {name: float(found[own]) for name, own in columns.items()}
