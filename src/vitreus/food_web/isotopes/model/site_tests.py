"""The linear models that compare sites. `sites` is always (sample, site), with a 1 in each row.

`anova`, `ancova` and `manova` are the tests of Herbst (2015), chapter 3, "Stable Isotope analyses". They take each
fish as independent, but a site's fish all share the error of its baselines. `same_means` allows for that.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import stats
from scipy.linalg import block_diag

from vitreus.biology.arrays import Floats
from vitreus.inference.regression import Line, least_squares

_POOLED_WEIGHT = 8  # In degrees of freedom.


class Error(NamedTuple):
    """One source of error in the sites' means: their covariance, site by site, and the df on which it rests."""

    covariance: Floats
    df: float


class Ancova(NamedTuple):
    """The F test of each term, and each site's adjusted mean, with the error that its fish give it."""

    terms: dict[str, dict[str, Any]]
    means: Floats
    error: Error
    same_slopes: dict[str, float]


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
    `same_slopes` is that last test by Welch's (1951) ANOVA, for sites whose fish scatter unequally.
    """
    from statsmodels.stats.oneway import anova_generic

    length, count = (lengths - common_length)[:, None], sites.shape[1]
    designs = ([sites, length], [sites], [np.ones_like(length), length], [sites, sites * length])
    both, by_site, by_length, crossed = (least_squares(np.hstack(design), response) for design in designs)
    terms = {
        "length": _f_test(both, by_site),
        "site": _f_test(both, by_length),
        "length × site": _f_test(crossed, both),
    }
    sizes, residuals = sites.sum(axis=0), [both.residuals[own > 0, None] for own in sites.T]
    # The classical covariance has the pooled variance over n for each site, and the slope's error besides.
    own = covariances(residuals)[0][:, 0, 0] * (both.df + 1) / both.df
    covariance = both.unscaled[:count, :count] * both.variance + np.diag((own - both.variance) / sizes)
    variances = crossed.unscaled.diagonal()[count:] * (crossed.residuals**2 @ sites) / (sizes - 2)
    welch = anova_generic(crossed.coefficients[count:], (variances + 1e-30) * (sizes - 1), sizes - 1, "unequal")
    slopes = {"statistic": welch.statistic, "df1": welch.df_num, "df2": welch.df_denom, "p": welch.pvalue}
    slopes = slopes if crossed.variance > 1e-20 else terms["length × site"]
    return Ancova(terms, both.coefficients[:count], Error(covariance, both.df), slopes)


def manova(sites: Floats, values: Floats) -> dict[str, float]:
    """Whether the sites' centres differ, by Pillai's trace, tr(H (H + E)⁻¹), as an F."""
    from statsmodels.multivariate.manova import MANOVA

    contrasts = np.eye(sites.shape[1])[1:] - np.eye(sites.shape[1])[0]
    found = MANOVA(values, sites).mv_test([("site", contrasts)]).results["site"]["stat"].loc["Pillai's trace"]
    columns = {"statistic": "F Value", "df1": "Num DF", "df2": "Den DF", "p": "Pr > F"}
    return {name: float(found[own]) for name, own in columns.items()}


def covariances(samples: Sequence[Floats]) -> tuple[Floats, int]:
    """Each site's covariance among its samples, and the df of their pool. It is blank if no site has two.

    A few samples show their own scatter poorly, and sites need not scatter alike. So each has the pooled covariance,
    scaled by (df × its own scatter over the pool's + 8) / (df + 8). The project's own.
    """
    dfs = np.array([max(len(own) - 1, 0) for own in samples])
    centred = [own - own.mean(axis=0) if len(own) else own for own in samples]
    squares = np.array([own.T @ own for own in centred])
    if not (df := int(dfs.sum())):
        return squares * np.nan, 0
    pooled = squares.sum(axis=0) / df
    scatter = np.einsum("ij,sji->s", np.linalg.pinv(pooled), squares) / max(np.linalg.matrix_rank(pooled), 1)
    return pooled * ((scatter + _POOLED_WEIGHT) / (dfs + _POOLED_WEIGHT))[:, None, None], df


def error_of_means(samples: Sequence[Floats], slopes: Floats | None = None) -> Error:
    """That of each site's mean; or, with G in `slopes` as (site, measure, column), of measures that rest on it.

    Each site's is G Σ Gᵀ / n, by the delta method.
    """
    found, df = covariances(samples)
    found = found / np.array([max(len(own), 1) for own in samples])[:, None, None]
    return Error(block_diag(*(found if slopes is None else slopes @ found @ slopes.transpose(0, 2, 1))), df)


def same_means(means: Floats, errors: Sequence[Error]) -> dict[str, float]:
    """Wald's test that `means`, as (site, measure), are the same at every site. It is blank if an error is unknown.

    W = (C m)ᵀ (C V Cᵀ)⁻¹ (C m), where C has q contrasts and V is the sum of the errors. With d measures,
    F = W / q × (ν − d + 1) / ν on q and ν − d + 1 df, as Hotelling's T² is. By Satterthwaite's (1946) rule,
    ν = 1 / Σ (share² / df), over each error's share of the contrasts' variance.
    """
    sites, measures = means.shape
    contrasts = np.kron(np.diff(np.eye(sites), axis=0), np.eye(measures))
    parts, count = [contrasts @ error.covariance @ contrasts.T for error in errors], len(contrasts)
    total = np.sum(parts, axis=0)
    if not np.isfinite(total).all() or np.linalg.eigvalsh(total)[0] < 1e-18:
        return {"statistic": np.nan, "df1": count, "df2": np.nan, "p": np.nan}
    precision, gaps = np.linalg.inv(total), contrasts @ means.ravel()
    df = 1 / sum(((precision * part).sum() / count) ** 2 / error.df for part, error in zip(parts, errors, strict=True))
    second = max(df - measures + 1, 0.5)
    value = float(gaps @ precision @ gaps / count * second / df)
    return {"statistic": value, "df1": count, "df2": second, "p": float(stats.f.sf(value, count, second))}


def combined(variances: Sequence[float], dfs: Sequence[float]) -> tuple[float, float]:
    """The SE of a sum of independent errors, and its df by Satterthwaite's (1946) rule."""
    total = sum(variances)
    spread = sum(own**2 / df for own, df in zip(variances, dfs, strict=True))
    return float(np.sqrt(total)), total**2 / spread if spread > 0 else np.inf
