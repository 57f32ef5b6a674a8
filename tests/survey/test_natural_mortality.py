import numpy as np
import pandas as pd
import pytest
import simulated
from helpers import codes, row, value

import vitreus


def test_dower_2020_put_millimetres_into_a_formula_for_centimetres():
    k = (0.34 / 4.118 * 523**0.33) ** (1 / 0.73)
    result = vitreus.natural_mortality(linf=523, k=k)
    assert value(result, "m", method="then_growth") == pytest.approx(0.74, abs=0.015)
    assert list(result.estimates["method"].unique()) == ["then_growth", "jensen"]
    assert "units_suspect" in codes(vitreus.natural_mortality(linf=52.3, k=k))


def test_the_other_formulas():
    result = vitreus.natural_mortality(linf=1000, k=0.1, max_age=1, temperature=10)
    assert value(result, "m", method="then_max_age") == 4.899
    assert np.log10(value(result, "m", method="pauly")) == pytest.approx(-0.0066 - 2 * 0.279 - 0.6543 + 0.4634)
    assert value(result, "survival", method="jensen") == pytest.approx(np.exp(-0.15))
    with pytest.raises(vitreus.InputError, match="pauly needs temperature"):
        vitreus.natural_mortality(linf=500, k=0.2, method="pauly")


def test_natural_mortality_takes_each_growth_fits_draws_even_when_saved(tmp_path):
    fish = simulated.lakes(2, simulated.fish)
    growth = vitreus.growth(fish, by="lake", compare="sex", model=["gompertz", "von_bertalanffy"], replicates=200)
    result = vitreus.natural_mortality(vitreus.load(vitreus.save(growth, tmp_path)))
    keys = {"lake": "Lake 1", "sex": "male"}
    m = row(result, "m", method="jensen", **keys)
    assert m["estimate"] == pytest.approx(1.5 * value(growth, "k", model="von_bertalanffy", **keys))
    assert m["se"] == pytest.approx(1.5 * row(growth, "k", model="von_bertalanffy", **keys)["se"])
    assert m["upper"] == pytest.approx(1.5 * row(growth, "k", model="von_bertalanffy", **keys)["upper"])
    assert m["prediction_lower"] < m["lower"] < m["estimate"] < m["upper"] < m["prediction_upper"]
    with pytest.raises(vitreus.InputError, match="von Bertalanffy"):
        vitreus.natural_mortality(vitreus.growth(fish, model="gompertz", replicates=10))


def test_natural_mortality_of_a_table_of_waters():
    waters = pd.DataFrame({"lake": ["A", "B"], "Linf (cm)": [60, 70], "K": [0.2, 0.3]})
    result = vitreus.natural_mortality(waters, by="lake", method="then_growth")
    assert value(result, "m", lake="B") == pytest.approx(4.118 * 0.3**0.73 * 70**-0.33)
