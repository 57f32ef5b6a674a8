"""The joint density of the records and the random effects, which `inference.laplace` integrates.

With recruitment, survival and fishing random, and lognormal ages, it is the model of Nielsen and Berg (2014), SAM.
With recruitment and survival random, and multinomial ages, it is that of Stock and Miller (2021), WHAM. The stock and
its catches are those of `equations.py`. The first year's states have flat priors.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from vitreus.assessment.catch_at_age.model import equations
from vitreus.assessment.catch_at_age.model.data import Data, State, StateSpace
from vitreus.assessment.catch_at_age.model.parameters import effects_of, sd_factors, unpack
from vitreus.biology.arrays import Array, Floats, namespace
from vitreus.biology.cohorts import next_year

_BYKILL_SD = 0.01
"""Solving for a by-kill's catchability would tie every year to that of its catch, so the catch has a small error."""
_HALF_LOG_TWO_PI = math.log(2 * math.pi) / 2


class Errors(NamedTuple):
    """Independent normal errors, with their SDs and a mark on those that count. They broadcast together."""

    values: Array
    sd: Array
    used: Array

    @property
    def standardised(self) -> Array:
        return self.used * self.values / self.sd

    def cost(self, axes: int | tuple[int, ...]) -> Array:
        """Σ (ln σ + ½ z²) over these axes."""
        return (self.used * namespace(self.values, self.sd).log(self.sd) + self.standardised**2 / 2).sum(axis=axes)


# The processes


def recruitment_errors(state: State, space: StateSpace) -> Errors:
    """ln R[y] − its mean, or for a walk ln R[y] − ln R[y−1]."""
    xp, recruits = namespace(state.total), state.parameters.recruits
    expected = xp.where(space.recruitment_walks, recruits[..., :-1], state.effects.mean_recruits)
    return Errors(recruits[..., 1:] - expected, state.effects.recruitment_sd, 1.0)


def survival_errors(state: State) -> Errors:
    """ln N[a+1,y+1] − (ln N[a,y] − Z[a,y]). The plus group sums both of its sources first."""
    survivors = next_year(state.numbers[..., :-1, :], state.total[..., :-1, :], state.numbers[..., 1:, 0])[..., 1:]
    errors = state.effects.numbers - namespace(survivors).log(survivors)
    return Errors(errors, state.effects.survival_sd[..., None], 1.0)


def fishing_errors(state: State, space: StateSpace) -> Errors:
    """Each age's step in ln F, less what the younger ages' steps foretell. With s a step over its SD:

    ar1      s[a] is normal about ρ s[a−1], with variance 1 − ρ²
    equal    after j ages it is normal about c Σ s, with variance 1 − j ρ c, where c = ρ / (1 + (j − 1) ρ)
    """
    xp, effects, own = namespace(state.total), state.effects, space.own_walk
    earlier = xp.tri(own.shape[-1], k=-1) * own[:, None, :]
    count, rho = earlier.sum(axis=-1), effects.correlation[..., None]
    equal = space.equal_correlation[:, None]
    slope = xp.where(equal, rho / (1 + (xp.maximum(count, 1) - 1) * rho), rho) * own
    sources = xp.where(equal[..., None], earlier, earlier * xp.eye(own.shape[-1], k=-1))
    unexplained = xp.sqrt(1 - sources.sum(axis=-1) * rho * slope)
    sd = effects.fishing_sd
    innovation = xp.eye(own.shape[-1]) - (slope * sd)[..., None] * sources / sd[..., None, :]
    steps = effects.fishing[..., 1:, :] - effects.fishing[..., :-1, :]
    return Errors(steps @ xp.swapaxes(innovation, -1, -2), (sd * unexplained)[..., None, :], own[:, None])


def catchability_sds(state: State, data: Data, space: StateSpace) -> Array:
    """By gear whose catchability is random. With `variance_ratio`, it is in a fixed ratio to the SD of the totals."""
    factors = sd_factors(state.parameters, data) @ space.varying.T
    return state.effects.catchability_sd * namespace(factors).where(space.tied, factors, 1.0)


def catchability_errors(state: State, data: Data, space: StateSpace) -> Errors:
    """ln q[y] − its mean, or for a walk ln q[y] − ln q[y−1]: Fielder (2014), equation 3."""
    xp, log_q = namespace(state.total), space.varying @ state.parameters.catchability
    before, walks = xp.concatenate([log_q[..., :1], log_q[..., :-1]], axis=-1), space.catchability_walks[:, None]
    expected = xp.where(walks, before, state.effects.mean_catchability[..., None])
    used = ~walks | (xp.arange(log_q.shape[-1]) > 0)
    return Errors(log_q - expected, catchability_sds(state, data, space)[..., None], used)


def process_errors(state: State, data: Data, space: StateSpace) -> dict[str, Errors]:
    """Those of each process that is random."""
    make = {
        "recruitment": lambda: recruitment_errors(state, space),
        "survival": lambda: survival_errors(state),
        "fishing": lambda: fishing_errors(state, space),
        "catchability": lambda: catchability_errors(state, data, space),
    }
    return {name: make[name]() for name in space.random}


# The records


def at_age_errors(state: State, data: Data) -> Errors:
    """ln(each catch or index at age) − ln(its prediction). Zeros are missing."""
    xp, observed = namespace(state.total), data.observed
    used = (observed.counts > 0) & (observed.has_total[..., None] > 0)
    in_total = (observed.counts * equations.weight_in_total(data)).sum(axis=-1, keepdims=True)
    recorded = xp.log(xp.where(used, observed.counts, 1.0) / xp.where(used, in_total, 1.0))
    predicted = xp.log(xp.where(used, equations.recorded_at_age(state, data), 1.0))
    log_total = observed.log_total + equations.log_shortfall(state)
    return Errors(log_total[..., None] + recorded - predicted, state.effects.age_sd[..., None, :], used)


def totals_errors(state: State, data: Data, space: StateSpace) -> Errors:
    """With lognormal ages, a total counts only in a year that has no ages."""
    observed = data.observed
    used = observed.has_total * ~((observed.counts > 0).any(axis=-1) & space.lognormal)
    sd = observed.total_sd * sd_factors(state.parameters, data)[..., None]
    return Errors(observed.log_total - equations.log_totals(state, data), sd, used)


# The joint density


def components(estimated: Array, state: State, data: Data, space: StateSpace) -> Array:
    """As `equations.components`, with survival and fishing before the weak penalty."""
    xp, parameters, errors = namespace(estimated), state.parameters, process_errors(state, data, space)
    none = xp.zeros(estimated.shape[:-1])
    deviations, recruitment, priors = xp.zeros(parameters.sd.shape), none, none
    if space.has_penalties.size:
        deviations = equations.catchability_penalty(parameters, sd_factors(parameters, data)[..., None], data)
        recruitment, priors = equations.recruitment_penalty(parameters, data), equations.priors(state, data)
    if "catchability" in errors:
        deviations += errors["catchability"].cost(-1) @ space.varying
    by_gear = [
        totals_errors(state, data, space).cost(-1),
        deviations,
        at_age_errors(state, data).cost((-1, -2)) if space.lognormal else equations.ages_likelihood(state, data),
    ]
    others = [
        errors["recruitment"].cost(-1) if "recruitment" in errors else recruitment,
        equations.tags_likelihood(state, data) if len(data.tags.released) else none,
        priors,
        errors["survival"].cost((-1, -2)) if "survival" in errors else none,
        errors["fishing"].cost((-1, -2, -3)) if "fishing" in errors else none,
        equations.weak_penalty(estimated, data),
    ]
    return xp.concatenate([*by_gear, xp.stack(others, axis=-1)], axis=-1)


def constants(state: State, data: Data, space: StateSpace) -> Floats:
    """What each of the `components` lacks of a whole negative log density. No parameter bears on these."""
    errors, penalties, tags = process_errors(state, data, space), data.penalties, data.tags

    def normal(own: Errors | None, axes: int | tuple[int, ...] | None = None) -> Array:
        return _HALF_LOG_TWO_PI * np.broadcast_to(own.used, own.values.shape).sum(axis=axes) if own else 0.0

    def multinomial(counts: Floats) -> Array:
        return (gammaln(counts + 1).sum(axis=-1) - gammaln(counts.sum(axis=-1) + 1)).sum(axis=-1)

    deviations = _HALF_LOG_TWO_PI * (penalties.white + (penalties.walk > 0)).sum(axis=1)
    deviations += np.log(np.maximum(penalties.walk, 1)).sum(axis=1) / 2
    if "catchability" in errors:
        deviations += normal(errors["catchability"], -1) @ space.varying
    precision = data.layout.prior_precision[data.layout.prior_precision > 0]
    others = [
        normal(errors.get("recruitment")) + _HALF_LOG_TWO_PI * penalties.recruit_weight.sum(),
        multinomial(np.c_[tags.returned, tags.released - tags.returned.sum(axis=1)]) if len(tags.released) else 0,
        (_HALF_LOG_TWO_PI - np.log(precision) / 2).sum(),
        normal(errors.get("survival")),
        normal(errors.get("fishing")),
        0.0,
    ]
    ages = normal(at_age_errors(state, data), (-1, -2)) if space.lognormal else multinomial(data.observed.counts)
    return np.concatenate([normal(totals_errors(state, data, space), -1), deviations, ages, others])


def joint(fixed: Array, random: Array, data: Data) -> Array:
    """The weighted components, from the fixed effects and then the random ones."""
    xp, space = namespace(fixed), data.state_space
    assert space is not None
    whole, without = xp.concatenate([fixed, random]), xp.concatenate([fixed, xp.zeros(len(random))])
    # What holds no random effect is read without them, so that JAX differentiates it no further than it must.
    parameters, effects = unpack(without, data), effects_of(without, space)
    yearly, moving = unpack(whole, data), effects_of(whole, space)
    names = {"recruitment": "recruits", "survival": "first_year", "catchability": "catchability"}
    parameters = parameters._replace(
        **{names[each]: getattr(yearly, names[each]) for each in names.keys() & space.random}
    )
    effects = effects._replace(numbers=moving.numbers, fishing=moving.fishing)

    state = equations.project(parameters, equations.selectivity_of(parameters, data), effects.bykill, data, effects)
    value = data.weights @ components(whole, state, data, space)
    if len(effects.bykill):
        missed = Errors(equations.bykill_residuals(state, effects.bykill, data), _BYKILL_SD, 1.0)
        value += missed.cost(-1) + _HALF_LOG_TWO_PI * len(effects.bykill)
    return value
