import numpy as np
import pandas as pd
import pytest
import simulated
from helpers import WATERWAY, codes, message, row, value

import vitreus

METHODS = ["regression", "weighted", "chapman_robson", "poisson"]
CATCHES = pd.DataFrame({"age": range(1, 9), "catch": [40, 200, 130, 70, 45, 22, 15, 7]})


def test_each_method_on_a_hand_worked_case():
    result = vitreus.catch_curve(CATCHES, method=METHODS)
    ages, catch = np.arange(6), CATCHES["catch"][2:].to_numpy()
    line = np.polyfit(ages, np.log(catch), 1)
    n, total = catch.sum(), ages @ catch
    assert value(result, "z", method="regression") == pytest.approx(-line[0])
    assert value(result, "z", method="weighted") == pytest.approx(
        -np.polyfit(ages, np.log(catch), 1, w=np.sqrt(np.polyval(line, ages)))[0]
    )
    assert value(result, "z", method="chapman_robson") == pytest.approx(
        -np.log(total / (n + total - 1)) - (n - 1) * (n - 2) / (n * (total + 1) * (n + total - 1))
    )
    # The Poisson fit is the one that matches the mean age.
    assert np.average(ages, weights=value(result, "survival", method="poisson") ** ages) == pytest.approx(total / n)
    assert "starts at age 3" in message(result, "first_age_assumed")


def test_fish_counts_and_a_wide_table_agree():
    wide = pd.DataFrame([CATCHES["catch"].to_numpy()], columns=[f"Age {age}" for age in CATCHES["age"]])
    fish = pd.DataFrame({"age": CATCHES["age"].repeat(CATCHES["catch"])})
    for table in (fish, wide.assign(**{"Age 9+": 30, "Total": 559})):
        pd.testing.assert_frame_equal(vitreus.catch_curve(table).estimates, vitreus.catch_curve(CATCHES).estimates)


def test_a_rising_catch_curve_gives_no_survival():
    rising = CATCHES.assign(catch=[5, 9, 14, 20, 31, 40, 55, 70])
    result = vitreus.catch_curve(rising, first_age=1, method=METHODS)
    assert "rising_catch_curve" in codes(result)
    assert not (result.estimates["estimate"] > 0).any()
    with pytest.raises(vitreus.AnalysisError, match="If the catch rises with age"):
        vitreus.catch_curve(rising)


def test_chapman_robson_refuses_catch_rates():
    for rates in (CATCHES.assign(catch=CATCHES["catch"] / 7), CATCHES.rename(columns={"catch": "CPUE"})):
        with pytest.raises(vitreus.InputError, match="needs counts"):
            vitreus.catch_curve(rates, method="chapman_robson")
        result = vitreus.catch_curve(rates, method=["regression", "chapman_robson"])
        assert np.isnan(value(result, "z", method="chapman_robson"))
        assert value(result, "z", method="regression") == pytest.approx(value(vitreus.catch_curve(CATCHES), "z"))


def test_an_age_with_no_catch_is_skipped_with_a_note():
    assert "skip age 6" in message(vitreus.catch_curve(CATCHES[CATCHES["age"] != 6]), "ages_skipped")


def test_a_catch_column_that_is_not_recognised_is_not_read_as_one_fish_an_age():
    with pytest.raises(vitreus.InputError, match="no column of catches"):
        vitreus.catch_curve(CATCHES.rename(columns={"catch": "males"}))


def test_partly_aged_fish_get_a_warning_and_their_key_gives_the_truth_with_its_error():
    rng = np.random.default_rng(1)
    fish = simulated.fish(rng, 5000)
    partly = simulated.aged_by_bin(rng, fish)
    options = {"first_age": 1, "method": "poisson"}
    keyed = row(vitreus.catch_curve(vitreus.age_key(partly), **options), "z")
    assert "partly_aged" in codes(vitreus.catch_curve(partly, **options))
    assert keyed["lower"] < 0.35 < keyed["upper"]
    assert keyed["se"] > 1.5 * row(vitreus.catch_curve(fish, **options), "z")["se"]


def test_a_catch_curve_is_the_movement_models_prior():
    curve, tables = vitreus.catch_curve(CATCHES), [WATERWAY / "releases.csv", WATERWAY / "recoveries.csv"]
    options = {"reporting_prior": {"mean": 0.75, "sd": 0.04}, "draws": 50, "chains": 2}
    z = row(curve, "z")
    linked = vitreus.movement(*tables, fishing_prior=curve, **options)
    prior = {"mean": (z["lower"] + z["upper"]) / 2 - 0.3, "sd": (z["upper"] - z["lower"]) / (2 * 1.959963984540054)}
    typed = vitreus.movement(*tables, fishing_prior=prior, **options)
    pd.testing.assert_frame_equal(linked.estimates, typed.estimates)
    with pytest.raises(vitreus.InputError, match="one `method`"):
        vitreus.movement(*tables, fishing_prior=vitreus.catch_curve(CATCHES, method=METHODS), **options)
