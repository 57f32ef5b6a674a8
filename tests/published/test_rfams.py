"""Against `yprBH_func` of rFAMS 0.0.2 (Doll and Ogle), with `matchRicker = FALSE`."""

import numpy as np
import pytest
from helpers import value

import vitreus


def test_the_example_in_the_manual_of_yprbh_func():
    life = {"linf": 592, "k": 0.2, "t0": -0.3, "weight_a": 10**-5.528, "weight_b": 3.273, "max_age": 15}
    rates = {"fishing_mortality": -np.log(1 - 0.45), "natural_mortality": -np.log(1 - 0.25)}
    result = vitreus.length_limits(**life, **rates, recruits=100, min_length=355)
    assert value(result, "yield_kg") == pytest.approx(19.6065, rel=1e-5)
    # rFAMS ends the yield at the last age, but counts the fish caught as if they lived on: 19.7239, from age 4.277232.
    by_the_last_age = 1 - (0.55 * 0.75) ** (15 - 4.277232)
    assert value(result, "harvested") == pytest.approx(19.7239 * by_the_last_age, rel=1e-5)


@pytest.mark.parametrize(
    ("conditional", "theirs"), [(0.15, [176.7463, 166.6222, 117.0602]), (0.4, [234.0738, 240.8873, 193.5837])]
)
def test_yprbh_func_on_the_growth_of_canadarago_lake_walleye(conditional, theirs):
    life = {"linf": 533.95, "k": 0.25436, "t0": -1.8213, "weight_a": 2.55623e-6, "weight_b": 3.2108, "max_age": 13}
    rates = {"fishing_mortality": -np.log(1 - conditional), "natural_mortality": -np.log(1 - 0.2)}
    result = vitreus.length_limits(**life, **rates, recruits=1000, min_length=[330, 381, 457])
    assert [value(result, "yield_kg", min_length=limit) for limit in (330, 381, 457)] == pytest.approx(theirs, rel=1e-5)
