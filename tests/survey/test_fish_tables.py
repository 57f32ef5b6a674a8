"""What every analysis of one row a fish shares: tallies, and the units of length."""

import pandas as pd
import pytest
from helpers import codes, message, value
from surveyed_fish import FISH

import vitreus


def test_a_tally_column_counts_its_fish():
    result = vitreus.size_structure(pd.DataFrame({"length": [300, 400], "count": [30, 10]}))
    assert value(result, "psd_q") == 25
    assert "40 in all" in message(result, "rows_are_tallies")


@pytest.mark.parametrize("analysis", ["size_structure", "condition", "growth", "maturity", "age_key"])
@pytest.mark.parametrize(("unit", "factor"), [("in", 25.4), ("cm", 10)])
def test_lengths_in_other_units_get_a_warning_unless_the_header_says_so(analysis, unit, factor):
    run, fish = getattr(vitreus, analysis), FISH.assign(length=FISH["length"] / factor)
    assert f'"units": {{"length": "{unit}"}}' in message(run(fish), "units_suspect")
    stated = run(fish.rename(columns={"length": f"Length ({unit})"}))
    pd.testing.assert_frame_equal(stated.estimates, run(FISH).estimates)
    assert "units_suspect" not in codes(stated)


def test_a_tally_of_no_fish_is_refused():
    with pytest.raises(vitreus.InputError, match="is 0 on every row"):
        vitreus.size_structure(pd.DataFrame({"length": [300, 400], "count": [0, 0]}))
