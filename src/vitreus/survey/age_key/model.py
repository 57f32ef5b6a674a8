"""The age-length key, as a two-phase sample: all fish are measured, and some of each length bin are aged.

Length bin i holds the share l[i] of the N measured fish. Of its n[i] aged fish, the share q[i, a] is of age a.
Netted fish may each have a weight w, of 1 over their retention. Both shares are then of the weights.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vitreus.biology.arrays import Floats
from vitreus.survey.retention import Retention


class Netted(NamedTuple):
    """The nets' retention, and every measured fish's length and bin."""

    retention: Retention
    lengths: Floats
    bins: NDArray[np.intp]


class AgedSample(NamedTuple):
    """The two phases of the sample.

    Attributes
    ----------
    edges, measured
        Each length bin's lower end, and its number of measured fish.
    ages
        The distinct ages.
    lengths, bins, age_index
        Each aged fish's length, its bin, and the place of its age in `ages`.
    """

    edges: Floats
    measured: Floats
    ages: NDArray[np.intp]
    lengths: Floats
    bins: NDArray[np.intp]
    age_index: NDArray[np.intp]
    netted: Netted | None = None

    @property
    def weights(self) -> Floats:
        """Each aged fish's, over their mean in its bin."""
        weights = self.netted.retention.weights(self.lengths) if self.netted else np.ones(len(self.lengths))
        relative: Floats = weights / (np.bincount(self.bins, weights) / np.bincount(self.bins))[self.bins]
        return relative

    @property
    def totals(self) -> tuple[Floats, Floats]:
        """Each bin's Σw and Σw² over its measured fish, for weights that average 1."""
        if not self.netted:
            return self.measured, self.measured
        weights = self.netted.retention.weights(self.netted.lengths)
        weights /= weights.mean()
        return np.bincount(self.netted.bins, weights) * 1.0, np.bincount(self.netted.bins, weights**2) * 1.0

    @property
    def is_age(self) -> Floats:
        """(aged fish, age): 1 at the fish's own age."""
        return np.eye(len(self.ages))[self.age_index]


def age_length_key(sample: AgedSample) -> Floats:
    """q[i, a], as (bin, age). Ogle (2016), chapter 5."""
    key = np.zeros((len(sample.edges), len(sample.ages)))
    np.add.at(key, (sample.bins, sample.age_index), sample.weights / np.bincount(sample.bins)[sample.bins])
    return key


def proportions_at_age(sample: AgedSample) -> tuple[Floats, Floats]:
    """p[a] = Σ l[i]·q[i, a], and its covariance. Quinn and Deriso (1999).

    Var(p[a]) = Σ l[i]²·q[i, a](1 − q[i, a])/(n[i] − 1) + Σ l[i]·(q[i, a] − p[a])²/N.
    """
    return mean_and_covariance(sample.is_age, sample)


def effective_sample_size(shares: Floats, covariance: Floats, measured: float) -> Floats:
    """p(1 − p)/Var(p): the size of a simple random sample as precise, on which Wilson's interval is set."""
    variance = np.diag(covariance)
    size: Floats = np.divide(
        shares * (1 - shares), variance, out=np.full(len(shares), measured), where=variance > 1e-15
    )
    return size


def mean_length_at_age(sample: AgedSample, shares: Floats) -> tuple[Floats, Floats]:
    """Σ w·L/Σ w over the aged fish of each age, where w = l[i]/n[i], and its variance.

    The mean follows Bettoli and Miranda (2001). The variance, by the delta method, is this project's own.
    """
    is_age, lengths = sample.is_age, sample.lengths[:, None]
    means = mean_and_covariance(is_age * lengths, sample)[0] / shares
    # A mean length is a ratio of two means, so its error is that of this linear form.
    _, covariance = mean_and_covariance(is_age * (lengths - means) / shares, sample)
    return means, np.diag(covariance)


def mean_age(ages: NDArray[np.intp], shares: Floats, covariance: Floats) -> tuple[Any, Any]:
    """Σ a·p[a], and its SE."""
    variance = float(ages @ covariance @ ages)
    return ages @ shares, np.sqrt(max(variance, 0))


def mean_and_covariance(values: Floats, sample: AgedSample) -> tuple[Floats, Floats]:
    """The population mean of (aged fish, variable) values, and its covariance from both phases of sampling.

    With each bin's mean y[i] and variance s²[i], the mean is y = Σ l[i]·y[i], and its variance is
    Σ l[i]²·s²[i]/n[i] + Σ l[i]·(y[i] − y)²/N: double sampling for stratification (Cochran 1977).
    Weights multiply each fish's deviation, and the selectivity curve adds a covariance of its own.
    """
    bins, (measured, squared) = sample.bins, sample.totals
    aged, share = np.bincount(bins), measured / measured.sum()
    mean, within, between = _deviations(values, sample)
    between *= np.sqrt(squared / measured)[:, None]
    weights = (share**2 / (aged * np.maximum(aged - 1, 1)))[bins]
    sampling = (within.T * weights) @ within + (between.T * share) @ between / measured.sum()
    return mean, sampling + curve_covariance(values, sample)


def _deviations(values: Floats, sample: AgedSample) -> tuple[Floats, Floats, Floats]:
    """The mean; each aged fish's weighted deviation from its bin's mean; and each bin's from the mean."""
    bins, weights, (measured, _) = sample.bins, sample.weights[:, None], sample.totals
    bin_means = np.zeros((len(measured), values.shape[1]))
    np.add.at(bin_means, bins, weights * values / np.bincount(bins)[bins, None])
    mean = measured / measured.sum() @ bin_means
    return mean, weights * (values - bin_means[bins]), bin_means - mean


def curve_covariance(values: Floats, sample: AgedSample) -> Floats:
    """The part that comes from the selectivity curve, as its draws move the bins' shares and the ages within them."""
    if not sample.netted:
        return np.zeros((values.shape[1], values.shape[1]))
    (retention, lengths, bins), (measured, _) = sample.netted, sample.totals
    _, within, between = _deviations(values, sample)
    weights, stands_for = retention.weights(lengths), (measured / np.bincount(sample.bins))[sample.bins]
    errors = retention.errors(lengths, weights, between[bins] * (weights / weights.sum())[:, None])
    errors += retention.errors(sample.lengths, stands_for, within * (stands_for / measured.sum())[:, None])
    return errors.T @ errors / len(errors)
