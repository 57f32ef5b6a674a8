"""The chance in a projection, and what a manager believes, each worked out by hand. Nothing here is fitted."""

from types import SimpleNamespace

import numpy as np
import pytest
import stocks
from scipy.optimize import brentq
from stocks import MATURITY, NATURAL, SELECTIVITY, WEIGHT

import vitreus
from vitreus.assessment.catch_at_age.inputs.alternatives import designs_of
from vitreus.assessment.catch_at_age.model.extension import extend
from vitreus.core.declarations.analysis import declaration_of
from vitreus.core.notes import Notes
from vitreus.policy.strategies.model import closed_loop
from vitreus.policy.strategies.model.control_rules import Policy, Rule
from vitreus.policy.strategies.model.data import Stock, Traits, Year
from vitreus.policy.strategies.model.equations import Curve, catchability_deviations
from vitreus.policy.strategies.model.measures import tally

NUMBERS = stocks.stock().numbers[-1]


def catch_at_age(numbers, fishing, natural):
    return numbers * fishing / (fishing + natural) * (1 - np.exp(-fishing - natural))


def a_year_on(numbers, total):
    left = numbers * np.exp(-total)
    return np.r_[numbers[0], left[:-2], left[-2:].sum()]


def test_between_refits_the_manager_follows_the_stock_that_it_believes_in():
    """The nets are managed, the lines are not, and the trawl is a survey. The true stock is larger than it seems."""
    selectivity, lines = np.array([SELECTIVITY, SELECTIVITY[::-1], np.ones(6)]), 0.05 * SELECTIVITY[::-1]
    believed = Stock(
        *(own[None] for own in (NUMBERS, np.full(6, NATURAL), selectivity, np.array([0.3, 0.05, 0.5]), lines))
    )
    true = believed._replace(numbers=1.5 * believed.numbers)
    traits = Traits(
        is_fleet=np.array([True, True, False]),
        walks=np.zeros(3, bool),
        harvest_weight=np.ones((3, 6)),
        fecundity=WEIGHT * MATURITY,
        eggs=WEIGHT * MATURITY,
        before_spawning=(0.4, 0.2),
        reported=np.ones(6),
        lag=1,
        first_year=2016,
    )
    told, errors = [], np.array([[1.1], [0.8], [1.0], [1.3]])
    policy = Policy("rate", "exploitation", lambda status: told.append(status) or 0.15, [["nets"]], [1.0], {})
    rule = Rule(policy, np.array([[1.0, 0, 0]]), traits, None, unfished=1e5, max_fishing=3)
    manager = closed_loop.Manager(rule, errors, every=5, assessor=SimpleNamespace(first_view=believed))

    def surplus(level, numbers, quota):
        return catch_at_age(numbers, level * SELECTIVITY, lines + NATURAL).sum() - quota

    numbers, fishing = NUMBERS, lines
    for year, [error] in enumerate(errors):
        level, _ = manager.fish(year, true, np.array([np.nan]), None)
        np.testing.assert_allclose(told[year].numbers, numbers)
        assert told[year].ssb == pytest.approx(numbers * np.exp(-0.4 * fishing - 0.2 * NATURAL) @ (WEIGHT * MATURITY))
        quota = 0.15 * numbers.sum()
        assert level[0, 0] == pytest.approx(brentq(surplus, 0, 3, (1.5 * NUMBERS, error * quota)))
        fishing = brentq(surplus, 0, 3, (numbers, quota)) * SELECTIVITY + lines
        numbers = a_year_on(numbers, fishing + NATURAL)


def test_new_records_show_the_effort_and_not_the_catchability(monkeypatch):
    tables, declared = stocks.tables(stocks.stock()), declaration_of(vitreus.catch_at_age)
    given = tables | {"catch": tables["catch"].assign(effort=50), "fleets": {"nets": {"catchability": "white_noise"}}}
    design = designs_of(declared.check(given), declared, Notes())[0]["given"]
    saved = SimpleNamespace(point=design.data.layout.centre, log_bykill=np.zeros(0))
    assessed = SimpleNamespace(saved=saved, recent=3, catchability=np.ones((1, 2)), record_sd=np.zeros((1, 2)))
    assessor = closed_loop.Assessor(assessed, extend(design, 2, 3), range(1), np.zeros(1, int), seed=1)
    assessed.stock = stock = assessor.first_view

    numbers, since, catches = stock.numbers[0], [], []
    for effort, catchability in ((2.0, 0.7), (0.5, 1.2)):
        level = stock.level * [effort * catchability, 1]
        since.append(SimpleNamespace(numbers=numbers[None], level=level, catchability=np.array([[catchability, 1]])))
        fishing = level[0, 0] * stock.selectivity[0, 0]
        catches.append(catch_at_age(numbers, fishing, NATURAL).sum())
        numbers = a_year_on(numbers, fishing + NATURAL)
    designs = []

    def only_look(design, _start, root):
        designs.append(design)
        return SimpleNamespace(sound=False), root

    monkeypatch.setattr(closed_loop, "_fit", only_look)
    assessor.refit(2, since, stock, stock)
    np.testing.assert_allclose(designs[0].data.gears.effort[0, -2:], [100, 25])
    np.testing.assert_allclose(np.exp(designs[0].data.observed.log_total[0, -2:]), catches)


def test_catchability_walks_within_its_limits_or_is_white_noise():
    world = SimpleNamespace(catchability_sd=np.array([0.25, 0.25]), traits=SimpleNamespace(walks=[True, False]))
    deviations = [np.zeros(2)]
    for shock in (1, 1, 2, -1):
        deviations.append(catchability_deviations(world, deviations[-1], np.full(2, shock)))
    walk, noise = np.transpose(deviations[1:])
    assert walk == pytest.approx([0.25, 0.5, np.log(2), np.log(2) - 0.25])
    assert noise == pytest.approx([0.25, 0.25, 0.5, -0.25])


@pytest.mark.parametrize(
    ("model", "median"), [("ricker", 6 * 4e4 * np.exp(-0.8)), ("beverton_holt", 6 * 4e4 / 1.8), ("average", 6)]
)
def test_each_recruitment_curve_with_its_prey_and_its_error(model, median):
    curve = Curve(model, log_alpha=np.log(6), beta=2e-5, effect=0.002, sd=0.4)
    assert curve.recruits(4e4, prey=50, shock=1.5) == pytest.approx(median * np.exp(0.6 - 0.1))


def test_harvest_variation_is_the_mean_yearly_change_over_the_mean():
    blank = Year(*[np.ones(1)] * len(Year._fields))._replace(numbers=np.ones((1, 6)))
    years = [blank._replace(harvest=np.array([[own, 7.0]])) for own in (100, 160, 70, 70)]
    measures = tally(years, np.array([1.0, 0]), np.ones(1), 0.2, np.inf).measures
    assert (measures["harvest"], measures["harvest_variation"]) == pytest.approx((100, (60 + 90 + 0) / 3 / 100))
