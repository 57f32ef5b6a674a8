"""The areas of an isotopic niche, and the overlap of two.

Herbst (2015), chapter 3, "Stable Isotope analyses", takes the standard ellipse from Jackson and others (2011).
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import ConvexHull
from scipy.special import chdtri

from vitreus.biology.arrays import Floats

TO_95 = -2 * np.log(0.05)
"""The 95% ellipse's area over the standard one's."""
_SLICES = 4000
_ANGLES = (np.arange(_SLICES) + 0.5) * np.pi / _SLICES
_ALONG, _WIDTHS = 1 - np.cos(_ANGLES), np.sin(_ANGLES)


class Ellipse(NamedTuple):
    """The points x for which (x − centre)ᵀ shape⁻¹ (x − centre) ≤ 1."""

    centre: Floats
    shape: Floats

    @property
    def area(self) -> float:
        return float(np.pi * np.sqrt(np.linalg.det(self.shape)))

    def scaled(self, factor: float) -> Ellipse:
        return Ellipse(self.centre, factor * self.shape)

    def outline(self) -> Floats:
        angles = np.linspace(0, 2 * np.pi, 121)
        return self.centre[:, None] + np.linalg.cholesky(self.shape) @ [np.cos(angles), np.sin(angles)]

    def chords(self, x: Floats) -> tuple[Floats, Floats]:
        (xx, xy), (_, yy), off = *self.shape, x - self.centre[0]
        middle, half = self.centre[1] + xy / xx * off, np.sqrt((yy - xy**2 / xx) * np.maximum(1 - off**2 / xx, 0))
        return middle - half, middle + half


def standard_ellipse(points: Floats) -> Ellipse | None:
    """The ellipse of area SEAc = SEA × (n − 1) / (n − 2), where SEA = π √det(covariance): Jackson and others (2011).

    It is None if the points lie on a line.
    """
    if (count := len(points)) < 3 or not np.isfinite(points).all() or np.ptp(points, axis=0).min() < 1e-9:
        return None
    if 1 - np.corrcoef(points[:, 0], points[:, 1])[0, 1] ** 2 < 1e-10:
        return None
    return Ellipse(points.mean(axis=0), np.cov(points.T) * (count - 1) / (count - 2))


def uncorrected_area(seac: float, count: int) -> float:
    """SEA = SEAc × (n − 2) / (n − 1)."""
    return seac * (count - 2) / (count - 1)


def bayesian_area(sea: float, count: int) -> dict[str, Any]:
    """Under Jeffreys's prior the area's posterior is 2 (n − 1) SEA / χ², with 2n − 4 degrees of freedom.

    Jackson and others (2011) sample theirs; this closed form is the project's own choice.
    """
    constant, df = 2 * (count - 1) * sea, 2 * count - 4
    mean = constant / (df - 2) if df > 2 else np.nan
    lower, upper = constant / chdtri(df, [0.025, 0.975])
    return {"estimate": mean, "se": mean * np.sqrt(2 / (df - 4)) if df > 4 else np.nan, "lower": lower, "upper": upper}


def hull_area(points: Floats) -> float:
    """The area of the convex hull: Layman and others (2007). It is found on standardised axes, for its digits."""
    scale = points.std(axis=0)
    return float(ConvexHull((points - points.mean(axis=0)) / scale).volume * scale.prod())


def jackknife_log_se(points: Floats) -> float:
    """The SE of ln SEA: √((n − 1) × the variance of its values with each point left out).

    Herbst (2015), chapter 3, jackknifes the area; the log scale is the project's own. Leaving a point out shrinks the
    determinant by its leverage, so nothing needs to be refitted.
    """
    count, centred = len(points), points - points.mean(axis=0)
    leverage = (centred * np.linalg.solve(centred.T @ centred, centred.T).T).sum(axis=1)
    shrinkage = 1 - count / (count - 1) * leverage
    return float(np.sqrt((count - 1) * (np.log(shrinkage) / 2).var())) if shrinkage.min() > 1e-9 else np.nan


def shared_area(first: Ellipse, second: Ellipse) -> float:
    """By slices, which crowd toward the ends, where an ellipse's edge is steep."""
    reach = np.array([each.centre[0] + np.sqrt(each.shape[0, 0]) * np.array([-1, 1]) for each in (first, second)])
    if (left := reach[:, 0].max()) >= (right := reach[:, 1].min()):
        return 0.0
    half = (right - left) / 2
    (low, high), (other_low, other_high) = (each.chords(left + half * _ALONG) for each in (first, second))
    heights = np.maximum(np.minimum(high, other_high) - np.maximum(low, other_low), 0)
    return float(heights @ _WIDTHS * half * np.pi / _SLICES)
