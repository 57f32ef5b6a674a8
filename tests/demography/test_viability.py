"""The risk of collapse."""

import numpy as np
import pandas as pd
import pytest
from helpers import codes, message, value

import vitreus
from vitreus.biology import life_table
from vitreus.demography.leslie.model import eigen_of, leslie_matrix
from vitreus.demography.traits import DEFAULTS
from vitreus.demography.viability.model import age0_multipliers, relative_numbers, status_of, zones_of

LIFE = {"linf": 1575, "k": 0.05, "t0": -4.37, "weight_a": 3.31e-6, "weight_b": 3.19, "survival": 0.58}
SWANSON = LIFE | {"strong_max": 18.3}
WARM = {"linf": 605.2, "k": 0.7282, "t0": -0.6848, "survival": 0.24}


@pytest.mark.parametrize("maturity_age", [1, 3])
def test_it_equals_multiplying_by_each_years_matrix(maturity_age):
    survivals, factors = np.array([0.3, 0.58, 0.8]), np.random.default_rng(1).uniform(0, 3, (40, 3))
    life = DEFAULTS | LIFE | {"maturity_age": maturity_age}
    found = relative_numbers(life_table.schedule_of(life | {"survival": survivals}), factors)
    for index, survival in enumerate(survivals):
        schedule = life_table.schedule_of(life | {"survival": survival})
        steady = 1 / schedule.lifetime.sum()
        numbers = start = eigen_of(leslie_matrix(schedule, steady)).stable
        for year, factor in enumerate(factors[:, index]):
            numbers = leslie_matrix(schedule, steady * factor) @ numbers
            assert found[year, index] == pytest.approx(numbers[1:].sum() / start[1:].sum())


def test_kills_swanson_reservoir_by_both_measures():
    result = vitreus.viability(**SWANSON, measure="in_year", scenarios={"warming": WARM}, replicates=20_000)
    assert [value(result, "longest_safe_interval", scenario=name) for name in ("baseline", "warming")] == [7, 4]
    assert (result.risk_curves["ever"] >= result.risk_curves["in_year"]).all()
    ever = vitreus.viability(**SWANSON, replicates=20_000, years=30)
    assert value(ever, "longest_safe_interval") == 5
    assert (
        value(ever, "risk", strong_every=9)
        == result.risk_curves.query("scenario == 'baseline' and strong_every == 9 and year == 30")["ever"].item()
    )


def test_status_takes_the_worst_zone_that_is_reached():
    def status(risk, year, generation=3):
        return status_of(np.r_[np.zeros(year - 1), risk, np.zeros(200)], zones_of(generation))

    cases = [(0.5, 6), (0.5, 7), (0.2, 30), (0.2, 31), (0.1, 100), (0.1, 101), (0.09, 1)]
    assert [status(*case) for case in cases] == [
        "critical",
        "endangered",
        "endangered",
        "vulnerable",
        "vulnerable",
        "safe",
        "safe",
    ]
    assert status(0.2, 120, generation=12) == "endangered"


def test_stocking_follows_each_run_of_weak_years_and_lowers_the_risk():
    uniform = np.stack([[[0.9], [0.5]]] * 10)
    uniform[4, 0] = 0
    factors, stocked = age0_multipliers(uniform, 5, 11, 2)
    assert list(np.flatnonzero(stocked)) == [2, 7]
    assert list(factors[:, 0]) == [0.5, 0.5, 6, 0.5, 6, 0.5, 0.5, 6, 0.5, 0.5]
    risks = vitreus.viability(**SWANSON, strong_every=10, stock_after=[3, 12]).estimates.query("parameter == 'risk'")
    none, soon, late = risks["estimate"]
    assert soon < late < none == value(vitreus.viability(**SWANSON), "risk", strong_every=10)


def test_strong_max_from_catch_rates_and_warnings():
    rates = pd.DataFrame({"year": range(2001, 2007), "cpue": [0.5, 0, 4, 9.15, 1, 2]})
    result = vitreus.viability(**LIFE, catch_rates=rates)
    pd.testing.assert_frame_equal(result.estimates, vitreus.viability(**SWANSON).estimates)
    assert "18.3" in message(result, "strong_max_from_range")
    assert "too_few_replicates" in codes(vitreus.viability(**SWANSON, replicates=20))
    doomed = vitreus.viability(**LIFE, strong_max=1.5)
    assert np.isnan(value(doomed, "longest_safe_interval"))
    assert doomed.findings[0].text.startswith("Even with a strong year class every 3 years")
    assert value(vitreus.viability(**LIFE, strong_max=1e6, strong_every=1, years=2000, replicates=10), "risk") == 0
    with pytest.raises(vitreus.InputError, match="for hot, survival must be above 0 and below 1"):
        vitreus.viability(**SWANSON, scenarios={"hot": {"survival": 1.2}})
