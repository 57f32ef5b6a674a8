import numpy as np
import pandas as pd
import pytest
import simulated
from helpers import codes, message, row, value
from scipy.optimize import curve_fit

import vitreus
from vitreus.biology.growth import length_at_age

MODELS = ["von_bertalanffy", "gompertz", "logistic"]
FISH = simulated.fish(np.random.default_rng(1))


@pytest.mark.parametrize("model", MODELS)
def test_exact_lengths_give_back_their_curve(model):
    age = np.repeat(np.arange(1.0, 9), 2)
    fish = pd.DataFrame({"age": age, "length": length_at_age(age, 640, 0.4, 0.3, model)})
    result = vitreus.growth(fish, model=model, replicates=20)
    assert list(result.estimates["estimate"]) == pytest.approx([640, 0.4, 0.3], rel=1e-5)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("seed", range(8))
def test_no_start_gives_scipy_a_better_fit(model, seed):
    rng = np.random.default_rng(seed)
    fish = simulated.fish(rng, rng.integers(15, 80), k=rng.uniform(0.05, 0.9), z=rng.uniform(0.2, 0.6))
    fish["age"] += rng.choice([0, 0.3], len(fish))
    ours = vitreus.growth(fish, model=model, replicates=10).models["rss"][0]

    def curve(age, linf, k, t0):
        with np.errstate(all="ignore"):
            return length_at_age(age, linf, k, t0, model)

    for start in ([600, 0.3, 0], [1500, 0.05, -1], [400, 1, 1]):
        bounds = ([1, 1e-4, -50], [1e5, 10, 50])
        found, _ = curve_fit(curve, fish["age"], fish["length"], start, bounds=bounds, max_nfev=5000)
        assert ours <= ((fish["length"] - curve(fish["age"], *found)) ** 2).sum() * (1 + 1e-8)


def test_compare_finds_the_parameter_that_differs():
    rng = np.random.default_rng(2)
    fish = pd.concat([simulated.fish(rng, linf=680).assign(sex="F"), simulated.fish(rng, linf=560).assign(sex="male")])
    result = vitreus.growth(fish, compare="sex", replicates=100)
    p = result.tests.set_index("hypothesis")["p"]
    assert max(p["same_linf"], p["same_curve"]) < 1e-4
    assert min(p["same_k"], p["same_t0"]) > 0.05
    assert list(result.tests["df"]) == [1, 1, 1, 3]
    assert value(result, "linf", sex="female") == pytest.approx(680, rel=0.04)


@pytest.mark.parametrize("model", MODELS)
def test_growth_with_no_plateau_gives_no_number(model):
    age = np.repeat(np.arange(1, 7), 6)
    fish = pd.DataFrame({"age": age, "length": 150 + 2.0 ** (age + 3) + np.tile([-5, 5], 18)})
    result = vitreus.growth(fish, model=model)
    assert "no_asymptote" in codes(result)
    assert result.estimates["estimate"].isna().all()


def test_two_ages_are_too_few():
    with pytest.raises(vitreus.AnalysisError, match=r"3 ages, and there are only .* of 2 ages. Age more fish"):
        vitreus.growth(FISH[FISH["age"] < 3])


def test_lengths_that_are_level_leave_k_blank():
    fish = pd.DataFrame({"age": np.repeat([1, 2, 3, 4], 10), "length": np.repeat([200, 410, 400, 395], 10)})
    result = vitreus.growth(fish)
    assert np.isnan(value(result, "k"))
    assert "level from age 2" in message(result, "not_identified")


def test_fish_aged_by_length_bin_get_a_warning_and_weights_fix_the_bias():
    rng = np.random.default_rng(3)
    fish = simulated.aged_by_bin(rng, simulated.fish(rng, 8000), 25)
    plain, weighted = (vitreus.growth(fish, bin_mm=width, replicates=200) for width in (None, 25))
    assert "aged_by_length" in codes(plain) - codes(weighted)
    assert row(weighted, "linf")["lower"] < 600 < row(weighted, "linf")["upper"]
    assert row(plain, "linf")["lower"] > 600


def test_dowers_subsets_are_offered_with_a_warning():
    whole, subsets = (vitreus.growth(FISH, fraction=fraction) for fraction in (1, 0.4))
    assert row(subsets, "k")["se"] / row(whole, "k")["se"] == pytest.approx(1.5**0.5, rel=0.12)
    assert "subsets" in codes(subsets)


def test_compared_groups_are_weighted_as_each_would_be_alone():
    rng = np.random.default_rng(3)
    sizes = {"F": 4000, "M": 400}
    fish = pd.concat(simulated.aged_by_bin(rng, simulated.fish(rng, n), 25).assign(sex=sex) for sex, n in sizes.items())
    apart, compared = (vitreus.growth(fish, bin_mm=25, replicates=20, **{key: "sex"}) for key in ("by", "compare"))
    np.testing.assert_allclose(compared.estimates["estimate"], apart.estimates["estimate"], rtol=1e-6)
    assert "nothing_to_weight" not in codes(compared)
    assert "nothing_to_weight" in codes(vitreus.growth(fish.dropna(subset="age"), bin_mm=25, replicates=20))
