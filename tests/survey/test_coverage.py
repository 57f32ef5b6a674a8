"""The 95% intervals cover simulated truth about 95% of the time. `pytest -s` prints the shares."""

import numpy as np
import pandas as pd
import pytest
import simulated

import vitreus
from vitreus.core.results.estimates import pick


def coverage(result, parameter, truth, **keys):
    rows = pick(result.estimates, parameter, **keys)
    share = ((rows["lower"] <= truth) & (truth <= rows["upper"])).mean()
    print(result.analysis, parameter, *rows.get("method", [""])[:1], f"{share:.1%}")
    return share


def test_growth():
    result = vitreus.growth(simulated.lakes(400, simulated.fish), by="lake", replicates=400)
    for parameter, truth in (("linf", 600), ("k", 0.25), ("t0", -0.5)):
        assert 0.92 <= coverage(result, parameter, truth) <= 0.98, parameter


@pytest.mark.parametrize(
    ("method", "catches"),
    [
        ("chapman", [150, 200]),
        ("petersen", [300, 300]),
        ("chapman", [800, 600]),
        ("schnabel", [80] * 6),
        ("schnabel_chapman", [60] * 15),
        ("schumacher", [200] * 8),
    ],
)
def test_closed_abundance(method, catches):
    samples = simulated.lakes(400, lambda rng: simulated.marked_samples(rng, 3000, catches))
    assert 0.9 <= coverage(vitreus.abundance(samples, method=method, by="lake"), "abundance", 3000) <= 0.99


def test_jolly_seber():
    result = vitreus.abundance(simulated.lakes(200, simulated.open_captures), method="jolly_seber", by="lake")
    assert 0.92 <= coverage(result, "abundance", 600) <= 0.98
    assert 0.92 <= coverage(result, "survival", 0.7) <= 0.98


@pytest.mark.parametrize(("total", "recruitment_sd"), [(400, 0), (2000, 0.4)])
def test_catch_curve(total, recruitment_sd):
    catches = simulated.lakes(400, lambda rng: simulated.catches(rng, 0.5, total, recruitment_sd))
    methods = ["regression", "weighted", "chapman_robson", "poisson"]
    result = vitreus.catch_curve(catches, first_age=2, method=methods, by="lake")
    for method in methods:
        assert 0.92 <= coverage(result, "z", 0.5, method=method) <= 0.99, method


def test_age_key_and_the_catch_curve_that_it_feeds():
    key = vitreus.age_key(simulated.lakes(200, lambda r: simulated.aged_by_bin(r, simulated.fish(r, 1000))), by="lake")
    assert 0.92 <= coverage(key, "proportion", (1 - np.exp(-0.35)) * np.exp(-0.7), age=3) <= 0.99
    assert 0.91 <= coverage(key, "mean_length", 600 * (1 - np.exp(-0.25 * 3.5)), age=3) <= 0.98
    assert coverage(vitreus.catch_curve(key, first_age=1, method="poisson"), "z", 0.35) >= 0.93


def test_maturity_and_condition():
    fish = simulated.lakes(300, simulated.fish)
    assert 0.92 <= coverage(vitreus.maturity(fish, by="lake"), "l50", 380) <= 0.98
    assert 0.92 <= coverage(vitreus.condition(fish, by="lake"), "b", 3.18) <= 0.98


def test_beverton_holt():
    def series(rng):
        stock = rng.uniform(10, 400, 30)
        return pd.DataFrame({"stock": stock, "recruits": 5 * stock / (1 + 0.01 * stock) * rng.lognormal(0, 0.4, 30)})

    result = vitreus.stock_recruit(simulated.lakes(300, series), model="beverton_holt", by="lake")
    for parameter, truth in (("log_a", np.log(5)), ("b", 0.01), ("sigma", 0.4)):
        assert 0.92 <= coverage(result, parameter, truth) <= 0.98, parameter


def test_cpue_of_skewed_catches():
    sets = simulated.lakes(400, lambda r: pd.DataFrame({"set": range(20), "count": r.negative_binomial(1, 0.2, 20)}))
    assert 0.92 <= coverage(vitreus.cpue(sets, sets.assign(species="walleye"), by="lake"), "cpue", 4) <= 0.98


def test_brownie():
    matrices = simulated.lakes(150, lambda rng: simulated.tag_matrix(rng, [0.6] * 5, [0.1] * 5, [1000] * 5))
    result = vitreus.brownie(matrices, by="lake")
    assert 0.92 <= coverage(result, "survival", 0.6) <= 0.98
    assert 0.92 <= coverage(result, "recovery_rate", 0.1) <= 0.98
