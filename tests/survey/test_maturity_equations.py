"""The error of a size at maturity."""

import numpy as np
import pytest
import statsmodels.api as sm

from vitreus.survey.maturity.model import fit_ogive, size_at_maturity


@pytest.mark.parametrize("share", [0.5, 0.95])
def test_the_se_at_any_share_is_that_of_a_fit_centred_there(share):
    sizes, mature, total = np.arange(300.0, 480, 30), np.array([1.0, 4, 9, 15, 17, 19]), np.full(6, 20.0)
    found = size_at_maturity(fit_ogive(sizes, mature, total), share)
    fates = np.column_stack([mature, total - mature])
    centred = sm.GLM(fates, sm.add_constant(sizes - found["estimate"]), sm.families.Binomial()).fit(tol=1e-12)
    assert centred.params[0] == pytest.approx(np.log(share / (1 - share)), abs=1e-6)
    assert found["se"] == pytest.approx(centred.bse[0] / centred.params[1], rel=1e-5)
