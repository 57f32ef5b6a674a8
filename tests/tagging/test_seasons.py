"""Seasons that the tags were not at large for, or that returns were not collected through."""

import numpy as np
import pandas as pd
import pytest
from helpers import codes, message, value

import vitreus

pytestmark = pytest.mark.filterwarnings("ignore::vitreus.DoubtfulResult")
FORM = {"model": "instantaneous", "recovery_by": "none", "reporting_rate": 1}


def dated(until, late=0.0, lake="A"):
    """F = 0.25 and M = 0.3. Fish are tagged on 1 April of three years, but a share are half a year `late`."""
    rng = np.random.default_rng(3)
    out = pd.to_datetime(np.repeat(["2010-04-01", "2011-04-01", "2012-04-01"], 400))
    out += pd.to_timedelta(183 * (rng.random(len(out)) < late), "D")
    back = out + pd.to_timedelta(rng.exponential(365 / 0.55, len(out)).astype(int), "D")
    fish = pd.DataFrame({"tag": [f"{lake}{at}" for at in range(len(out))], "date": out})
    return fish.assign(lake=lake), fish.assign(date=back)[(rng.random(len(out)) < 0.25 / 0.55) & (back < until)]


def test_a_last_season_that_is_unfinished_gets_a_warning_whose_fix_works():
    tables = dated("2013-07-01")
    assert "last_year = 2012" in message(vitreus.brownie(*tables, **FORM), "season_unfinished")
    for result in (vitreus.brownie(*tables, **FORM, last_year=2012), vitreus.brownie(*dated("2014-04-01"), **FORM)):
        assert not {"season_unfinished", "tagged_in_season"} & codes(result)
        assert value(result, "fishing_mortality") == pytest.approx(0.25, abs=0.04)


def test_fish_tagged_far_into_a_season_get_a_warning():
    assert "too low" in message(vitreus.brownie(*dated("2014-04-01", late=0.5), **FORM), "tagged_in_season")


def test_a_group_whose_returns_stop_early_gets_a_warning():
    tables = map(pd.concat, zip(dated("2013-04-01"), dated("2015-04-01", lake="B"), strict=True))
    result = vitreus.brownie(*tables, **FORM, by="lake")
    [note] = [note for note in result.warnings if note.code == "year_without_returns"]
    assert "lake A" in note.message
    assert "last_year = 2012" in note.message
