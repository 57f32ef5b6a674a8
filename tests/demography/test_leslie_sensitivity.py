"""Which input λ follows."""

import numpy as np
import pytest
from helpers import codes, row, value
from scipy.stats import spearmanr

import vitreus
from vitreus.biology import life_table
from vitreus.core.results.estimates import pick
from vitreus.demography.leslie.model import dominant_root, leslie_matrix
from vitreus.demography.leslie_sensitivity import model
from vitreus.demography.leslie_sensitivity.results import life_histories_of
from vitreus.demography.traits import BODY, DEFAULTS
from vitreus.demography.waters import Water

UNSET = dict.fromkeys([*BODY, "survival"])


def test_age0_survival_overtakes_adult_survival_as_its_range_widens():
    result = vitreus.leslie_sensitivity(replicates=4000)
    young, adult = (
        pick(result.estimates, "rank_correlation", input=name, age0_lower=0.00001)["estimate"].to_numpy()
        for name in ("age0_survival", "survival")
    )
    assert len(young) == 12
    assert (np.diff(young - adult) > 0).all()
    for upper, behind, ahead in ((0.000025, "age0_survival", "survival"), (0.01, "survival", "age0_survival")):
        low, high = (row(result, "rank_correlation", input=name, age0_upper=upper) for name in (behind, ahead))
        assert low["upper"] < high["lower"]
    assert "overtakes adult survival" in result.findings[1].text


def test_adult_survival_leads_over_the_range_seen_in_walleye_as_in_kill_2013():
    result = vitreus.leslie_sensitivity()
    assert "is adult survival: knowing it would remove 44%" in result.findings[0].text
    assert "when 0.01% to 0.09% of eggs" in result.findings[0].text
    seen = {"age0_lower": 0.0001, "age0_upper": 0.0009}
    assert value(result, "rank_correlation", input="survival", **seen) == pytest.approx(0.69, abs=0.08)
    assert value(result, "lambda", **seen) == value(vitreus.leslie_sensitivity(**seen), "lambda")


def test_the_draws_follow_the_sources_table():
    life = life_histories_of(UNSET, Water({}, DEFAULTS, {}), 0.1, 50_000, 1)
    assert [life["survival"].mean(), life["survival"].std()] == pytest.approx([0.5155, 0.1427], rel=0.01)
    assert life["k"][life["survival"] > 0.6582].max() < 0.24 < life["k"][life["survival"] < 0.3728].min()
    assert [life["k"].min(), life["k"].max(), life["linf"].min()] == pytest.approx([0.16, 0.32, 600], rel=1e-3)
    line = np.polyfit(life["weight_b"], np.log10(life["weight_a"]), 1)
    assert [line[0], np.polyval(line, 3.18)] == pytest.approx([-2.64, -5.453], rel=1e-3)
    moved = life_histories_of(
        UNSET | {"linf": {"mean": 500, "sd": 0, "min": 1}}, Water({}, DEFAULTS | {"k": 0.4}, {}), 0, 1000, 1
    )
    assert moved["linf"] == pytest.approx(500 - 810 * (moved["k"] - 0.4))


def test_euler_and_lotka_give_each_matrixs_root():
    life = life_histories_of(UNSET, Water({}, DEFAULTS, {}), 0.1, 40, 2)
    found = life_table.growth_rate(3e-4 * life_table.schedule_of(life).lifetime)
    for index, growth in enumerate(found):
        own = {name: each[index] if np.ndim(each) else each for name, each in life.items()}
        assert growth == pytest.approx(dominant_root(leslie_matrix(life_table.schedule_of(own), 3e-4)))


def test_the_measures_on_a_function_whose_variance_shares_are_known():
    x, y, idle = np.random.default_rng(1).uniform(-1, 1, (3, 20_000))
    output = x + 3 * y**2
    for values, share in ((x, 5 / 17), (y, 12 / 17), (idle, 0)):
        assert model.variance_share(model.ranks_of(values), output)["estimate"] == pytest.approx(share, abs=0.01)
    assert model.rank_correlation(*map(model.ranks_of, (x, output)))["estimate"] == pytest.approx(
        spearmanr(x, output)[0]
    )


def test_one_input_alone_explains_everything_and_barren_draws_are_told():
    fixed = {name: {"sd": 0} for name in ("survival", "linf", "weight_a", "weight_b")} | {
        "k": {"half_width": 0},
        "eggs_spread": 0,
    }
    result = vitreus.leslie_sensitivity(**fixed, age0_upper=1e-3)
    assert value(result, "rank_correlation") == pytest.approx(1)
    assert value(result, "variance_share", input="age0_survival") > 0.99
    assert "no_eggs" in codes(vitreus.leslie_sensitivity(maturity_age=8, age0_upper=1e-3))
    with pytest.raises(vitreus.InputError, match="below age0_lower"):
        vitreus.leslie_sensitivity(age0_upper=1e-6)
