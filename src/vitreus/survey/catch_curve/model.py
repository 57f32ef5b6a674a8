"""Estimators of total mortality Z, from the catch C at ages a counted from the first that is fully caught.

Annual survival is exp(−Z). `sampling` is the covariance of the catches that sampling alone gives, where an age key
supplies it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from vitreus.biology.arrays import Floats
from vitreus.core.results.estimates import Z95, t95
from vitreus.inference.regression import glm, least_squares, with_intercept


class Slope(NamedTuple):
    """Z, the degrees of freedom of its SE, and the fitted catch at the first age."""

    z: float
    se: float
    df: float
    start: float


def regression(ages: Floats, catch: Floats, sampling: Floats | None, age_weights: Floats | float = 1.0) -> Slope | None:
    """ln C = ln C₀ − Z·a, by least squares. Ricker (1975); Ogle (2016), chapter 11.

    None if under three ages have both a catch and a weight.
    """
    weights = np.where(catch > 0, age_weights, 0.0)
    if (used := weights > 0).sum() < 3:
        return None
    design = with_intercept(ages)
    line = least_squares(design[used], np.log(catch[used]), weights[used])
    found = line.coefficient(1, sign=-1)
    slope = Slope(found["estimate"], found["se"], line.df, np.exp(line.coefficients[0]))
    if sampling is not None:
        # The scatter about the line holds the key's error too, unless by chance it is less than that.
        gradient = (design @ line.unscaled[1]) * weights / np.where(used, catch, 1)
        if Z95 * (se := np.sqrt(max(gradient @ sampling @ gradient, 0))) > t95(slope.df) * slope.se:
            return slope._replace(se=se, df=np.inf)
    return slope


def weighted(ages: Floats, catch: Floats, sampling: Floats | None) -> Slope | None:
    """The regression again, with weights max(ln C₀ − Z·a, 0) from the unweighted fit. Maceina and Bettoli (1998).

    Kill (2013), chapter 2, "Adult annual survival", also uses a weighted regression.
    """
    first = regression(ages, catch, None)
    if first is None:
        return None
    fitted_log_catch = np.log(first.start) - first.z * ages
    return regression(ages, catch, sampling, np.maximum(fitted_log_catch, 0))


def chapman_robson(ages: Floats, catch: Floats, sampling: Floats | None) -> Slope:
    """S = T/(n + T − 1), where n = ΣC and T = Σa·C. Chapman and Robson (1960).

    Z = −ln S − (n − 1)(n − 2)/[n(T + 1)(n + T − 1)], with the bias correction of Hoenig et al. (1983). Pure counts
    give Z the variance (1 − S)²/(nS).
    """
    n, total = catch.sum(), ages @ catch
    survival = total / (n + total - 1)
    z = -np.log(survival) - (n - 1) * (n - 2) / (n * (total + 1) * (n + total - 1))
    expected = n * (1 - survival) * survival**ages
    gradient = (1 + ages) / (n + total - 1) - ages / total
    return Slope(
        z, *_standard_error((1 - survival) ** 2 / (n * survival), gradient, catch, expected, sampling), expected[0]
    )


def poisson(ages: Floats, catch: Floats, sampling: Floats | None, *, counts: bool) -> Slope:
    """C ~ Poisson(C₀·exp(−Z·a)), a GLM with a log link. Millar (2015).

    For catch rates, which are not `counts`, the variance is scaled by Pearson's dispersion.
    """
    design = with_intercept(ages)
    fit = glm("poisson", design, catch)
    variance, df = fit.covariance[1, 1], len(ages) - 2
    if counts:
        error = _standard_error(variance, design @ fit.covariance[1], catch, fit.fitted, sampling)
    else:
        error = np.sqrt(variance * ((catch - fit.fitted) ** 2 / fit.fitted).sum() / df), df
    return Slope(-fit.coefficients[1], *error, np.exp(fit.coefficients[0]))


def _standard_error(
    variance: float, gradient: Floats, catch: Floats, expected: Floats, sampling: Floats | None
) -> tuple[float, float]:
    """The SE of Z and its degrees of freedom, from the `variance` that pure counts would give it.

    This project's own: Var(C) = E(C) + CV²·E(C)², where strong and weak year classes give the CV, which is found from
    the scatter. Scaling the counts' variance by one factor, as is usual, covers only 85% with large samples.
    """
    sampling_variance = expected
    if sampling is not None:
        sampling_variance = np.maximum(np.diag(sampling), expected)
        variance = max(variance, float(gradient @ sampling @ gradient))
    # Ages with few fish say nothing of year classes.
    informative = np.argsort(-expected)[: max(int((expected >= 5).sum()), 3)]
    df = len(informative) - 2

    def excess(squared_cv: float) -> float:
        return float(((catch - expected) ** 2 / (sampling_variance + squared_cv * expected**2))[informative].sum() - df)

    if excess(0) <= 0:
        return np.sqrt(variance), np.inf
    year_class_cv2 = brentq(excess, 0, 1e3) if excess(1e3) < 0 else 1e3
    added = year_class_cv2 * ((gradient * expected) ** 2).sum()
    return np.sqrt(variance + added), df * (1 + variance / max(added, 1e-100)) ** 2
