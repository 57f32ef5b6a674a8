"""Tags listed one row a fish."""

import pandas as pd
import pytest

from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.tagging.movement.inputs.cohorts import Tables, read_studies
from vitreus.tagging.options import Recording

TAGGED = [("007", "Upper", "2011-04-10"), ("008", "Upper", "2011-04-11"), ("009", "Lower", "2011-04-12")]


def read(returns, start="04-01", tagged=TAGGED):
    notes = Notes()
    tables = (pd.DataFrame(rows, columns=["tag", "site", "date"]) for rows in (tagged, returns))
    recording = Recording({"mean": 0.7, "sd": 0.1}, natural_mortality=0.3)
    _, [study] = read_studies(Tables(*tables), recording, notes, season_start=start)
    return study.data[0], {note.code: note.message for note in notes.items}


@pytest.mark.parametrize(("start", "years"), [("04-01", [2011]), ("01-01", [2011, 2012]), (None, [2011])])
def test_a_february_return_counts_in_the_season_that_began_the_spring_before(start, years):
    cohorts, _ = read([("007", "Lower", "2012-02-10"), ("009", "Upper", "2011-06-01")], start)
    assert cohorts.years == years
    assert cohorts.recovered.sum() == 2


def test_unknown_and_repeated_tags_are_left_out_and_reported():
    returns = [("007", "Lower", "2011-06-01"), ("007", "Upper", "2011-08-01"), ("8", "Upper", "2011-06-01")]
    cohorts, notes = read(returns)
    assert cohorts.recovered.sum() == cohorts.recovered[0, 0, 1, 0] == 1
    assert "007" in notes["repeated_tags"]
    assert "leading zeros" in notes["unknown_tags"]


def test_a_tag_recovered_before_its_release_is_refused():
    with pytest.raises(InputError, match=r"tag 008 was recovered \(2011-04-02\) before its release \(2011-04-11"):
        read([("008", "Lower", "2011-04-02")])
