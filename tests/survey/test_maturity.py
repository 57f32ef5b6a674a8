import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from helpers import codes
from surveyed_fish import FISH

import vitreus


def test_maturity_matches_a_logistic_regression_on_each_fish():
    intercept, slope = smf.logit("mature ~ age", FISH).fit(disp=0).params
    result = vitreus.maturity(FISH, against="age")
    assert list(result.estimates["estimate"]) == pytest.approx([-intercept / slope, (np.log(19) - intercept) / slope])


@pytest.mark.parametrize(
    ("mature", "code"),
    [
        ([0, 0, 0, 1, 1, 1], "complete_separation"),
        ([0, 0, 1, 0, 1, 1], "complete_separation"),
        ([1] * 6, "complete_separation"),
        ([1, 1, 1, 0, 0, 0], "not_identified"),
    ],
)
def test_separation_in_maturity_gives_no_number(mature, code):
    result = vitreus.maturity(pd.DataFrame({"length": [300, 320, 350, 350, 400, 420], "mature": mature}))
    assert code in codes(result)
    assert result.estimates["estimate"].isna().all()
