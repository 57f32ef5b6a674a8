"""Across every link, 95% intervals hold simulated truth about 95% of the time. `pytest -s` prints the shares.

A floor is some three standard errors under 95% for the number of studies. With few studies that is a loose net, so
`test_intervals.py` checks exactly what each link carries.
"""

import pytest
from links import trials


def check(shares, floor, ceiling=1.0):
    print({name: f"{share:.1%}" for name, share in shares.items()})
    for name, share in shares.items():
        assert share <= 0.05 if name.endswith("risk") else floor <= share <= ceiling, name


def test_catch_curve_to_demography():
    check(trials.catch_curve_to_demography(150), 0.92, 0.99)


def test_condition_to_demography():
    check(trials.condition_to_demography(150), 0.92, 0.99)


def test_growth_to_demography_and_through_natural_mortality_to_length_limits():
    check(trials.growth_to_demography_and_mortality(80), 0.89)


def test_age_key_to_catch_curve():
    check(trials.age_key_to_catch_curve(60), 0.9)


@pytest.mark.parametrize("samples", [1, 2])
def test_abundance_with_few_recaptures_to_quota_and_harvest(samples):
    check(trials.abundance_to_quota_and_harvest(samples), 0.94, 0.99)


def test_abundance_to_safe_harvest_and_on_to_quota_and_harvest():
    check(trials.abundance_to_safe_harvest_and_on(600, 6), 0.88)


def test_catch_curve_to_movement_and_on_to_quota_and_harvest():
    check(trials.catch_curve_to_movement_and_on(4), 0.8)


def test_catch_at_age_to_stock_recruit_and_both_to_strategies():
    check(trials.catch_at_age_to_recruitment_and_strategies(8), 0.75)


@pytest.mark.parametrize("model", ["ricker", "beverton_holt"])
def test_stock_recruit_to_strategies(model):
    check(trials.stock_recruit_to_strategies(12, model), 0.88)


def test_strategies_to_decision():
    check(trials.strategies_to_decision(20), 0.85)
