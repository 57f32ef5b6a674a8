"""Linear and generalised linear fits, and ranking them. Nothing here loads JAX."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.results.estimates import Row, plus_minus


class Line(NamedTuple):
    """A least-squares fit. `unscaled` times the residual variance is the coefficients' covariance."""

    coefficients: Floats
    unscaled: Floats
    residuals: Floats
    rss: float
    df: int

    @property
    def variance(self) -> float:
        return self.rss / self.df if self.df > 0 else np.nan

    def coefficient(self, index: int, sign: int = 1) -> dict[str, Any]:
        se = np.sqrt(self.variance * self.unscaled[index, index])
        return plus_minus(sign * self.coefficients[index], se, self.df)


class Glm(NamedTuple):
    """A fit on the scale of its link, with the covariance that a dispersion of 1 gives."""

    coefficients: Floats
    covariance: Floats
    fitted: Floats


def with_intercept(*columns: Floats) -> Floats:
    return np.column_stack([np.ones(len(columns[0])), *columns])


def least_squares(design: Floats, response: Floats, weights: Floats | float = 1.0) -> Line:
    """By NumPy's pseudoinverse, as statsmodels does it. That takes a second to load, which is most of a short job."""
    # Columns of very different sizes, such as a rate and a count of fish, would lose digits.
    scale, roots = np.abs(design).max(axis=0).clip(1e-300), np.sqrt(np.broadcast_to(weights, len(response)))
    weighted = design / scale * roots[:, None]
    inverse = np.linalg.pinv(weighted) / scale[:, None]
    coefficients = inverse @ (roots * response)
    residuals = response - design @ coefficients
    df = len(response) - int(np.linalg.matrix_rank(weighted))
    return Line(coefficients, inverse @ inverse.T, residuals, float(((roots * residuals) ** 2).sum()), df)


def glm(family: Literal["binomial", "poisson"], design: Floats, hits: Floats, trials: Floats | None = None) -> Glm:
    """`fitted` is a chance for the binomial, and a mean count for the Poisson."""
    from statsmodels.genmod import families
    from statsmodels.genmod.generalized_linear_model import GLM

    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")  # Callers look for separation themselves, and say what it means.
        response = hits if trials is None else np.column_stack([hits, trials - hits])
        kind = families.Binomial() if family == "binomial" else families.Poisson()
        fit = GLM(response, design, kind, hasconst=True).fit(tol=1e-10)
        return Glm(fit.params, fit.normalized_cov_params, np.asarray(fit.fittedvalues))


def standard_errors(rows: Floats, covariance: Floats) -> Floats:
    """The SE of each row's linear combination of the coefficients."""
    errors: Floats = np.sqrt(np.maximum(((rows @ covariance) * rows).sum(axis=-1), 0))
    return errors


def gaussian_log_likelihood(rss: float, n: int) -> float:
    return float(-n / 2 * (np.log(2 * np.pi * max(rss, 1e-300) / n) + 1))


def aic(log_likelihood: float, k: int) -> float:
    return 2 * k - 2 * log_likelihood


def aicc(log_likelihood: float, k: int, n: int) -> float:
    return aic(log_likelihood, k) + 2 * k * (k + 1) / (n - k - 1) if n > k + 1 else np.inf


def ranked(models: Sequence[Row], criterion: str) -> list[Row]:
    """The models, best first, with `delta` and Akaike `weight`. Of two that tie, the earlier wins."""
    scores = np.array([model[criterion] for model in models]).clip(max=1e300)
    delta = np.where(scores < 1e300, scores - scores.min(), np.inf if scores.min() < 1e300 else 0)
    weight = np.exp(-delta / 2) / np.exp(-delta / 2).sum()
    order = np.argsort(delta.round(6), kind="stable")
    return [models[index] | {"delta": delta[index], "weight": weight[index]} for index in order]
