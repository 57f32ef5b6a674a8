"""The parts of the model that an error-free stock leaves untried, each worked out by hand. Nothing here is fitted."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import stocks
from scipy import stats
from stocks import AGES, MATURITY, NATURAL, WEIGHT, YEARS

import vitreus
from vitreus.assessment.catch_at_age.inputs.alternatives import designs_of
from vitreus.assessment.catch_at_age.model import equations
from vitreus.assessment.catch_at_age.model.derived import by_year
from vitreus.assessment.catch_at_age.model.fitting import Fit
from vitreus.assessment.catch_at_age.model.posterior import Sampled
from vitreus.assessment.catch_at_age.model.reference_points import per_recruit_curves
from vitreus.assessment.catch_at_age.model.uncertainty import _bykill_slopes
from vitreus.core.declarations.analysis import declaration_of
from vitreus.core.notes import Notes
from vitreus.inference.optimiser import Optimum

TABLES = stocks.tables(stocks.stock())
NETS = 0


def design_of(**given):
    declared = declaration_of(vitreus.catch_at_age)
    design = designs_of(declared.check(TABLES | given), declared, Notes())[0]["given"]
    assert design.gears[NETS] == "nets"
    return design


def somewhere(design, *count):
    return design.data.layout.centre + np.random.default_rng(1).normal(0, 0.2, (*count, len(design.labels)))


def state_of(design):
    return equations.state_of(somewhere(design), np.zeros(0), design.data)


def component(design, name):
    return equations.components(somewhere(design), state_of(design), design.data)[design.components[name]]


def caught(fishing, natural):
    return fishing / (fishing + natural) * (1 - np.exp(-fishing - natural))


def test_immigrants_are_caught_in_their_share_of_the_year():
    other = pd.DataFrame({"year": YEARS.repeat(6), "age": np.tile(AGES, 15), "abundance": 1e5, "share": 0.02})
    options = {"residence": 0.4, "propensity": 0.5, "fleets": {"nets": {"residence": 0.3}}}
    design = design_of(immigrants=other.assign(reporting_rate=0.5), **options)
    state = state_of(design)
    fishing, visitors = state.fishing[NETS], 1e5 * 0.02 / 0.5 * 0.5
    own = caught(fishing, NATURAL)
    np.testing.assert_allclose(state.taken[NETS], state.numbers * own + visitors * caught(0.3 * fishing, 0.4 * NATURAL))
    from_age_4 = np.average(own[:, 3:], axis=1, weights=state.numbers[:, 3:])
    np.testing.assert_allclose(by_year(state, design)["exploitation"][NETS], from_age_4)


def test_the_tags_likelihood_is_a_multinomial_of_each_release():
    returns = np.array([[40, 25, 9], [0, 55, 21], [0, 0, 33]])
    matrix = pd.DataFrame(returns, columns=["r2005", "r2006", "r2007"]).assign(year=[2005, 2006, 2007], released=500)
    design = design_of(tags=matrix, tag_fleet="nets", reporting_rate=1, tag_retention=0.8, tag_first_age=3)
    state, wanted = state_of(design), 0
    numbers, fishing = state.numbers[4:7, 2:], state.fishing[NETS, 4:7, 2:]
    survival, exploitation = (
        np.average(rate, axis=1, weights=numbers) for rate in (np.exp(-fishing - NATURAL), caught(fishing, NATURAL))
    )
    for first, row in enumerate(returns):
        chances = np.cumprod([1, *(0.8 * survival[first:-1])]) * exploitation[first:]
        wanted -= row[first:] @ np.log(chances) + (500 - row.sum()) * np.log(1 - chances.sum())
    assert component(design, "tags") == pytest.approx(wanted)


def test_a_random_walk_has_a_wider_step_across_a_gap():
    surveys = TABLES["surveys"].drop([5, 6, 7])
    ages = TABLES["ages"].query("fleet == 'nets' or year in @surveys.year")
    design = design_of(surveys=surveys, ages=ages, fleets={"trawl": {"catchability": "random_walk"}})
    log_q = state_of(design).log_catchability[1, surveys.index]
    deviations = equations.catchability_deviations(state_of(design).parameters, design.data)[1]
    np.testing.assert_allclose(deviations[surveys.index[1:]], np.diff(log_q) / np.sqrt(np.diff(surveys["year"])))


def test_a_steady_first_year_has_no_deviations():
    total = NATURAL + 0.4 * stocks.SELECTIVITY
    numbers = np.full(6, 1000.0)
    for _ in range(100):
        left = numbers * np.exp(-total)
        numbers = np.r_[1000, left[:4], left[4:].sum()]
    np.testing.assert_allclose(equations.steady_decline(np.log(np.array(1000)), total), np.log(numbers), atol=1e-12)


def test_reference_points_are_those_of_the_last_three_years():
    design = design_of(natural_mortality={int(year): 0.1 + (year - 2001) / 50 for year in YEARS})
    state = state_of(design)
    pattern = state.selectivity[NETS, -1] / state.selectivity[NETS, -1, 3:].mean()

    def per_recruit(level):
        ages = np.minimum(np.arange(200), 5)
        fishing = level * pattern[ages]
        alive = np.cumprod([1, *np.exp(-0.36 - fishing[:-1])])
        return alive @ (caught(fishing, 0.36) * WEIGHT[ages]), alive @ (WEIGHT * MATURITY)[ages]

    weight, spawners = per_recruit(0.3)
    assert per_recruit_curves(state, design.biology)(0.3) == pytest.approx((weight, spawners / per_recruit(0)[1]))


def test_the_bykill_stays_matched_as_the_parameters_shift():
    bykill = pd.DataFrame({"fleet": "traps", "year": YEARS, "effort": 10, "catch": np.where(YEARS == 2010, 900, None)})
    design = design_of(catch=pd.concat([TABLES["catch"], bykill]))
    point, log_q = somewhere(design), np.array([-6.0])
    shift = np.random.default_rng(2).normal(0, 1e-4, len(point))
    follows = _bykill_slopes(Fit(design, Optimum(point, 0, 0 * point, log_q))) @ shift

    def killed(point, log_q):
        return np.log(equations.state_of(point, log_q, design.data).taken[design.gears.index("traps"), 9].sum())

    unmatched = killed(point + shift, log_q) - killed(point, log_q)
    assert abs(killed(point + shift, log_q + follows) - killed(point, log_q)) < 0.01 * abs(unmatched)


def test_dic_is_of_the_records_and_not_the_penalties():
    design = design_of(fleets={"trawl": {"catchability": "white_noise"}}, recruitment_sd=0.5)
    points, observed = somewhere(design, 2, 20), design.data.observed
    deviance = []
    for point in points.reshape(40, -1):
        state = equations.state_of(point, np.zeros(0), design.data)
        totals = state.taken.sum(axis=2)
        sd = np.sqrt(np.log1p(np.array([[0.1], [0.2]]) ** 2))
        of_totals = (stats.norm.logpdf(observed.log_total, np.log(totals), sd) + np.log(2 * np.pi) / 2).sum()
        deviance.append(-2 * (of_totals + (observed.counts * np.log(state.taken / totals[..., None])).sum()))
    draws = {"point": points, "log_bykill": np.zeros((2, 20, 0))}
    posterior = SimpleNamespace(draws=draws, diverging=np.zeros((2, 20), bool))
    found = Sampled(Fit(design, None), posterior, Notes()).scores()["dic"]
    assert found == pytest.approx(np.mean(deviance) + np.var(deviance, ddof=1) / 2)
