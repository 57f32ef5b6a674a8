"""The statistical catch-at-age model of Fielder (2014), chapter 2, in the order in which it is worked out.

1. Recruits and initial numbers
2. Selectivity
3. Catchability and F                equations 2 and 3
4. Numbers at age                    equation 1
5. Catch, indices and tag returns    equations 4, 5, 6 and 10
6. The objective's components        equations 7, 8 and 9

`project` joins 1 to 5, and `components` gathers 6. A gear is a fleet or a survey, a is age and y is year. Arrays
are (gear, year, age), as far as each goes. The same code runs in JAX and in NumPy, where there may be leading axes.
"""

from __future__ import annotations

from collections.abc import Iterator

from vitreus.assessment.catch_at_age.model.data import BOUNDED, DOME, DOUBLE_LOGISTIC, Data, Effects, Parameters, State
from vitreus.assessment.catch_at_age.model.parameters import effects_of, pack, sd_factors, selectivity_values, unpack
from vitreus.biology import cohorts
from vitreus.biology.arrays import Array, namespace
from vitreus.biology.mortality import baranov
from vitreus.biology.selectivity import dome, double_logistic, logistic
from vitreus.biology.tag_returns import return_chances

_TINY = 1e-12
_CHUNK_VALUES = 500_000


# 1. Recruits and initial numbers
#
# ln N at the first age in each year, and at each age in the first year, are free parameters: Fielder (2014),
# table 2.1. The functions here serve optional penalties, which he does not have.


def recruitment_deviations(parameters: Parameters, data: Data) -> Array:
    """ln R[y] − mean(ln R), the mean being over the years that are penalised."""
    return parameters.recruits - _mean(parameters.recruits, data.penalties.recruit_weight)


def mean_log_recruits(parameters: Parameters, data: Data) -> Array:
    """mean(ln R) over the years up to the last record. It is ASAP3's ln R0, where steepness is 1."""
    return _mean(parameters.recruits, _recorded_years(data))[..., 0]


def steady_decline(log_recruits: Array, total: Array) -> Array:
    """ln N[a] = ln R − Σ Z over the younger ages, in a stock that has long had these recruits and this Z at age.

    The plus group is divided by 1 − exp(−Z). An ASAP3 file can draw the first year toward this.
    """
    xp = namespace(total)
    equilibrium = log_recruits[..., None] - xp.cumsum(total, axis=-1) + total
    is_plus_group = xp.arange(total.shape[-1]) == total.shape[-1] - 1
    equilibrium -= is_plus_group * xp.log(-xp.expm1(-total[..., -1:]))
    return equilibrium


# 2. Selectivity


def selectivity_of(parameters: Parameters, data: Data) -> Array:
    """s[a] of Fielder (2014), equations 2 and 5, for each gear and year.

    His is free at each age up to 10. Blocks of years, and the curves of `biology.selectivity`, are additions.
    """
    xp, gears, blocks = namespace(parameters.selectivity), data.gears, data.blocks
    values, form = selectivity_values(parameters, blocks), blocks.form[:, None, None]
    by_block = values[..., None, : blocks.size.shape[-1]]
    if blocks.size.shape[1]:
        # Every form is worked out for every block and then chosen among, so each must be given harmless values.
        is_curve = form > BOUNDED
        first, second, third, fourth = (xp.where(is_curve, values[..., index, None, None], 1.0) for index in range(4))
        curves = xp.where(form == DOME, dome(blocks.size, first, second), logistic(blocks.size, first, second))
        curves = xp.where(form == DOUBLE_LOGISTIC, double_logistic(blocks.size, first, second, third, fourth), curves)
        curves = curves / xp.where(blocks.scaled[:, None, None], curves.max(axis=-1, keepdims=True), 1.0)
        by_block = xp.where(is_curve, curves, by_block)
    # Where no curve changes with the years, one row stands for them all.
    year = xp.arange(gears.block.shape[1]) % by_block.shape[-2]
    return by_block[..., gears.block, year, :] * gears.reach[:, None]


# 3. Catchability and F


def log_catchability(parameters: Parameters, log_bykill: Array, data: Data) -> Array:
    """ln(q ε[y]) of Fielder (2014), equation 2. Each year's value is a parameter, or for a by-kill is solved for."""
    xp = namespace(parameters.recruits, log_bykill)
    log_q = xp.where(data.gears.at_mean, _mean(parameters.catchability, data.penalties.white), parameters.catchability)
    bykill_gear = data.bykill.cell.sum(axis=-1)
    return log_q + (log_bykill @ bykill_gear)[..., None]


def catchability_deviations(parameters: Parameters, data: Data) -> Array:
    """ln ε[y] for white noise, or ln δ for the random walk ε[y] = ε[y−1] δ[y−1]: Fielder (2014), equation 3.

    A step that spans several years is scaled to one year.
    """
    xp, log_q, penalties = namespace(parameters.catchability), parameters.catchability, data.penalties
    steps = log_q - xp.concatenate([log_q[..., :1], log_q[..., :-1]], axis=-1)
    white_noise = (log_q - _mean(log_q, penalties.white)) * penalties.white
    is_step, years_spanned = penalties.walk > 0, xp.maximum(penalties.walk, 1)
    return white_noise + steps * is_step / xp.sqrt(years_spanned)


def capture_rates(log_q: Array, selectivity: Array, data: Data) -> Array:
    """A fleet's F[a,y] = s[a] q E[y] ε[y]: Fielder (2014), equation 2. A survey has E = 1, and so gets q[y] s[a]."""
    return (namespace(log_q).exp(log_q) * data.gears.effort)[..., None] * selectivity


# 4. Numbers at age


def mortality(parameters: Parameters, rates: Array, data: Data) -> tuple[Array, Array, Array]:
    """Each gear's F, then M, and Z = M + ΣF: Fielder (2014), equation 1. A survey kills no fish."""
    fishing = rates * data.gears.is_fleet[:, None, None]
    natural = data.natural * namespace(rates).exp(parameters.natural)[..., None]
    return fishing, natural, natural + fishing.sum(axis=-3)


def numbers_at_age(parameters: Parameters, total: Array, effects: Effects | None = None) -> Array:
    """N[a+1,y+1] = N[a,y] exp(−Z[a,y]), with a plus group: Fielder (2014), equation 1.

    Where survival is random the numbers are themselves parameters, and `state_space.py` holds them near to this.
    """
    if effects is None or not effects.survival_sd.size:
        return cohorts.numbers_at_age(parameters.recruits, parameters.first_year, total)
    xp = namespace(total, effects.numbers)
    older = xp.concatenate([parameters.first_year[..., None, :], effects.numbers], axis=-2)
    return xp.exp(xp.concatenate([parameters.recruits[..., None], older], axis=-1))


# 5. Catch, indices and tag returns


def catch_or_index(rates: Array, numbers: Array, total: Array, data: Data) -> Array:
    """Each fleet's catch and each survey's index, at age: Fielder (2014), equations 4 and 5.

    C[a,y] = F / Z × N × (1 − exp(−Z))     equation 4, Baranov's
    I[a,y] = q[y] s[a] × N × exp(−t Z)     equation 5, where his time of year t is 8.5/12

    A survey that stands for the year's average takes the form of the catch.
    """
    xp, total, time = namespace(rates, total), total[..., None, :, :], data.gears.time[..., None]
    mean_alive = baranov(1.0, total)
    alive_at_survey = xp.exp(-xp.abs(time) * total)
    return rates * numbers * xp.where(time < 0, mean_alive, alive_at_survey)


def immigrant_catch_or_index(rates: Array, fishing: Array, natural: Array, data: Data) -> Array:
    """Equations 4 and 5 for immigrants, which meet only the share `residence` of each F and of M.

    Their number is data: the other stock's N[a,y] × the share that migrates × the correction for unreported tags ×
    the propensity at age. Fielder (2014), equation 10; `inputs/immigrants.py` works it out.
    """
    residence = data.gears.residence[:, None, None]
    total = data.residence * natural + (fishing * residence).sum(axis=-3)
    return catch_or_index(rates * residence, data.immigrants, total, data)


def project(
    parameters: Parameters, selectivity: Array, log_bykill: Array, data: Data, effects: Effects | None = None
) -> State:
    """The stock and what each gear takes, when the by-kill fleets have these log catchabilities."""
    if effects is not None and data.state_space and effects.fishing.size:
        xp, walking = namespace(effects.fishing), data.state_space.walking
        selectivity = selectivity * xp.exp((walking[..., None, None] * effects.fishing[..., None, :, :]).sum(axis=-4))
    log_q = log_catchability(parameters, log_bykill, data)
    rates = capture_rates(log_q, selectivity, data)
    fishing, natural, total = mortality(parameters, rates, data)
    numbers = numbers_at_age(parameters, total, effects)
    taken = own = catch_or_index(rates, numbers[..., None, :, :], total, data)
    if len(data.immigrants):
        taken = own + immigrant_catch_or_index(rates, fishing, natural, data)
    return State(parameters, log_q, selectivity, natural, fishing, total, numbers, own, taken, effects)


def log_shortfall(state: State) -> Array:
    """ln(the true catch over that recorded), which is estimated in a fleet's `unreported_years`."""
    return state.effects.unreported if state.effects is not None and state.effects.unreported.size else 0.0


def log_totals(state: State, data: Data) -> Array:
    """Each gear's predicted catch or index, in numbers or weight: ln X̂ of Fielder (2014), equation 7."""
    return namespace(state.taken).log((state.taken * data.gears.total_weight).sum(axis=-1) + 1e-100) - log_shortfall(
        state
    )


def recorded_at_age(state: State, data: Data) -> Array:
    """What each gear takes, by age as read. A fish that is misread as an age that the year's records lack is lost."""
    return (state.taken * data.gears.age_weight) @ data.gears.pooling * (data.gears.age_weight > 0)


def weight_in_total(data: Data) -> Array:
    """What one unit of each age in a gear's samples adds to its total."""
    gears = data.gears
    return gears.total_weight / namespace(gears.age_weight).where(gears.age_weight > 0, gears.age_weight, 1.0)


def proportions(state: State, data: Data) -> Array:
    """Each gear's predicted proportions at age: p̂ of Fielder (2014), equation 8. They are 0 in a closed year."""
    recorded = recorded_at_age(state, data)
    is_closed = (data.gears.effort == 0)[..., None]
    return recorded / (recorded.sum(axis=-1, keepdims=True) + is_closed + 1e-60)


def bykill_residuals(state: State, log_bykill: Array, data: Data) -> Array:
    """ln Ĉ − ln C for each by-kill fleet's one catch, which `objective.py` brings to 0 by Newton's method.

    Fielder (2014), chapter 2, "Fishing mortality".
    """
    bykill = data.bykill
    predicted = (log_totals(state, data)[..., None, :, :] * bykill.cell).sum(axis=(-1, -2))
    return namespace(predicted).where(bykill.solved, predicted - bykill.log_catch, log_bykill - bykill.held)


def tag_chances(state: State, data: Data) -> Array:
    """p[r,j] = (Π S[i] θ) f[j], over the years i from release r to j − 1: Fielder (2014), equation 6.

    S is the survival of the tagged ages, θ is tag retention and f is one fleet's exploitation of those ages. The
    product is `biology.tag_returns.return_chances`.
    """
    xp, tags = namespace(state.total), data.tags
    tagged = state.numbers * tags.ages
    survival = (tagged * xp.exp(-state.total)).sum(axis=-1) / tagged.sum(axis=-1)
    caught = (state.own_catch * tags.fleet[:, None, None] * tags.ages).sum(axis=(-1, -3))
    exploitation = caught / tagged.sum(axis=-1)
    return return_chances(survival * tags.retention, exploitation * tags.open)


# 6. The objective's components: negative log likelihoods and penalties


def lognormal(residuals: Array, sd: Array, used: Array) -> Array:
    """n ln σ + ½ Σ ((ln X − ln X̂) / σ)², over the years that are used: Fielder (2014), equation 7."""
    return (used * (namespace(residuals, sd).log(sd) + (residuals / sd) ** 2 / 2)).sum(axis=-1)


def totals_likelihood(state: State, sd_factor: Array, data: Data) -> Array:
    """Each gear's catches or indices: Fielder (2014), equation 7."""
    observed = data.observed
    return lognormal(observed.log_total - log_totals(state, data), observed.total_sd * sd_factor, observed.has_total)


def catchability_penalty(parameters: Parameters, sd_factor: Array, data: Data) -> Array:
    """Each gear's ε or δ: Fielder (2014), equation 7. An estimated σ is in a fixed ratio to that of its totals."""
    penalties = data.penalties
    varying = penalties.white + (penalties.walk > 0)
    return lognormal(catchability_deviations(parameters, data), penalties.deviation_sd[:, None] * sd_factor, varying)


def ages_likelihood(state: State, data: Data) -> Array:
    """−Σ n[y] Σ p[y,a] ln p̂[y,a] for each gear, n being the effective sample size: Fielder (2014), equation 8."""
    return -(data.observed.counts * namespace(state.taken).log(proportions(state, data) + _TINY)).sum(axis=(-1, -2))


def recruitment_penalty(parameters: Parameters, data: Data) -> Array:
    """The form of equation 7, on the recruitment deviations. It is 0 without `recruitment_sd`."""
    return lognormal(recruitment_deviations(parameters, data), data.penalties.recruit_sd, data.penalties.recruit_weight)


def tags_likelihood(state: State, data: Data) -> Array:
    """−Σ (Σ R[r,j] ln p[r,j] + UR[r] ln(1 − Σ p[r,j])): Fielder (2014), equation 9.

    R is the tags returned, expanded for those not reported, and UR is the rest.
    """
    xp, tags, chances = namespace(state.total), data.tags, tag_chances(state, data)
    never_returned = tags.released - tags.returned.sum(axis=-1)
    of_returned = -(tags.returned * xp.log(chances + _TINY)).sum(axis=(-1, -2))
    return of_returned - (never_returned * xp.log(1 - chances.sum(axis=-1) + _TINY)).sum(axis=-1)


def priors(state: State, data: Data) -> Array:
    """½ Σ precision × (ln θ − its prior mean)², and the like on mean recruitment and the first year.

    These are an ASAP3 file's penalties, and the prior on M of Fielder (2014), chapter 2, "Uncertainty and
    sensitivity analysis".
    """
    xp, parameters, layout = namespace(state.total), state.parameters, data.layout
    logs = parameters._replace(selectivity=xp.log(selectivity_values(parameters, data.blocks) + _TINY))
    flat = pack(logs, parameters.recruits.shape[:-1])
    on_parameters = (layout.prior_precision * (flat - layout.prior_mean) ** 2).sum(axis=-1) / 2
    penalties, level = data.penalties, mean_log_recruits(parameters, data)
    on_level = penalties.level_precision * (level - penalties.level_mean) ** 2 / 2
    on_level += penalties.level_weight * _recorded_years(data).sum() * level
    decline = steady_decline(level, state.total[..., 0, :])
    deviations = xp.log(state.numbers[..., 0, :]) - decline
    on_first_year = penalties.decline_precision * deviations**2 / 2 + penalties.decline_weight * decline
    return on_parameters + on_level + on_first_year.sum(axis=-1)


def weak_penalty(estimated: Array, data: Data) -> Array:
    """½ Σ precision × (θ − centre)², which holds any parameter that the data say nothing about. The project's own."""
    return (data.layout.pull * (estimated - data.layout.centre) ** 2).sum(axis=-1) / 2


def components(estimated: Array, state: State, data: Data) -> Array:
    """The objective's parts, unweighted. The objective is their sum, each times its λ in `Data.weights`.

    Fielder (2014), chapter 2, "Model fitting".
    """
    xp, parameters = namespace(estimated), state.parameters
    sd_factor = sd_factors(parameters, data)[..., None]
    by_gear = [
        totals_likelihood(state, sd_factor, data),
        catchability_penalty(parameters, sd_factor, data),
        ages_likelihood(state, data),
    ]
    recruitment = recruitment_penalty(parameters, data)
    tags = tags_likelihood(state, data) if len(data.tags.released) else 0 * recruitment
    others = xp.stack([recruitment, tags, priors(state, data), weak_penalty(estimated, data)], axis=-1)
    return xp.concatenate([*by_gear, others], axis=-1)


# Steps 1 to 5, from the optimiser's vector


def state_of(estimated: Array, log_bykill: Array, data: Data) -> State:
    parameters = unpack(estimated, data)
    if data.state_space is None:
        return project(parameters, selectivity_of(parameters, data), log_bykill, data)
    xp, effects = namespace(estimated), effects_of(estimated, data.state_space)
    state = project(parameters, selectivity_of(parameters, data), effects.bykill, data, effects)
    # A walking fleet's F at age is read as its highest F, times that year's selectivity.
    top = xp.where(data.state_space.walking.any(axis=0)[:, None], state.selectivity.max(axis=-1), 1.0)
    return state._replace(
        selectivity=state.selectivity / top[..., None], log_catchability=state.log_catchability + xp.log(top)
    )


def states_of(points: Array, log_bykill: Array, data: Data) -> Iterator[State]:
    """The stock at each of many values of the parameters, a chunk at a time."""
    chunk = max(_CHUNK_VALUES // data.gears.total_weight.size, 1)
    for start in range(0, len(points), chunk):
        yield state_of(points[start : start + chunk], log_bykill[start : start + chunk], data)


def _recorded_years(data: Data) -> Array:
    """Marks the years up to the last that has a total: all but those that are peeled off, or still to come."""
    totals = data.observed.has_total.sum(axis=0)
    return namespace(totals).cumsum(totals[::-1])[::-1] > 0


def _mean(values: Array, marks: Array) -> Array:
    """Over the marked years."""
    return (values * marks).sum(axis=-1, keepdims=True) / (marks.sum(axis=-1, keepdims=True) + _TINY)
