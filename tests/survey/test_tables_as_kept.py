"""Ages, effort, marks and recaptures, in the forms in which crews keep them."""

import numpy as np
import pandas as pd
import pytest
import simulated
from helpers import TABLES, codes, message, value, warned

import vitreus

RNG = np.random.default_rng(4)
FISH = simulated.aged_by_bin(RNG, simulated.fish(RNG, 900))[["length", "age", "sex"]].assign(fish_id=range(900))
MEASURED, AGED = FISH.drop(columns="age"), FISH.dropna().sample(frac=1, random_state=1)


@pytest.mark.parametrize("files", [("measured.csv", "aged.csv"), ("aged.csv", "measured.csv")])
def test_ages_in_a_file_of_their_own(files):
    key = vitreus.age_key(*(TABLES / file for file in files))
    assert value(vitreus.catch_curve(key, first_age=2), "z") == pytest.approx(0.702, abs=5e-4)
    assert warned(key) == []


@pytest.mark.parametrize(
    "ages", [AGED[["fish_id", "age"]], AGED.drop(columns="fish_id"), AGED.assign(fish_id=range(len(AGED)))]
)
def test_two_tables_give_what_one_does_whether_or_not_their_numbers_match(ages):
    pd.testing.assert_frame_equal(vitreus.age_key(MEASURED, ages).estimates, vitreus.age_key(FISH).estimates)
    options = {"bin_mm": 25, "compare": "sex", "replicates": 10}
    apart, whole = vitreus.growth(MEASURED, ages, **options), vitreus.growth(FISH, **options)
    assert apart.estimates["estimate"].tolist() == pytest.approx(whole.estimates["estimate"].tolist())


def test_ages_that_match_no_fish_or_match_twice():
    ages = AGED[["fish_id", "age"]]
    assert "ages_unmatched" in warned(vitreus.age_key(MEASURED[20:], ages))
    with pytest.raises(vitreus.InputError, match=r"cannot be matched.*Reader"):
        vitreus.age_key(MEASURED, pd.concat([ages.assign(Reader="A"), ages.assign(Reader="B")]))


@pytest.mark.parametrize("tables", [1, 2])
def test_effort_repeated_on_each_fishs_row(tables):
    assert value(vitreus.cpue(*[TABLES / "flat.csv"] * tables), "cpue") == pytest.approx(4 / 3)


FLAT = pd.DataFrame(
    [
        ("2020-05-01", 1, 2, "bass", 300),
        ("2020-05-01", 1, None, "bass", 150),
        ("2020-05-01", 1, None, "perch", 150),
        ("2020-05-02", 1, 1, "perch", 160),
        ("2020-05-02", 2, 4, "NO FISH", None),
        ("2021-05-02", 1, 1, "bass", 310),
    ],
    columns=["date", "net", "effort", "species", "length"],
)


@pytest.mark.parametrize(
    ("where", "cpue"),
    [({}, 2 / 4), ({"species": "bass"}, 2 / 4), ({"length": {"min": 200}}, 1.5 / 4), ({"year": 2020}, 1 / 3)],
)
def test_choosing_fish_in_a_flat_file_keeps_the_sets_that_had_none(where, cpue):
    result = vitreus.cpue({"file": FLAT, "where": where})
    assert value(result, "cpue", species="bass") == pytest.approx(cpue)
    assert "NO FISH" not in set(result.estimates["species"])


def test_nets_of_one_number_at_two_stations_are_two_sets():
    flat = pd.DataFrame({"station": [*"AAB"], "net": 1, "effort": 1, "species": "bass"})
    assert value(vitreus.cpue(flat), "cpue") == 1.5


def test_a_flat_file_must_agree_with_itself():
    with pytest.raises(vitreus.InputError, match="column 'effort': it differs among the rows of one set"):
        vitreus.cpue(FLAT.fillna({"effort": 3}))
    with pytest.raises(vitreus.InputError, match="must describe the whole set"):
        vitreus.cpue(FLAT.assign(sex=[*"FMFFFF"]), by="sex")


def test_a_net_lifted_on_several_dates():
    sets = pd.DataFrame({"net": [1, 1, 2, 2], "date": ["2020-05-01", "2020-05-02"] * 2, "effort": [1, 2, 1, 1]})
    catch = sets.drop(columns="effort").assign(species="bass", count=[4, 2, 3, 0])
    assert value(vitreus.cpue(sets, catch), "cpue") == pytest.approx((4 + 1 + 3 + 0) / 4)
    undated = vitreus.cpue(sets, catch.drop(columns="date"))
    assert value(undated, "cpue") == pytest.approx((6 / 3 + 3 / 2) / 2)
    assert "lifts_added" in codes(undated)


def test_a_year_whose_catch_is_missing_is_not_a_year_of_zeros():
    sets = pd.DataFrame({"set": range(12), "year": [2019] * 6 + [2020] * 6})
    catch = pd.DataFrame({"set": range(6), "species": "bass", "count": 15})
    assert "2020" in message(vitreus.cpue(sets, catch), "year_without_catch")


CLIPS = pd.read_csv(TABLES / "clips.csv")


@pytest.mark.parametrize(
    "tables",
    [
        [TABLES / "clips.csv"],
        [TABLES / "events-in-words.csv"],
        [CLIPS.drop(columns="clipped")],
        [CLIPS.assign(clipped=CLIPS["clipped"] | CLIPS["recap"]).drop(columns="recap")],
        [CLIPS.assign(recap=CLIPS["recap"].map({True: "R", False: ""}), tag="")],
        [CLIPS.groupby(list(CLIPS.columns), as_index=False).size().rename(columns={"size": "count"})],
        [CLIPS[:50][["length"]], CLIPS[50:][["length", "recap"]]],
        [pd.DataFrame({"M": [50], "C": [60], "R": [12]})],
    ],
)
def test_50_marked_60_caught_and_12_recaptured_however_they_are_written(tables):
    assert value(vitreus.abundance(*tables), "abundance") == pytest.approx(51 * 61 / 13 - 1)


def test_clips_over_many_samples_give_what_their_totals_do():
    totals = simulated.marked_samples(np.random.default_rng(1), 400, [50, 60, 40, 70])
    rows = [(day, fish < own.recaptured) for day, own in totals.iterrows() for fish in range(own.caught)]
    flags = vitreus.abundance(pd.DataFrame(rows, columns=["day", "recap"]))
    pd.testing.assert_frame_equal(flags.estimates, vitreus.abundance(totals).estimates)


def test_marking_and_recapture_in_separate_files():
    result = vitreus.abundance(TABLES / "event1.csv", TABLES / "event2.csv")
    assert value(result, "abundance") == pytest.approx(201 * 301 / 21 - 1)
    assert warned(result) == []
    with pytest.raises(vitreus.InputError, match="21 rows are flagged as recaptures under 'Recap'"):
        vitreus.abundance(TABLES / "event2.csv")
    with pytest.raises(vitreus.InputError, match="Give the marking first"):
        vitreus.abundance(TABLES / "event2.csv", TABLES / "event1.csv")


def test_flagged_recaptures_that_have_lost_their_tags():
    first, second = (pd.read_csv(TABLES / f"event{number}.csv") for number in (1, 2))
    second.loc[second.index[-5:], "Recap"] = 1
    assert value(vitreus.abundance(first, second), "abundance") == pytest.approx(201 * 301 / 26 - 1)
    assert "recaptures_unmatched" in warned(vitreus.abundance([first, second], period="month"))


@pytest.mark.parametrize(("settings", "by"), [({}, None), ({}, "lake"), ({"where": {"sex": "total"}}, None)])
def test_totals_over_strata(settings, by):
    result = vitreus.abundance({"file": TABLES / "strata.csv", **settings}, by=by)
    assert value(result, "abundance") == pytest.approx(101 * 76 / 28 - 1)
    assert warned(result) == []


def test_strata_that_are_not_equally_catchable_are_not_added_in_silence():
    strata = pd.DataFrame({"sex": [*"MF"], "marked": [400, 60], "caught": [300, 80], "recaptured": [150, 4]})
    assert "strata_added" in warned(result := vitreus.abundance(strata))
    assert f"add up to {401 * 301 / 151 + 61 * 81 / 5 - 2:,.0f} fish" in message(result, "strata_added")
    with pytest.raises(vitreus.InputError, match='set by = "lake"'):
        vitreus.abundance(strata.rename(columns={"sex": "lake"}))


LIFTS = pd.DataFrame(
    [
        (f"4/{13 + day}/2020", net, 1, "walleye", 300 + 7 * fish)
        for day in range(3)
        for net in range(4)
        for fish in range(3 + net)
    ],
    columns=["date", "net", "effort", "species", "length"],
)


@pytest.mark.parametrize(
    "flat",
    [
        LIFTS.rename(columns={"date": "Date Lifted"}),
        LIFTS.rename(columns={"date": "Collected"}),
        LIFTS.assign(DOY=LIFTS["date"].str[2:4]).drop(columns="date"),
        LIFTS.assign(
            Gang=np.where(LIFTS.index % 3, "A", None),
            **{"Date entered": np.where(LIFTS.index % 2, "5/13/2020", "5/14/2020")},
        ),
        LIFTS.assign(Number=range(1, len(LIFTS) + 1)),
        LIFTS.assign(**{"Total catch": LIFTS["net"] + 3}),
        LIFTS.assign(species=np.where(LIFTS["net"] < 1, "WAE", "walleye")),
    ],
)
def test_a_flat_file_has_the_same_sets_and_fish_however_it_is_kept(flat):
    assert vitreus.cpue(flat).estimates["estimate"].tolist() == [4.5]


@pytest.mark.parametrize(
    ("columns", "code"),
    [
        ({"GearID": np.where(LIFTS["net"] < 2, "FN", "EF")}, "several_gears"),
        ({"WB_NAME": np.where(LIFTS["net"] < 2, "Long", "Round")}, "several_sites"),
        ({"count": 1, "Plus count": 2}, "count_unused"),
        ({"effort": None, "nights": 2, "Number of nets": 3}, "effort_suspect"),
        ({"net": range(len(LIFTS)), "effort": range(1, len(LIFTS) + 1)}, "effort_suspect"),
    ],
)
def test_columns_that_bend_a_catch_rate_are_named(columns, code):
    assert code in warned(vitreus.cpue(LIFTS.assign(**columns).dropna(axis=1)))


def test_the_weather_is_not_a_species():
    wide = pd.DataFrame({"net": range(5), "Walleye": 3, "Burbot": 1, "Water Temp": 45})
    assert vitreus.cpue(wide).estimates["species"].tolist() == ["Burbot", "Walleye"]


def test_tallies_by_date_are_told_from_fish_numbered_by_date():
    table = pd.DataFrame({"date": np.repeat(["2020-04-01", "2020-04-02", "2020-04-03"], 2), "sex": [*"MF"] * 3})
    assert "maybe_tallies" in warned(vitreus.sex_ratio(table.assign(Number=[80, 10, 60, 20, 40, 30])))
    assert "maybe_tallies" not in codes(vitreus.sex_ratio(table.assign(Number=[1, 2] * 3)))


def test_a_row_of_sums_under_any_name_is_not_a_stratum():
    strata = pd.read_csv(TABLES / "strata.csv").replace("total", "Combined")
    assert value(vitreus.abundance(strata), "abundance") == pytest.approx(101 * 76 / 28 - 1)


def test_what_a_marking_file_says_of_its_fish_is_heeded():
    later = CLIPS[50:][["length", "recap"]]
    marking = pd.DataFrame({"Mark Given": ["LV"] * 50 + [""] * 9, "Mark Found": [""] * 50 + ["LV"] * 9})
    assert value(vitreus.abundance(marking, later), "abundance") == pytest.approx(51 * 61 / 13 - 1)
    assert "deaths_unused" in warned(vitreus.abundance(pd.DataFrame({"Fate": ["Released"] * 50 + ["Dead"] * 9}), later))
    for column, names in (("lake", ("Long Lake", "Round Lake")), ("species", ("walleye", "northern pike"))):
        with pytest.raises(vitreus.InputError, match=names[1]):
            vitreus.abundance(marking.assign(**{column: names[0]}), later.assign(**{column: names[1]}))


def test_capture_histories_are_offered_their_own_columns():
    with pytest.raises(vitreus.InputError, match=r'occasions = \["y1", "y2"\]'):
        vitreus.abundance(pd.DataFrame({"id": range(4), "y1": [1, 0, 1, 1], "y2": [0, 1, 1, 0]}))


def test_two_years_studies_are_not_one():
    both = pd.concat([CLIPS.assign(year=2019), CLIPS.assign(year=2020)])
    assert warned(vitreus.abundance(both)) == ["several_periods"]
    assert value(vitreus.abundance(both, by="year"), "abundance", year=2020) == pytest.approx(51 * 61 / 13 - 1)


def test_the_kind_of_mark_and_the_name_of_a_run_do_not_disturb_a_table_of_totals():
    totals = simulated.marked_samples(np.random.default_rng(1), 400, [50, 60, 40])
    pd.testing.assert_frame_equal(
        vitreus.abundance(totals.assign(Mark="LV", Run="spring")).estimates, vitreus.abundance(totals).estimates
    )
