"""Mark-recapture estimators of abundance. Each returns an estimate, its SE and a 95% interval.

In a sample, M marked fish are at large, C fish are caught, and R of those are recaptures. The equation numbers of
Ricker (1975), Krebs (1989), Pollock et al. (1990) and Seber (2002) are as the R package FSA cites them.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.special import bdtr, bdtrc, gammaincinv, ndtr

from vitreus.biology.arrays import Floats
from vitreus.core.results.estimates import Z95, plus_minus, proportion, t95, times_divide

Values = dict[str, Any]


class Carried(NamedTuple):
    """Tags of earlier years: how many are expected to be alive, with 95% limits, and how often they were caught."""

    alive: float
    lower: float
    upper: float
    captures: float = 0

    @classmethod
    def of(cls, tagged: Floats, surviving: Floats) -> Carried:
        """`surviving` is (3, cohort): each cohort's share that is left, and its 95% limits.

        The error of survival is taken as the same in every year, and chance deaths as binomial. A fish counts from
        when it was tagged: starting afresh those that were seen since, and not the rest, would overstate the total.
        """
        alive, lower, upper = surviving @ tagged
        chance = Z95 * np.sqrt(tagged @ (surviving[0] * (1 - surviving[0])))
        fewest, most = alive - np.hypot(alive - lower, chance), alive + np.hypot(upper - alive, chance)
        return cls(float(alive), float(max(fewest, 0)), float(min(most, tagged.sum())))


class Samples(NamedTuple):
    """The totals of each sample, in order.

    Attributes
    ----------
    at_large
        Marks in the water just before it, if none have died.
    released, seen_again, missed
        Marked fish let go; those of them caught later; and marked fish caught before and after it but
        not in it. Only capture histories give these.
    carried
        The part of `at_large` that was tagged in earlier years.
    """

    labels: Sequence[str]
    caught: Floats
    recaptured: Floats
    at_large: Floats
    released: Floats | None = None
    seen_again: Floats | None = None
    missed: Floats | None = None
    days: float = 0
    carried: Carried | None = None

    @classmethod
    def of_captures(cls, labels: Sequence[str], fish: Any, occasion: Any, untagged: Floats) -> Samples:
        """From distinct captures in order of fish, and then of occasion."""

        def count(occasions: Any) -> Floats:
            return np.bincount(occasions, minlength=len(labels)).astype(float)

        tagged = count(occasion)
        is_first_capture, is_last_capture = np.diff(fish, prepend=-1) != 0, np.diff(fish, append=-1) != 0
        first, last = count(occasion[is_first_capture]), count(occasion[is_last_capture])
        recaptured, at_large = tagged - first, np.cumsum(first) - first
        never_seen_again = np.cumsum(last) - last
        missed = at_large - never_seen_again - recaptured
        return cls(labels, tagged + untagged, recaptured, at_large, tagged, tagged - last, missed)

    @property
    def fish_seen(self) -> float:
        """The fewest different fish that can have been handled."""
        earlier = self.carried.alive if self.carried else 0
        return float((self.at_large - earlier + self.caught - self.recaptured).max())


def petersen(marked: float, caught: float, recaptured: float, interval: str, *, chapman: bool) -> Values:
    """One sample of recaptures from a closed population.

    Petersen: N = MC/R, Krebs (1989), equation 2.1. Its variance is M²C(C − R)/R³, Ricker (1975), equation 3.6.

    Chapman (1951): N = (M + 1)(C + 1)/(R + 1) − 1, Krebs (1989), equation 2.2. Its variance is
    (M + 1)(C + 1)(M − R)(C − R)/[(R + 1)²(R + 2)], Seber (2002), page 60.
    """
    m, c, r = np.array([marked, caught, recaptured])
    if interval == "auto":
        interval = "poisson" if r < 50 and r <= 0.1 * c else "binomial"
    ends = _recapture_range(r, c, interval, df=c - 1, variance=r * (1 - r / c))
    if chapman:
        variance = (m + 1) * (c + 1) * (m - r) * (c - r) / ((r + 1) ** 2 * (r + 2))
        return _from_recaptures(lambda recaptures: (m + 1) * (c + 1) / (recaptures + 1) - 1, r, ends, np.sqrt(variance))
    return _from_recaptures(
        lambda recaptures: m * c / recaptures, r, ends, np.sqrt(m**2 * c * (c - r) / (r or np.nan) ** 3)
    )


def schnabel(samples: Samples, interval: str, *, chapman: bool) -> Values:
    """Schnabel (1938): N = ΣCM/ΣR, or with Chapman's modification ΣCM/(ΣR + 1).

    Dower (2020), chapter 1, "Population Abundance"; Ricker (1975), equation 3.15. The t interval is set on 1/N, whose
    variance is ΣR/(ΣCM)² (Ricker's equation 3.16), with samples − 1 degrees of freedom (Krebs 1989, page 32).
    """
    product, r = samples.caught @ samples.at_large, samples.recaptured.sum()
    if interval == "auto":
        interval = "poisson" if r < 50 else "t"
    ends = _recapture_range(r, samples.caught[samples.at_large > 0].sum(), interval, len(samples.caught) - 1, r)
    correction = 1 if chapman else 0
    se = product * np.sqrt(r) / (r + correction) ** 2 if r else np.nan
    values = _from_recaptures(lambda recaptures: product / (recaptures + correction), r, ends, se)
    return _with_carried_error(values, samples, samples.carried) if samples.carried else values


def _with_carried_error(values: Values, samples: Samples, carried: Carried) -> Values:
    """N is ΣCM over ΣR, so on the log scale their errors add as squares, on each side apart (Zou and Donner 2008)."""
    spread = np.array([carried.lower, carried.upper]) - carried.alive
    ratios = 1 + samples.caught.sum() * spread / (samples.caught @ samples.at_large)
    estimate = values["estimate"]
    if np.isnan(estimate):
        return values | {"lower": values["lower"] * ratios[0]}
    with np.errstate(divide="ignore"):
        below, above = np.hypot(np.log(np.array([values["lower"], values["upper"]]) / estimate), np.log(ratios))
    se = np.hypot(values["se"], estimate * (ratios[1] - ratios[0]) / (2 * Z95))
    return {"estimate": estimate, "se": se, "lower": estimate / np.exp(below), "upper": estimate * np.exp(above)}


def carried_share_test(samples: Samples, carried: Carried) -> tuple[float, float]:
    """Whether earlier years' tags were recaptured as readily as this year's: their excess, and a two-sided p.

    Given the recaptures, those of earlier tags are binomial. They are tested at the nearer limit of the tags alive.
    """
    total, seen = int(samples.recaptured.sum()), int(carried.captures)
    this_year = samples.caught @ (samples.at_large - carried.alive)
    if not total or this_year < 1:
        return 0, 1
    earlier = samples.caught.sum() * np.array([carried.lower, carried.alive, carried.upper])
    least, expected, most = earlier / (earlier + this_year)
    tail = min(bdtr(seen, total, least), bdtrc(seen - 1, total, most))
    return float(seen - total * expected), float(min(2 * tail, 1))


def schumacher(samples: Samples) -> Values:
    """Schumacher and Eschmeyer (1943): N = ΣCM²/ΣRM. Ricker (1975), equation 3.12.

    The marked share of each catch, regressed through the origin on the marks at large, has slope 1/N. The slope's SE
    is Krebs (1989), equation 2.14, with samples − 2 degrees of freedom.
    """
    c, r, m = (values[samples.caught > 0] for values in (samples.caught, samples.recaptured, samples.at_large))
    slope, df = r @ m / (c @ m**2), len(c) - 2
    if not slope or df < 1:
        return {}
    se = np.sqrt(max((r**2 / c).sum() - slope * (r @ m), 0) / df / (c @ m**2))
    ends = slope + np.array([-1, 1]) * t95(df) * se
    return _from_recaptures(lambda inverse: 1 / inverse, slope, ends, se / slope**2)


def jolly_seber(samples: Samples) -> tuple[Values, Values]:
    """Abundance at each occasion, and survival from each to the next. Blank where there is no estimate.

    Jolly (1965) and Seber (1965), adjusted for bias, in the symbols of Pollock et al. (1990). Of n fish caught, m are
    marked; R marked fish are released, and r of them seen again; z are caught before and after, but not now.

        M = m + (R + 1)z/(r + 1)       marked fish alive, their equation 4.6
        N = (n + 1)M/(m + 1)           abundance, equation 4.7
        φ = M[next]/(M − m + R)        apparent survival, equation 4.8

    The variance of φ is their equation 4.18, which adds φ(1 − φ)/(M − m + R) to equation 4.13. The lognormal
    intervals are this project's choice.
    """
    n, m = samples.caught, samples.recaptured
    released, r, z = (np.asarray(values) for values in (samples.released, samples.seen_again, samples.missed))
    with np.errstate(all="ignore"):
        marked = np.where(r > 0, m + (released + 1) * z / (r + 1), np.nan)
        number = np.where(m > 0, (n + 1) * marked / (m + 1), np.nan)
        marked_after, recapture_error = marked - m + released, 1 / r - 1 / released
        variance = number * (number - n) * (marked_after / marked * recapture_error + (number - marked) / (number * m))
        # The fish in the sample are certain, so the interval is set on the rest.
        unseen = times_divide(number - n, np.sqrt(variance))
        abundance = {name: values if name == "se" else values + n for name, values in unseen.items()}

        survival = np.append(marked[1:], np.nan) / marked_after
        next_occasion = np.append(((marked - m) * marked_after / marked**2 * recapture_error)[1:], np.nan)
        binomial_variance = np.maximum(survival * (1 - survival), 0) / marked_after
        se = np.sqrt(survival**2 * (next_occasion + (marked - m) / marked_after * recapture_error) + binomial_variance)
        return abundance, times_divide(np.where(survival > 0, survival, np.nan), se)


def recapture_trend(samples: Samples) -> tuple[float, float]:
    """A score test for a trend in recaptures against those that a closed population would give: z and p.

    z = Σt(R − E)/√(ΣEt²), where E = CM·ΣR/ΣCM and t is the centred sample number. This project's own check of closure.
    """
    expected = samples.caught * samples.at_large
    time = np.arange(len(expected)) - np.average(np.arange(len(expected)), weights=expected)
    expected = expected * samples.recaptured.sum() / expected.sum()
    z = time @ (samples.recaptured - expected) / np.sqrt(expected @ time**2 + 1e-300)
    return float(z), float(2 * ndtr(-abs(z)))


def _recapture_range(recaptured: float, caught: float, interval: str, df: float, variance: float) -> Floats:
    """The 95% limits of the expected number of recaptures: exact Poisson, Wilson's binomial, or t."""
    if interval == "poisson" or not recaptured:
        return np.array([gammaincinv(recaptured, 0.025) if recaptured else 0, gammaincinv(recaptured + 1, 0.975)])
    if interval == "binomial":
        share = proportion(recaptured, caught)
        return caught * np.array([share["lower"], share["upper"]])
    symmetric = plus_minus(recaptured, np.sqrt(variance), df)
    return np.array([symmetric["lower"], symmetric["upper"]])


def _from_recaptures(estimator: Callable[[Any], Any], seen: Any, ends: Floats, se: float) -> Values:
    """An estimator falls as recaptures rise, so their limits give its own, the other way round."""
    with np.errstate(divide="ignore"):
        estimate = estimator(seen)
    upper = estimator(ends[0]) if ends[0] > 0 else np.inf
    values = {"estimate": estimate if np.isfinite(estimate) else np.nan, "se": se if seen else np.nan}
    return values | {"lower": estimator(ends[1]), "upper": upper}
