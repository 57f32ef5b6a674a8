import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from helpers import codes, row, value
from surveyed_fish import FISH

import vitreus

FORMULAS = {"none": "1", "year": "C(year)", "site": "site", "year+site": "C(year) + site"}


def aicc(fit, k):
    return -2 * fit.llf + 2 * k + 2 * k * (k + 1) / (fit.nobs - k - 1)


def test_size_structure_matches_least_squares_on_each_fish():
    fish = FISH.assign(length=FISH["length"] + 60 * (FISH["site"] == "B"))
    result = vitreus.size_structure(fish, terms=["year", "site"])
    fits = {terms: smf.ols(f"length ~ {formula}", fish).fit() for terms, formula in FORMULAS.items()}
    assert result.models.set_index("terms")["aicc"].to_dict() == pytest.approx(
        {terms: aicc(fit, len(fit.params) + 1) for terms, fit in fits.items()}
    )
    wanted = fits["site"].get_prediction(pd.DataFrame({"site": ["B"]})).summary_frame().iloc[0, :4]
    assert list(row(result, "mean_length", site="B")["estimate":]) == pytest.approx(list(wanted))


def test_psd_counts_a_fish_at_a_boundary_in_the_larger_class():
    result = vitreus.size_structure(pd.DataFrame({"Length (cm)": [24.9, 25, 37.9, 38, 51, 76]}))
    assert [value(result, f"psd_{size}") for size in "qpmt"] == pytest.approx([60, 40, 20, 20])


def test_no_quality_size_fish_gives_psd_0_with_an_interval():
    result = vitreus.size_structure(pd.DataFrame({"length": np.linspace(250, 370, 20)}))
    assert list(row(result, "psd_q")[["estimate", "lower", "upper"]]) == pytest.approx([0, 0, 16.11], abs=0.01)
    assert "no_quality_fish" in codes(result)


def test_another_species_has_its_own_standards():
    perch = pd.DataFrame({"species": "Yellow Perch", "length": [140, 180, 210, 260]})
    for own in (vitreus.size_structure(perch), vitreus.size_structure(perch, psd_lengths=[130, 200, 250, 300, 380])):
        assert (value(own, "psd_q"), own.warnings) == (50, [])
    assert "several_species" in codes(vitreus.size_structure(perch.assign(species=["Perch", "Walleye"] * 2)))
