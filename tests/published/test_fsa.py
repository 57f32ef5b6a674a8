"""Worked examples of a few figures each, against FSA 0.10.0 (Ogle, Doll, Wheeler and Dinno) and the textbooks.

A textbook's figures are as FSA's own validation quotes them.
"""

import pandas as pd
import pytest
from helpers import row, value

import vitreus


def two_samples(marked, caught, recaptured, method):
    samples = pd.DataFrame({"marked": [marked], "caught": caught, "recaptured": recaptured})
    return row(vitreus.abundance(samples, method=method), "abundance")


def test_krebs_1989_box_2_1_petersen_and_chapman():
    assert [round(two_samples(948, 421, 167, method)["estimate"]) for method in ("petersen", "chapman")] == [2390, 2383]


@pytest.mark.parametrize(("counts", "printed"), [((500, 149, 7), [9393, 3022]), ((1000, 243, 21), [11101, 2184])])
def test_seber_2002_tables_3_7_and_3_8_chapman_with_its_se(counts, printed):
    assert list(map(round, two_samples(*counts, "chapman")[["estimate", "se"]])) == printed


@pytest.mark.parametrize(("method", "theirs"), [("petersen", [3304.258, 560.9618]), ("chapman", [3220.125, 504.5579])])
def test_mrclosed_on_mraz_1968_pike_lake_walleye_of_1961(method, theirs):
    assert list(two_samples(352, 291, 31, method)[["estimate", "se"]]) == pytest.approx(theirs, rel=1e-6)


def test_miranda_and_bettoli_2007_box_6_3_catch_curves():
    catches = pd.DataFrame({"age": range(3, 11), "catch": [162, 110, 55, 41, 20, 14, 7, 5]})
    result = vitreus.catch_curve(catches, first_age=3, method=["regression", "weighted"])
    assert [round(value(result, "z", method=method), 5) for method in ("regression", "weighted")] == [0.51122, 0.51139]
    assert round(row(result, "z", method="regression")["se"], 4) == 0.0156


def test_catchcurve_and_chapmanrobson_on_quinlan_1999_brook_trout():
    catches = pd.DataFrame({"age": range(2, 7), "catch": [112, 45, 58, 12, 8]})
    theirs = {"regression": 0.659987, "weighted": 0.6430183, "chapman_robson": 0.7018264}
    result = vitreus.catch_curve(catches, first_age=2, method=list(theirs))
    assert {method: value(result, "z", method=method) for method in theirs} == pytest.approx(theirs, rel=1e-6)
    assert row(result, "z", method="regression")["se"] == pytest.approx(0.136741, rel=1e-5)


@pytest.mark.parametrize(
    ("linf", "k", "max_age", "temperature", "theirs"),
    [
        (650, 0.25, 15, 9, [0.3775036, 0.4100226, 0.3434514, 0.375]),
        (524, 0.41, 9, 13.5, [0.5816199, 0.6546683, 0.6083419, 0.615]),
    ],
)
def test_metam_by_four_formulas(linf, k, max_age, temperature, theirs):
    result = vitreus.natural_mortality(linf=linf, k=k, max_age=max_age, temperature=temperature)
    ours = [value(result, "m", method=method) for method in ("then_growth", "then_max_age", "pauly", "jensen")]
    assert ours == pytest.approx(theirs, rel=1e-6)
