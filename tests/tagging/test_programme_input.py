"""Fates, rewards and the other records as crews write them, and designs that cannot give an answer. Nothing samples."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import codes, message, value
from tagging_programme import Programme, as_counts, follow

import vitreus
from vitreus.core.notes import Notes
from vitreus.tagging.movement.inputs.cohorts import Tables, read_studies
from vitreus.tagging.options import Recording

TRUTH = replace(Programme(), tagged=400, rewarded=0.3, released=0.15, tag_loss=0.1)
TABLES = follow(TRUTH, np.random.default_rng(1), tracked=20, double_tagged=400)
RELEASES, RECOVERIES = as_counts(TABLES)
GIVEN = {"releases": RELEASES, "recoveries": RECOVERIES, "release_mortality": 0.1}
STANDARD = {name: GIVEN[name].query("reward == 0").drop(columns="reward") for name in ("releases", "recoveries")}
PRIOR = {"mean": 0.6, "sd": 0.05}
FORM = {"model": "instantaneous", "recovery_by": "none"}
MATRIX = pd.DataFrame({"year": [1, 2, 3], "released": 900, "r1": [80, 0, 0], "r2": [50, 90, 0], "r3": [20, 45, 70]})


def brownie(**changes):
    return vitreus.brownie(**GIVEN | FORM | changes)


def warnings_of(analysis, **changes):
    """For `movement`, those that come before it samples."""
    if analysis == "brownie":
        return brownie(**changes).warnings
    notes = vitreus.movement.declaration.prepare(GIVEN | changes).plan.notes
    return [note for note in notes.items if note.level == "warning"]


def with_fates(kept, released, header="fate"):
    fates = RECOVERIES["fate"].map({"kept": kept, "released": released})
    return RECOVERIES.drop(columns="fate").assign(**{header: fates})


@pytest.fixture(scope="module")
def plain():
    return brownie().estimates


@pytest.mark.parametrize(
    "recoveries",
    [
        with_fates("Harvested", "Released alive", "Disposition"),
        with_fates("H", "r"),
        {"file": with_fates(2, 1), "codes": {"fate": {1: "released", 2: "kept"}}},
        {"file": with_fates("Y", "N", "Kept"), "columns": {"fate": "Kept"}},
        {"file": with_fates(0, 1, "Released Y/N"), "columns": {"fate": "Released Y/N"}},
        RECOVERIES.assign(reward=RECOVERIES["reward"].map({0: "standard", 100: "High reward"})),
        RECOVERIES.assign(reward=RECOVERIES["reward"].map({0: "", 100: "$100.00"})),
    ],
)
def test_crews_words_and_codes_give_the_same_fit(plain, recoveries):
    pd.testing.assert_frame_equal(brownie(recoveries=recoveries).estimates, plain)


def test_one_row_a_fish_and_a_matrix_give_the_same_fit(plain):
    pd.testing.assert_frame_equal(
        brownie(releases=TABLES["releases"], recoveries=TABLES["recoveries"]).estimates, plain
    )
    wide = RECOVERIES.pivot_table("recovered", ["release_year", "reward", "fate"], "recovery_year", "sum", 0)
    released = RELEASES.groupby(["year", "reward"])["released"].sum().rename_axis(["release_year", "reward"])
    matrix = wide.reset_index().join(released, ["release_year", "reward"])
    pd.testing.assert_frame_equal(brownie(releases=None, recoveries=None, matrix=matrix).estimates, plain)
    with pytest.raises(vitreus.InputError, match="the number tagged differs with 'fate'"):
        brownie(releases=None, recoveries=None, matrix=matrix.assign(released=matrix["released"] + matrix.index))


FEW_REWARDS = RELEASES.assign(released=RELEASES["released"].mask(RELEASES["reward"] > 0, 5))
ONE_TIME = pd.DataFrame({"years": [1.5], "both": [80], "one": [20]})
NO_EARLY_REWARDS = {
    "releases": RELEASES.query("reward == 0 or year > 2011"),
    "recoveries": RECOVERIES.query("reward == 0 or release_year > 2011"),
}


@pytest.mark.parametrize("analysis", ["brownie", "movement"])
@pytest.mark.parametrize(
    ("changes", "wanted"),
    [
        ({"recoveries": with_fates(1, 2)}, "'1' and '2' could mean kept or released.*codes"),
        ({"recoveries": with_fates("R", "released")}, "'R' could mean kept or released"),
        ({"recoveries": with_fates("kept", "released dead")}, "'released dead' could mean"),
        ({"recoveries": with_fates("", "released")}, "a blank may mean kept"),
        ({"releases": RELEASES.replace({"reward": {0: -1}})}, "'-1' is no amount"),
        ({"releases": FEW_REWARDS}, "tags came back from high-reward tags in .*2011, but .* only"),
        ({"releases": RELEASES.query("reward == 0")}, "reporting"),
        ({"recoveries": RECOVERIES.query("reward == 0")}, "cannot separate reporting from fishing: no high-reward"),
        (STANDARD, "needs .reporting_"),
        (NO_EARLY_REWARDS | {"reporting_by": "year"}, "cannot separate reporting from fishing for 2011"),
        (STANDARD | {"reporting_prior": {"North": PRIOR}}, "cannot separate reporting from fishing for South"),
        ({"reporting_prior": {"Nort": PRIOR}}, "Did you mean 'North'"),
        ({"reporting_by": "fishery", "recoveries": RECOVERIES.drop(columns="fishery")}, "needs a column 'fishery'"),
        ({"double_tags": ONE_TIME}, "cannot separate `initial_retention` from `tag_loss`"),
        ({"double_tags": ONE_TIME.assign(years=400)}, "too long for years"),
        ({"natural_mortality_blocks": 2030}, "to begin in 2030"),
        ({"natural_mortality": {2013: 0.3}}, "Give it for 2011 too"),
        ({"initial_retention": 95}, "at most 1"),
        ({"mixing_year": True, "recoveries": RECOVERIES.query("release_year == recovery_year")}, "none did"),
    ],
)
def test_what_cannot_be_read_or_separated_is_refused_before_any_fit(analysis, changes, wanted):
    with pytest.raises(vitreus.InputError, match=wanted):
        getattr(vitreus, analysis).declaration.prepare(GIVEN | (FORM if analysis == "brownie" else {}) | changes)


def rewarded(amounts):
    return {name: GIVEN[name].replace({"reward": amounts}) for name in STANDARD} | {"reporting_prior": PRIOR}


@pytest.mark.parametrize("analysis", ["brownie", "movement"])
@pytest.mark.parametrize(
    ("changes", "code", "wanted"),
    [
        (rewarded({0: 150}), "no_standard_tags", "was not used"),
        (rewarded({100: 50}), "rewards_unused", "full_reporting_reward"),
        (rewarded({}) | {"recoveries": STANDARD["recoveries"]}, "rewards_unused", "Add the column"),
        ({"recoveries": with_fates("Y", "N", "Kept")}, "fates_unused", "columns"),
        ({"recoveries": RECOVERIES.drop(columns="fate").assign(kept=RECOVERIES.index)}, "fates_unused", "'kept'"),
        ({"recoveries": with_fates("kept", "unknown")}, "fates_unknown", "taken to be kept"),
        ({"recoveries": with_fates("kept", "kept")}, "option_unused", "release_mortality"),
        ({"natural_mortality_blocks": 2015}, "not_identified", "Deaths in 2015"),
        ({"natural_mortality": 0.3, "natural_mortality_blocks": 2013}, "natural_mortality_estimated", "wide prior"),
        (STANDARD | {"reporting_prior": PRIOR, "reporting_by": "year"}, "not_identified", "errors cancel"),
    ],
)
def test_what_is_left_in_doubt_gets_a_warning(analysis, changes, code, wanted):
    assert any(note.code == code and wanted in note.message for note in warnings_of(analysis, **changes))


def test_standard_tags_that_come_back_more_often_than_rewards_get_a_warning():
    result = brownie(**rewarded({0: 100, 100: 0}) | {"reporting_prior": None})
    assert value(result, "reporting_rate") == pytest.approx(1, abs=1e-3)
    assert "rewards_no_better" in codes(result)
    assert "not_converged" not in codes(result)


@pytest.mark.parametrize(
    ("changes", "wanted"),
    [
        ({"reporting_rate": 0.5, "reporting_prior": PRIOR}, "Give one"),
        ({"tag_retention": 0.9, "double_tags": TABLES["double_tags"]}, "the same lost tags"),
        ({"model": "brownie", "natural_mortality_blocks": 2013}, "needs model"),
    ],
)
def test_options_that_contradict_are_refused(changes, wanted):
    with pytest.raises(vitreus.InputError, match=wanted):
        brownie(**changes)


@pytest.mark.parametrize(
    ("telemetry", "wanted"),
    [
        (TABLES["telemetry"].replace({"to_site": {"South": "Lake Huron"}}), "for any other water, write 'outside'"),
        (TABLES["telemetry"].drop(columns="year"), "Give one row, with the number of fish"),
    ],
)
def test_telemetry_that_cannot_be_placed_is_refused(telemetry, wanted):
    with pytest.raises(vitreus.InputError, match=wanted):
        vitreus.movement(**GIVEN, telemetry=telemetry)


def test_minus_one_may_fill_only_the_years_before_a_release():
    result = vitreus.brownie(MATRIX.replace(0, -1))
    pd.testing.assert_frame_equal(result.estimates, vitreus.brownie(MATRIX).estimates)
    assert "empty cell" in message(result, "filler_read")
    with pytest.raises(vitreus.InputError, match="the returns of 3 are -1"):
        vitreus.brownie(MATRIX.replace(20, -1))


def test_marks_recovery_file_is_a_matrix(tmp_path):
    block = "recovery matrix group={};\n80 50 20;\n90 45;\n70;\n900 900 900;\n"
    (tmp_path / "one.inp").write_text(block.format(1))
    (tmp_path / "two.inp").write_text(block.format(1) + block.format(2))
    wanted = vitreus.brownie(MATRIX).estimates
    pd.testing.assert_frame_equal(vitreus.brownie(matrix=tmp_path / "one.inp").estimates, wanted)
    for by, copies in (("group", 2), (None, 1)):
        result = vitreus.brownie(matrix=tmp_path / "two.inp", by=by)
        assert result.estimates["estimate"].tolist() == pytest.approx(wanted["estimate"].tolist() * copies)
        assert not result.warnings


def test_a_group_that_cannot_be_fitted_is_set_aside_with_its_reason():
    releases = pd.concat([RELEASES.assign(size="large"), RELEASES.assign(size="small")])
    tables = Tables(releases, RECOVERIES.assign(size="Large"))
    _, (large, small) = read_studies(tables, Recording(natural_mortality=0.3), Notes(), by="size")
    assert large.data[0].recovered.sum() == RECOVERIES["recovered"].sum()
    assert "No tag came back" in str(small.data)


def before_fitting(releases, recoveries, analysis="brownie", **options):
    given = {"releases": releases, "recoveries": recoveries, "reporting_prior": PRIOR} | options
    notes = getattr(vitreus, analysis).declaration.prepare(given).plan.notes
    return {note.code: note.message for note in notes.items if note.level == "warning"}


@pytest.mark.parametrize(
    ("kept", "released", "header", "doubtful"),
    [
        ("K", "R", "K/R", True),
        (1, 2, "RECAP_DISP", True),
        ("Dead", "Alive", "Fish_Status", True),
        ("Harvest", "C&R", "Recapture type", True),
        (0, 1, "Released alive", True),
        (1, 0, "Harvest", True),
        ("M", "F", "Sex", False),
        ("Y", "N", "Tag retained", False),
    ],
)
def test_fates_under_an_agencys_header_are_not_passed_over(kept, released, header, doubtful):
    assert ("fates_unused" in before_fitting(RELEASES, with_fates(kept, released, header))) == doubtful


@pytest.mark.parametrize(
    ("standard", "high", "header", "doubtful"),
    [
        (0, 100, "REWARD_AMT", True),
        ("STD", "HR", "TagType", True),
        ("yellow", "pink $100", "Colour", True),
        ("jaw", "Floy", "TagType", False),
    ],
)
def test_rewards_under_an_agencys_header_are_not_passed_over(standard, high, header, doubtful):
    releases = RELEASES.replace({"reward": {0: standard, 100: high}}).rename(columns={"reward": header})
    assert ("rewards_unused" in before_fitting(releases, STANDARD["recoveries"])) == doubtful


def test_the_guess_at_a_code_of_rewards_does_not_pool_them():
    with pytest.raises(vitreus.InputError, match='"R": 100'):
        brownie(releases=RELEASES.replace({"reward": {0: "N", 100: "R"}}))
