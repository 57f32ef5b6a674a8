import pandas as pd
import pytest
import statsmodels.formula.api as smf
from helpers import codes, row, value
from surveyed_fish import FISH

import vitreus

FORMULAS = {"none": "1", "year": "C(year)", "site": "site", "year+site": "C(year) + site"}


def aicc(fit, k):
    return -2 * fit.llf + 2 * k + 2 * k * (k + 1) / (fit.nobs - k - 1)


def test_sex_ratio_matches_glms_on_each_fish():
    result = vitreus.sex_ratio(FISH, terms=["year", "site"])
    data = FISH.assign(female=(FISH["sex"] == "F") * 1)
    fits = {terms: smf.logit(f"female ~ {formula}", data).fit(disp=0) for terms, formula in FORMULAS.items()}
    assert result.models.set_index("terms")["aicc"].to_dict() == pytest.approx(
        {terms: aicc(fit, len(fit.params)) for terms, fit in fits.items()}
    )
    assert result.models["weight"].sum() == pytest.approx(1)
    wanted = fits["year+site"].get_prediction(pd.DataFrame({"year": [2018], "site": ["B"]})).summary_frame()
    assert list(row(result, "female_share", year=2018, site="B")["estimate":]) == pytest.approx(list(wanted.iloc[0]))


def test_every_fish_one_sex_gives_an_interval_and_a_warning():
    result = vitreus.sex_ratio(pd.DataFrame({"sex": ["M"] * 20 + ["U"], "site": ["A", "B", "C"] * 7}), terms="site")
    assert list(row(result, "female_share")[["estimate", "upper"]]) == pytest.approx([0, 0.1611], abs=1e-4)
    assert {"one_sex", "rows_left_out"} <= codes(result)


def test_numbered_sexes_need_codes():
    fish = pd.DataFrame({"sex": [1, 1, 2, 9]})
    with pytest.raises(vitreus.InputError, match="codes"):
        vitreus.sex_ratio(fish)
    result = vitreus.sex_ratio({"file": fish, "codes": {"sex": {1: "M", 2: "F", 9: "U"}}})
    assert value(result, "female_share") == pytest.approx(1 / 3)
