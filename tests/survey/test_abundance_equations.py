"""The estimators' errors, against regression and the printed formulas."""

import numpy as np
import pytest
import statsmodels.api as sm

from vitreus.survey.abundance.model import Samples, jolly_seber, schnabel, schumacher

CAUGHT, RECAPTURED, AT_LARGE = np.array([[50.0, 40, 65, 30, 45], [0, 3, 12, 6, 15], [0, 50, 87, 140, 164]])
SAMPLES = Samples("abcde", CAUGHT, RECAPTURED, AT_LARGE)


@pytest.mark.parametrize("chapman", [False, True])
def test_schnabels_se_is_the_delta_method_on_poisson_recaptures(chapman):
    found, nudged = (
        schnabel(SAMPLES._replace(recaptured=RECAPTURED + step / 5), "t", chapman=chapman) for step in (0, 1e-6)
    )
    slope = (found["estimate"] - nudged["estimate"]) / 1e-6
    assert found["se"] == pytest.approx(slope * np.sqrt(RECAPTURED.sum()), rel=1e-5)


def test_schumacher_is_a_weighted_regression_through_the_origin():
    # The first sample can have no recaptures, so it is no observation.
    line = sm.WLS((RECAPTURED / CAUGHT)[1:], AT_LARGE[1:], CAUGHT[1:]).fit()
    [slope], [se], [[low, high]] = line.params, line.bse, line.conf_int()
    wanted = {"estimate": 1 / slope, "se": se / slope**2, "lower": 1 / high, "upper": 1 / low}
    assert schumacher(SAMPLES) == pytest.approx(wanted)


def test_jolly_seber_errors_follow_pollocks_formulas():
    """Written out for the second occasion alone, in the symbols of Pollock et al. (1990)."""
    n, m, released, r, z = np.array(
        [[90.0, 120, 110, 100], [0, 30, 45, 50], [88, 115, 104, 100], [47, 49, 29, 0], [0, 17, 21, 0]]
    )
    abundance, survival = jolly_seber(Samples("abcd", n, m, 0 * n, released, r, z))
    marked, later = 30 + 116 * 17 / 50, 45 + 105 * 21 / 30
    number, phi = 121 * marked / 31, later / (marked - 30 + 115)
    of_marks = (marked - 30 + 115) / marked * (1 / 49 - 1 / 115)
    assert abundance["se"][1] ** 2 == pytest.approx(number * (number - 120) * (of_marks + (1 - marked / number) / 30))
    of_later = (later - 45) * (later - 45 + 104) / later**2 * (1 / 29 - 1 / 104)
    of_now = (marked - 30) / (marked - 30 + 115) * (1 / 49 - 1 / 115)
    assert survival["se"][1] ** 2 == pytest.approx(phi**2 * (of_later + of_now + (1 - phi) / later))
