"""`live_recapture` from end to end: its forms of table, its promises, and its warnings."""

import numpy as np
import pandas as pd
import pytest
from chance import holds, noted
from helpers import codes, message, row, value, warned
from live_fish import as_captures, as_histories, covered, followed, many_lakes
from reports import report_text

import vitreus
from vitreus.core.errors import AnalysisError, InputError
from vitreus.core.results.estimates import pick

pytestmark = pytest.mark.filterwarnings("ignore::vitreus.DoubtfulResult")

CONSTANT, BOTH = {"survival_by": "none", "capture_by": "none"}, ["none", "occasion"]
SEEN, LOST, _, _ = followed(np.random.default_rng(2), size=250, intervals=[1] * 4, loss=0.05)
HISTORIES = as_histories(SEEN, LOST)
CAPTURES = as_captures(SEEN, LOST, [f"{year}-04-10" for year in range(2016, 2021)])
COLUMNS = pd.DataFrame(SEEN.astype(int), columns=[f"y{year}" for year in range(2016, 2021)]).assign(died=LOST)


def fitted(table, **options):
    return vitreus.live_recapture(table, **CONSTANT | options)


@pytest.fixture(scope="module")
def plain():
    return fitted(HISTORIES)


def same(result, other):
    assert result.estimates["estimate"].tolist() == pytest.approx(other.estimates["estimate"].tolist(), abs=1e-6)


def with_fillers():
    return COLUMNS.mask((COLUMNS.cumsum(axis=1) == 0) & (COLUMNS.columns != "died"), -1)


FORMS = {
    "captures, in any order and twice over": lambda: pd.concat([CAPTURES, CAPTURES[:40]]).sample(
        frac=1, random_state=1
    ),
    "years": lambda: CAPTURES.assign(year=CAPTURES["date"].str[:4]).drop(columns="date"),
    "winters": lambda: pd.concat(
        as_captures(SEEN, LOST & late, [f"{year + late}-{day}" for year in range(2016, 2021)])
        for late, day in ((False, "12-30"), (True, "01-03"))
    ),
    "columns, in any order": lambda: COLUMNS[COLUMNS.columns[::-1]],
    "only the captures marked": lambda: COLUMNS.replace({0: "", 1: "X"}).assign(died=LOST),
    "fillers before tagging": with_fillers,
    "frequencies": lambda: HISTORIES.value_counts().reset_index(),
    "spaces": lambda: HISTORIES.assign(ch=HISTORIES["ch"].map(" ".join)),
    "an unsampled first occasion": lambda: HISTORIES.assign(ch="." + HISTORIES["ch"]),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_table_gives_one_result(plain, form):
    result = fitted(FORMS[form]())
    same(result, plain)
    assert not result.warnings


def test_a_mark_file_pools_its_groups_and_takes_negative_frequencies_as_deaths(plain, tmp_path):
    signs = np.where(LOST, -1, 1)
    lines = [
        f"{ch} {sign * (at % 2)} {sign * (1 - at % 2)};"
        for at, (ch, sign) in enumerate(zip(HISTORIES["ch"], signs, strict=True))
    ]
    (tmp_path / "fish.inp").write_text("\n".join(lines))
    same(pooled := fitted(tmp_path / "fish.inp"), plain)
    assert not pooled.warnings
    assert value(pooled, "survival") > value(fitted(HISTORIES[["ch"]]), "survival") + 0.01
    apart = fitted(tmp_path / "fish.inp", by="group")
    assert value(apart, "survival", group="1") == pytest.approx(value(fitted(HISTORIES[1::2]), "survival"))


def test_a_stray_blank_or_an_unnamed_tally_is_warned_of():
    assert warned(fitted(COLUMNS.assign(y2016=COLUMNS["y2016"].mask(COLUMNS.index == 0)))) == ["blank_captures"]
    assert "Walleyes" in message(fitted(HISTORIES["ch"].value_counts().reset_index(name="Walleyes")), "maybe_tallies")


def test_zeros_that_a_spreadsheet_dropped_are_put_back_with_a_warning(plain):
    result = fitted(HISTORIES.assign(ch=HISTORIES["ch"].astype(int)))
    same(result, plain)
    assert warned(result) == ["zeros_restored"]


@pytest.mark.parametrize(
    ("table", "complaint"),
    [
        ({"ch": ["1.01E+10", "110", "11"]}, "row 0.*rounded"),
        ({"ch": ["1010101010101010", "110"]}, "past 15 digits"),
        ({"ch": ["0110", "0101", "101"]}, "row 2.*4 digits"),
        ({"ch": ["-1-111", "1010"]}, "filler"),
        ({"ch": ["1A0B", "1020"]}, "not a history"),
        ({"ch": ["1.10", "1010"]}, "dot"),
        ({"ch": ["110", "101"], "freq": [2.5, 1]}, "number of fish"),
        ({"ch": ["101011", "101100", "110000", "101010", "001011", "001010", "100100"]}, "LDLD"),
        ({"t1": [1, 1], "t2": [-1, 1], "t3": [0, 1]}, "row 0, column 't2'.*filler"),
        ({"t1": [1, 1], "t2": [2, 1], "t3": [0, 1]}, "neither 0 nor 1"),
        ({"spring": [1, 1], "summer": [0, 1], "fall": [0, 1]}, "occasions ?= ?"),
        ({"tag": ["a", "a"], "year": [2019, 2020], "fate": ["dead", ""]}, "row 1.*as dead"),
        ({"tag": ["a", "a"], "year": [2019, 2020], "fate": ["1", "2"]}, "codes"),
        ({"tag": ["a", "a"], "date": ["10-Apr", "12-Apr"]}, "no year"),
    ],
)
def test_a_table_that_could_be_misread_is_refused(table, complaint):
    with pytest.raises(InputError, match=complaint):
        fitted(pd.DataFrame(table))


@pytest.mark.parametrize(("ch", "complaint"), [(["11", "10"], "needs 3"), (["100", "010", "001"], "No fish was")])
def test_a_design_with_no_survival_says_why(ch, complaint):
    with pytest.raises(AnalysisError, match=complaint):
        fitted(pd.DataFrame({"ch": ch}))


def test_unequal_intervals_give_yearly_survival_however_they_are_stated():
    seen, lost, _, _ = followed(np.random.default_rng(1), size=2500, intervals=[1, 2, 0.4, 1])
    dated = fitted(as_captures(seen, lost, ["2017-01-01", "2018-01-01", "2020-01-01", "2020-05-27", "2021-05-27"]))
    survival = row(dated, "survival")
    assert survival["lower"] < 0.6 < survival["upper"] < survival["lower"] + 0.06
    same(fitted(as_histories(seen, lost), intervals=[1, 2, 0.4, 1]), dated)
    skipped = fitted(HISTORIES.assign(ch=HISTORIES["ch"].str[:2] + "0" + HISTORIES["ch"].str[2:]))
    same(skipped, fitted(HISTORIES, intervals=[1, 2, 1, 1]))
    assert "not_sampled" in warned(skipped)


def test_nights_of_one_season_give_daily_survival(plain):
    nightly = fitted(as_captures(SEEN, LOST, [f"2020-04-{day}" for day in range(10, 20, 2)]))
    assert value(nightly, "survival") ** 2 == pytest.approx(value(plain, "survival"), abs=1e-6)
    assert "survival over a day" in nightly.findings[0].text


def test_a_fish_keeps_the_group_of_its_first_capture():
    female = CAPTURES["tag"].str[-1].isin(list("02468"))
    sexed = CAPTURES.assign(sex=np.where(CAPTURES["tag"].duplicated(), "", np.where(female, "F", "M")))
    alone = value(fitted(CAPTURES[female]), "survival")
    assert value(fitted(sexed, by="sex"), "survival", sex="female") == pytest.approx(alone)
    renumbered = pd.concat([CAPTURES.assign(lake="Long"), CAPTURES[female].assign(lake="Round")])
    assert value(fitted(renumbered, by="lake"), "survival", lake="Round") == pytest.approx(alone)


def test_the_last_rates_are_blank_with_a_note_and_no_warning():
    result = vitreus.live_recapture(CAPTURES)
    blank = result.estimates[result.estimates["estimate"].isna()]
    assert blank[["parameter", "occasion"]].to_numpy().tolist() == [["survival", 4], ["capture_probability", 5]]
    assert "survival after 2019 and the chance of capture in 2020" in message(result, "not_identified")
    assert not result.warnings


def test_models_are_weighted_by_aicc_and_c_hat_widens_them(plain, tmp_path):
    result = vitreus.live_recapture(CAPTURES, survival_by=BOTH, capture_by=BOTH, c_hat=2)
    models, size = result.models, result["occasions"]["released"][:-1].sum()
    score = models["minus2_log_likelihood"] / 2 + (2 * models["k"] * size / (size - models["k"] - 1)).astype(float)
    assert models["weight"].tolist() == pytest.approx((np.exp(-score / 2) / np.exp(-score / 2).sum()).tolist())
    each = (
        pick(result.all_estimates, "survival")
        .fillna({"occasion": 1})
        .query("occasion == 1")
        .merge(models, on=list(CONSTANT))
    )
    assert value(result, "survival", occasion=1) == pytest.approx(each["estimate"] @ each["weight"])
    assert each["se"].iloc[0] == pytest.approx(2**0.5 * row(plain, "survival")["se"])
    assert "Survival from live recaptures" in report_text(result)


def test_an_estimate_on_the_boundary_has_a_real_interval_and_a_warning():
    result = fitted(pd.DataFrame({"ch": ["111", "101", "110", "100"], "frequency": [12, 14, 8, 6]}))
    survival = row(result, "survival")
    assert survival["estimate"] == pytest.approx(1, abs=1e-4)
    assert 0.4 < survival["lower"] < 0.95
    assert "at 0 or 100%" in message(result, "not_identified")


def test_intervals_hold_the_truth_and_sound_studies_are_seldom_warned():
    table, _, _ = many_lakes(np.random.default_rng(1), 60, loss=0.05)
    result = vitreus.live_recapture(table, by="lake")
    assert 0.92 < covered(pick(result.estimates, "survival"), 0.6) < 0.985
    assert 0.92 < covered(pick(result.estimates, "capture_probability"), 0.4) < 0.985
    assert holds("live recaptures fit poorly", noted(result, "poor_fit", 60))


def test_popan_holds_the_number_present_with_deaths_in_handling_and_uneven_intervals():
    design = {"intervals": [1, 3, 0.5, 1]}
    table, present, ever = many_lakes(np.random.default_rng(1), 25, loss=0.2, **design)
    result = fitted(table, model="popan", entry_by="none", by="lake", **design)
    for name, truth in {"abundance": present, "superpopulation": ever}.items():
        rows = pick(result.estimates, name)
        assert covered(rows, truth) > 0.87
        assert np.mean(rows["estimate"] / truth.ravel()) == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize(
    ("design", "words"),
    [
        ({"transients": 0.4}, "less often than those tagged earlier"),
        ({"trap": 1.6}, "more likely than others"),
        ({"trap": 0.5}, "less likely than others"),
        ({"capture": [0.4, 0.2, 0.5, 0.3, 0.6, 0.4]}, "rates differ among occasions"),
    ],
)
def test_a_broken_assumption_is_named(design, words):
    table, _, _ = many_lakes(np.random.default_rng(1), 1, size=2000, **design)
    assert words in message(fitted(table), "poor_fit")


def test_the_advice_for_transients_mends_their_bias():
    table, _, _ = many_lakes(np.random.default_rng(1), 1, size=5000, transients=0.4)
    assert row(fitted(table), "survival")["upper"] < 0.55
    mended = fitted(table, transients=True)
    assert row(mended, "survival")["lower"] < 0.6 < row(mended, "survival")["upper"]
    assert not mended.warnings


def test_c_hat_takes_out_what_fish_that_travel_in_fours_only_seem_to_add():
    table, _, _ = many_lakes(np.random.default_rng(1), 1, size=20_000, capture=0.3, intervals=[1] * 4)
    single, fours = fitted(table), table.assign(frequency=4 * table["frequency"])
    widened, c_hat = fitted(fours, c_hat="estimate"), single.fit_tests["c_hat"].iloc[-1]
    assert widened.models["c_hat"].iloc[0] == pytest.approx(4 * c_hat)
    assert row(widened, "survival")["se"] == pytest.approx(row(single, "survival")["se"] * c_hat**0.5, rel=1e-4)


def test_homing_counts_later_spawnings_against_the_tagging_site():
    rows = [
        ("a", "2018-04-10", "Mill"), ("a", "2018-04-12", "Stone"),
        ("a", "2019-04-10", "Mill"), ("a", "2019-04-11", "Mill"),
        ("b", "2018-04-10", "Mill"), ("b", "2019-04-10", "Stone"),
        ("c", "2018-04-10", "Mill"), ("c", "2019-04-10", "Mill"),
        ("d", "2018-04-10", "Stone"), ("d", "2019-04-10", "Stone"),
    ]  # fmt: skip
    result = fitted(pd.DataFrame(rows, columns=["tag", "date", "site"]))
    assert result.homing[["site", "returned", "strayed"]].to_numpy().tolist() == [["Mill", 2, 1], ["Stone", 1, 0]]
    assert value(result, "fidelity", site="Mill") == pytest.approx(2 / 3)
    assert "not_identified" in codes(result)


def test_the_interval_of_homing_holds_though_each_fish_has_its_habits():
    rng, sites = np.random.default_rng(1), 150
    seen, lost, _, _ = followed(rng, size=4000, survival=0.9, capture=0.8)
    table = as_captures(seen, lost, [f"{year}-04-10" for year in range(2015, 2021)])
    fish = np.nonzero(seen)[0]
    strays = table["tag"].duplicated() & (rng.random(len(fish)) > rng.beta(0.7, 0.3, len(seen))[fish])
    result = fitted(table.assign(site=(fish + strays) % sites))
    assert 0.91 < covered(pick(result.estimates, "fidelity"), 0.7) < 0.99
    assert (result.homing["returned"] + result.homing["strayed"]).sum() < 0.6 * result.homing["recaptures"].sum()


def test_a_tally_by_sex_is_not_taken_for_single_fish_in_silence():
    tally = HISTORIES.assign(sex=np.resize(["F", "M"], len(HISTORIES))).value_counts().reset_index(name="n")
    assert "'n'" in message(fitted(tally), "maybe_tallies")


def test_times_caught_are_not_numbers_of_fish():
    times = HISTORIES["ch"].str.count("1")
    assert "maybe_tallies" not in codes(fitted(HISTORIES.assign(total=times, fish=HISTORIES.index)))
    with pytest.raises(InputError, match="the times that each fish was caught"):
        fitted(HISTORIES.assign(count=times))


@pytest.mark.parametrize("header", ["detected", "value"])
def test_rows_for_fish_that_were_not_caught_get_a_warning(header):
    fish, at = np.indices(SEEN.shape).reshape(2, -1)
    rows = pd.DataFrame({"tag": fish + 1000, "year": 2016 + at, header: SEEN.ravel().astype(int)})
    assert header in message(fitted(rows), "misses_as_captures")
    assert "misses_as_captures" not in codes(fitted({"file": rows, "where": {header: 1}}))


def test_a_fate_that_ends_in_death_is_not_a_release():
    with pytest.raises(InputError, match='"recaptured dead": "dead"'):
        fitted(HISTORIES[["ch"]].assign(fate=np.resize(["recaptured dead", "tagged"], len(HISTORIES))))


def test_occasions_whose_numbers_are_not_even_steps_get_a_warning():
    columns = COLUMNS.set_axis(["y10", "y11", "y14", "y15", "y16", "died"], axis=1)
    assert "intervals = [1, 3, 1, 1]" in message(fitted(columns), "uneven_occasions")
    coded = CAPTURES.assign(occasion=CAPTURES["date"].str[:4] + "04").drop(columns="date")
    assert "201604" in message(fitted(coded), "uneven_occasions")
