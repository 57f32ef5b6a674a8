import numpy as np
import pandas as pd
import pytest
from helpers import codes, row

import vitreus

SETS = pd.DataFrame({"set": ["1", "2", "3", "4", "5"], "stratum": ["shallow"] * 3 + ["deep"] * 2})
CATCH = pd.DataFrame({"set": [1, 2, 4, 4], "species": ["walleye"] * 3 + ["perch"], "count": [6, 3, 1, 10]})


def test_a_set_that_caught_none_counts_as_zero():
    result = vitreus.cpue(SETS, CATCH)
    assert row(result, "cpue", species="walleye")["se"] == pytest.approx(np.std([6, 3, 0, 1, 0], ddof=1) / 5**0.5)
    assert list(result.estimates["estimate"]) == [2, 2]
    assert "strata_unweighted" in codes(result)


def test_counts_fish_and_a_wide_table_agree():
    fish = CATCH.loc[CATCH.index.repeat(CATCH["count"])].drop(columns="count")
    wide = CATCH.pivot(index="set", columns="species", values="count").assign(year=2020)
    for catch in (fish, wide):
        pd.testing.assert_frame_equal(vitreus.cpue(SETS, catch).estimates, vitreus.cpue(SETS, CATCH).estimates)


def test_effort_and_strata_weights():
    strata = pd.DataFrame({"stratum": ["Deep", "Shallow"], "area": [300, 100]})
    walleye = row(vitreus.cpue(SETS.assign(effort=[2, 1, 1, 1, 1]), CATCH, strata), "cpue", species="walleye")
    assert walleye["estimate"] == pytest.approx(0.25 * 2 + 0.75 * 0.5)
    assert walleye["se"] ** 2 == pytest.approx(0.25**2 * 3 / 3 + 0.75**2 * 0.5 / 2)


def test_a_species_absent_from_a_group_has_cpue_0_with_an_upper_limit():
    perch = row(vitreus.cpue(SETS, CATCH, by="stratum"), "cpue", stratum="shallow", species="perch")
    assert (perch["estimate"], perch["upper"]) == pytest.approx((0, 3.689 / 3), abs=1e-3)


def test_a_catch_from_an_unknown_set_is_refused():
    with pytest.raises(vitreus.InputError, match=r"rows 2 and 3, column 'set': .* has no such set \(4\)"):
        vitreus.cpue(SETS[:3], CATCH)
