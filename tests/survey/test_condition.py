import numpy as np
import pytest
import statsmodels.formula.api as smf
from helpers import message, row, value
from surveyed_fish import FISH

import vitreus


def test_condition_names_an_outlier_and_keeps_it():
    fish = FISH.copy()
    fish.loc[7, "weight"] *= 10
    result = vitreus.condition(fish)
    fit = smf.ols("np.log10(weight) ~ np.log10(length)", fish).fit()
    assert list(row(result, "b")["estimate":]) == pytest.approx(
        [fit.params.iloc[1], fit.bse.iloc[1], *fit.conf_int().iloc[1]]
    )
    assert list(result.outliers["row"]) == list(fish.index[fit.outlier_test()["bonf(p)"] < 0.05]) == [7]
    rated = fish[fish["length"].between(380, 509)]
    wanted = (100 * rated["weight"] / 10 ** (-5.453 + 3.18 * np.log10(rated["length"]))).mean()
    assert value(result, "relative_weight", category="quality") == pytest.approx(wanted)


def test_weights_in_pounds_get_a_warning():
    assert "weight" in message(vitreus.condition(FISH.assign(weight=FISH["weight"] / 453.6)), "units_suspect")
