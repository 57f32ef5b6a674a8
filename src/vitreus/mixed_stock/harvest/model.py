"""The years of a harvest simulation, after Herbst, Stevens, Hayes and Hanchin (manuscript).

For spawning site i and summer site j, with the manuscript's equation numbers:

    leaving[i] = N[i] · (1 − spearing[i])                                              1, where spearing is 1 − e^−Fs
    summer[i,j] = φ[i,j] · leaving[i]                                                  2
    survivors[i,j] = summer[i,j] · exp(−Z[j]),  Z[j] = (F[j] + M) · exp(ε[j])          3 and 4
    N′[i] = survivors[i,i] + ψ[i] · Σ survivors[i,j] + Σ (1 − ψ[j]) · survivors[j,i] + R[i], over j ≠ i      5
    R[i] = the population's deaths ("steady"), or α · N · exp(−β · N + ω) (Ricker)     6 and 7
    harvest[i] = spearing[i] · N[i] + Σⱼ (F[j]/Z[j]) · (1 − exp(−Z[j])) · summer[i,j]  8, 9 and 10

Spearing from a noisy estimate is from Herbst (2015), chapter 2, "General approach and model structure". Declared
catches and the waters outside are ours. Arrays are (site, replicate) unless they say otherwise.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from vitreus.biology.arrays import Floats
from vitreus.biology.migration import as_the_others, survive_return
from vitreus.biology.mortality import ProcessError, yearly_fates
from vitreus.biology.recruitment import ricker
from vitreus.core.streams import BLOCK, stream
from vitreus.mixed_stock.abundance_error import true_abundance
from vitreus.mixed_stock.movement_draws import Movement
from vitreus.mixed_stock.spearing import Spearing


class Ricker(NamedTuple):
    """By site. `beta` is for each fish, whatever it was given as."""

    alpha: Floats
    beta: Floats
    sd: Floats


@dataclass(frozen=True, eq=False)
class Scenario:
    """With no `curve`, each population gets back the fish that it lost."""

    spearing: Spearing
    mixing: bool
    process_error: ProcessError
    curve: Ricker | None


@dataclass(frozen=True)
class Stock:
    """What the scenarios share. An axis has length one where a rate does not vary along it.

    Attributes
    ----------
    abundance, log_sd, skew, assessment_cv : (site,)
    linked : (site,)
        Where the abundance is from another result. There, and wherever a catch is declared, the start is drawn by
        `true_abundance`.
    fishing : (draw, year, site)
    fidelity : (draw, site)
    process_sd : (draw,)
    natural_mortality : (draw,), or one number
    outside_fates
        Survival and exploitation outside the sites. Without them, those of the other fish on average.
    """

    abundance: Floats
    log_sd: Floats
    skew: Floats
    linked: NDArray[np.bool_]
    assessment_cv: Floats
    movement: Movement
    fishing: Floats
    fidelity: Floats
    process_sd: Floats
    natural_mortality: Floats | float
    outside_fates: tuple[float, float] | None


class Summer(NamedTuple):
    """What becomes of one fish that leaves each spawning site. The first two are (home, site, replicate)."""

    present: Floats
    spawning_next: Floats
    surviving: Floats
    survival: Floats
    exploitation: Floats
    caught_outside: Floats | float

    @property
    def catch_exceeds_deaths(self) -> NDArray[np.bool_]:
        return self.exploitation > 1 - self.survival + 1e-12


class Year(NamedTuple):
    """`survivors` are by the site where they spawn next spring, before recruits. Catches are worked out if wanted."""

    spring: Floats
    leaving: Floats
    survivors: Floats
    summer: Summer

    @property
    def deaths(self) -> Floats:
        """All of a spawning population's deaths, the catch included."""
        return self.spring - self.leaving * self.summer.surviving

    @property
    def population_catch(self) -> Floats:
        """All harvest from a spawning population, wherever taken: equations 8 to 10."""
        return self._catch("hsr,hr,sr->hr") + self.leaving * self.summer.caught_outside

    @property
    def area_catch(self) -> Floats:
        """All harvest in a lake, from whichever population: the sum of equation 10 taken over i instead of j."""
        return self._catch("hsr,hr,sr->sr")

    def _catch(self, summed: str) -> Floats:
        angled: Floats = np.einsum(summed, self.summer.present, self.leaving, self.summer.exploitation)
        return self.spring - self.leaving + angled


def summer_fates(
    movement: Floats,
    survival: Floats,
    exploitation: Floats,
    fidelity: Floats,
    outside: Floats | None = None,
    outside_fates: tuple[float, float] | None = None,
) -> Summer:
    """Equations 2, 3 and 5, for one fish and without the recruits."""
    returning = None
    caught: Floats | float = 0.0
    if outside is not None:
        fates = outside_fates or (as_the_others(movement, survival), as_the_others(movement, exploitation))
        returning, caught = outside * fates[0], outside * fates[1]
    spawning_next = survive_return(movement, survival, fidelity, returning)
    return Summer(movement, spawning_next, spawning_next.sum(axis=1), survival, exploitation, caught)


def fish_one_year(spring: Floats, speared_share: Floats | float, summer: Summer) -> Year:
    """Equation 1, and then the summer's fates for the fish that are left."""
    leaving = (1 - speared_share) * spring
    return Year(spring, leaving, np.einsum("hr,hsr->sr", leaving, summer.spawning_next), summer)


def project(
    stock: Stock, scenarios: Sequence[Scenario], draws: NDArray[np.int64], years: int, seed: int, block: int
) -> Iterator[list[Year]]:
    """Each year of one block of replicates, for every scenario. All scenarios meet the same futures.

    `draws` holds the posterior draw that each replicate keeps throughout.
    """
    count, sites = len(draws), len(stock.abundance)
    processes = ("mortality", "recruitment", "assessment", "year", "movement", "start")
    streams = {name: stream(seed, name, block) for name in processes}
    fidelity, process_sd, natural = (
        _last(values[draws % len(values)])
        for values in (stock.fidelity, stock.process_sd, np.atleast_1d(stock.natural_mortality))
    )
    fitted_years = max(stock.movement.years, stock.fishing.shape[1])
    outside = _last(stock.movement.outside[draws]) if stock.movement.has_outside else None
    start = streams["start"].standard_normal((BLOCK, sites))[:count]
    spreads = [stock.log_sd * (stock.linked | scenario.spearing.declared) for scenario in scenarios]
    springs = [_last(true_abundance(stock.abundance, sd, stock.skew, start)) for sd in spreads]
    curves = [
        scenario.curve and Ricker(*(np.reshape(values, (-1, 1)) for values in scenario.curve)) for scenario in scenarios
    ]
    forms, staying = {scenario.process_error for scenario in scenarios}, np.eye(sites)[..., None]
    for year in range(years):
        deviation = process_sd * _last(streams["mortality"].standard_normal((BLOCK, sites))[:count])
        recruitment_deviations = _last(streams["recruitment"].standard_normal((BLOCK, sites))[:count])
        seen = _assessed(stock.assessment_cv, streams["assessment"], count)
        if fitted_years > 1 or not year:
            like = streams["year"].integers(fitted_years, size=BLOCK)[:count]
            fishing = _last(stock.fishing[draws % len(stock.fishing), like % stock.fishing.shape[1]])
        if fitted_years > 1 or not year or stock.movement.yearly_sd is not None:
            movement = _last(stock.movement.in_a_year(draws, like, streams["movement"]))

        fates = {form: yearly_fates(fishing, natural, deviation, form) for form in forms}
        summers: dict[tuple[bool, ProcessError], Summer] = {}
        outcomes = []
        for index, (scenario, curve) in enumerate(zip(scenarios, curves, strict=True)):
            if (kind := (scenario.mixing, scenario.process_error)) not in summers:
                moving, leaving = (movement, outside) if scenario.mixing else (staying, None)
                summers[kind] = summer_fates(moving, *fates[kind[1]], fidelity, leaving, stock.outside_fates)
            # A rate is set from each year's estimate. A declared catch is the same number of fish in every year.
            basis = (
                stock.abundance[:, None] / np.maximum(springs[index], 1e-100) if scenario.spearing.declared else seen
            )
            speared = np.minimum(scenario.spearing.rates[:, None] * basis, 1)
            found = fish_one_year(springs[index], speared, summers[kind])
            recruits = (
                ricker(found.survivors, curve.alpha, curve.beta, curve.sd * recruitment_deviations)
                if curve
                else found.deaths
            )
            springs[index] = found.survivors + recruits
            outcomes.append(found)
        yield outcomes


def _last(values: Floats) -> Floats:
    """With replicates moved to the last axis, in memory too."""
    return np.ascontiguousarray(np.moveaxis(values, 0, -1))


def _assessed(cv: Floats, rng: np.random.Generator, count: int) -> Floats | float:
    """The estimate of abundance over the truth: normal about 1, truncated at zero."""
    if not cv.any():
        return 1.0
    below_zero = ndtr(-1 / np.maximum(cv, 1e-9))
    chance = below_zero + (1 - below_zero) * rng.random((BLOCK, len(cv)))[:count]
    return _last(np.maximum(1 + cv * ndtri(chance.clip(1e-300, 1 - 1e-16)), 0))
