"""Creel surveys: against sums done by hand and simulated truth, with tables as they are kept."""

import datetime

import field_seasons
import numpy as np
import pandas as pd
import pytest
from helpers import codes, message, warned
from reports import unlabelled

import vitreus
from vitreus.core.results.estimates import pick
from vitreus.survey.creel import model
from vitreus.survey.creel.results import yearly_harvest_of

# Two weeks: 10 weekdays, of which 3 are sampled, and 4 weekend days, of which 2.
DAYS = ["2024-06-03", "2024-06-05", "2024-06-11", "2024-06-08", "2024-06-16"]
COUNTS = pd.DataFrame({"date": np.repeat(DAYS, 2), "anglers": [2, 4, 5, 7, 8, 10, 10, 14, 20, 20]})
PARTIES = pd.DataFrame(
    {
        "interview": range(25),
        "date": np.repeat(DAYS, 5),
        "anglers": np.arange(25) % 2 + 1,
        "hours": np.arange(25) % 4 + 1.0,
        "trip": "complete",
    }
)
KEPT = np.arange(25) * 7 % 5 * (np.arange(25) % 3 > 0)
CATCH = pd.DataFrame({"interview": range(25), "species": "Walleye", "fate": "kept", "number": KEPT})[KEPT > 0]
SEASON = {"start": "2024-06-03", "end": datetime.date(2024, 6, 16), "period_hours": 10}
WEEKDAY = np.arange(25) < 15


def creel(counts=COUNTS, interviews=PARTIES, catch=CATCH, **options):
    return vitreus.creel(counts, interviews, catch, **SEASON | options)


def found(result, parameter, day_type=None, **keys):
    rows = pick(result.estimates, parameter, **keys)
    [row] = rows[rows["day_type"].fillna("") == (day_type or "")].to_dict("records")
    return row


@pytest.fixture(scope="module")
def plain():
    return creel()


def test_effort_rate_and_harvest_by_hand(plain):
    total = variance = 0
    for name, days, efforts, own in (("weekday", 10, [30, 60, 90], WEEKDAY), ("weekend", 4, [120, 200], ~WEEKDAY)):
        effort, of_effort = days * np.mean(efforts), days**2 * np.var(efforts, ddof=1) / len(efforts)
        hours, kept = (PARTIES["anglers"] * PARTIES["hours"])[own].to_numpy(), KEPT[own]
        rate = kept.sum() / hours.sum()
        of_rate = np.var(kept - rate * hours, ddof=1) / len(kept) / hours.mean() ** 2
        for parameter, expected in (("effort", [effort, of_effort]), ("harvest_rate", [rate, of_rate])):
            row = found(plain, parameter, name)
            assert [row["estimate"], row["se"] ** 2] == pytest.approx(expected)
        total += effort * rate
        variance += effort**2 * of_rate + rate**2 * of_effort - of_effort * of_rate
    row = found(plain, "harvest")
    assert [row["estimate"], row["se"] ** 2] == pytest.approx([total, variance])
    assert found(plain, "harvest_rate")["estimate"] == pytest.approx(total / 1240)
    assert (warned(plain), unlabelled(plain)) == ([], [])
    assert all(figure.draw() for figure in plain.figures.values())


def test_the_finite_correction_adds_the_variance_within_days():
    expected = 100 * (1 - 0.3) * 900 / 3 + 10 / 3 * (3 * 100 * 2 / 2)
    assert found(creel(finite=True), "effort", "weekday")["se"] ** 2 == pytest.approx(expected)
    once = creel(COUNTS[::2], finite=True)
    assert "finite_unused" in codes(once)
    assert found(once, "effort", "weekday")["se"] ** 2 == pytest.approx(100 * 900 / 3)


def test_unfinished_trips_give_the_mean_of_ratios():
    parties = PARTIES.assign(trip=np.where(np.arange(25) % 3 == 1, "C", "I"), hours=[0.2, *PARTIES["hours"][1:]])
    hours, finished = (parties["anglers"] * parties["hours"]).to_numpy(), (parties["trip"] == "C").to_numpy()
    ratios = (KEPT / hours)[WEEKDAY & ~finished][1:]
    row = found(creel(interviews=parties, trips="incomplete"), "harvest_rate", "weekday")
    assert [row["estimate"], row["se"]] == pytest.approx([ratios.mean(), ratios.std(ddof=1) / 3])
    whole = KEPT[WEEKDAY & finished].sum() / hours[WEEKDAY & finished].sum()
    both = found(creel(interviews=parties, trips="all"), "harvest_rate", "weekday")
    assert both["estimate"] == pytest.approx((5 * whole + 9 * ratios.mean()) / 14)


def test_intervals_hold_the_truth_where_days_are_good_and_bad():
    tables, truth = field_seasons.creels(np.random.default_rng(2), 150)
    result = vitreus.creel(**tables, by="lake")
    rows = pick(result.estimates, "harvest").query("day_type.isna()")
    assert 0.92 <= ((rows["lower"] <= truth) & (truth <= rows["upper"])).mean() <= 0.98
    assert rows["estimate"].sum() == pytest.approx(truth.sum(), rel=0.04)
    assert message(result, "season_not_covered").count("For lake") <= 3


def test_every_form_of_the_catch_gives_one_answer(plain):
    both = CATCH.rename(columns={"number": "Kept"}).drop(columns="fate").assign(Released=1)
    each_fish = CATCH.loc[CATCH.index.repeat(CATCH["number"])].drop(columns="number").assign(fate="H")
    totals = pd.concat([CATCH, CATCH.assign(fate="caught", number=CATCH["number"] + 1)])
    flat = PARTIES.merge(pd.concat([both, both.assign(species="Bluegill")]), how="left")
    across = PARTIES.assign(**{"WAE kept": KEPT, "Bluegill released": 2})
    results = [creel(catch=table) for table in (both, each_fish, totals)]
    results += [creel(interviews=table, catch=None) for table in (flat, across)]
    for result in results:
        row = found(result, "harvest", species="Walleye")
        assert row == pytest.approx(found(plain, "harvest"), nan_ok=True)
        assert warned(result) == []
    assert found(results[0], "released")["estimate"] == pytest.approx(found(results[2], "released")["estimate"])
    assert pick(results[4].estimates, "released", species="Walleye").empty
    with pytest.raises(vitreus.InputError, match="drops the parties that caught none"):
        creel(interviews={"file": flat, "where": {"species": "Walleye"}}, catch=None)


def test_sections_and_kinds_of_angler_are_added_and_periods_are_scaled():
    parts = pd.concat([COUNTS.assign(Section=place, Mode=mode) for place in "NS" for mode in ("boat", "shore")])
    assert found(creel(parts), "effort")["estimate"] == 4960
    assert warned(creel(parts[:-2])) == ["sections_missing"]
    one_each = COUNTS.assign(period=np.repeat(["AM", "PM", "AM", "PM", "AM"], 2))
    assert "period_probability=0.5" in message(creel(one_each), "periods_missing").replace(" = ", "=")
    drawn = creel(one_each.assign(period=["a.m.", *one_each["period"][1:]]), period_probability=0.5)
    assert (found(drawn, "effort")["estimate"], warned(drawn)) == (2480, [])
    mistyped = one_each.assign(period=["AN", *one_each["period"][1:]])
    assert warned(creel(mistyped, period_probability=0.5)) == ["period_suspect"]
    both = COUNTS.assign(period=["AM", "PM"] * 5)
    assert warned(creel(both, period_probability=0.5, period_hours=5)) == ["period_probability_suspect"]


def test_sections_as_strata_each_have_every_day(plain):
    counts, parties = (pd.concat([own.assign(section=1), own.assign(section=2)]) for own in (COUNTS, PARTIES))
    result = creel(counts, parties.assign(Walleye=[*KEPT, *KEPT]), None, strata=["day_type", "section"])
    assert result.sampling["days"].tolist() == [10, 10, 4, 4]
    assert found(result, "harvest")["se"] == pytest.approx(2**0.5 * found(plain, "harvest")["se"])
    with pytest.raises(vitreus.InputError, match="goes with the date"):
        creel(COUNTS.assign(weather=np.repeat(list("ababa"), 2)), strata="weather")


def test_a_stratum_with_one_day_borrows_its_error():
    result = creel(COUNTS[:-2])
    assert warned(result) == ["one_day"]
    assert found(result, "effort", "weekend")["se"] == pytest.approx(480 * 30 / 60)
    with pytest.raises(vitreus.AnalysisError, match="No day was sampled in the stratum 'weekend'"):
        creel(COUNTS[:-4])


def test_a_stratum_with_no_interviews_borrows_its_rate(plain):
    result = creel(interviews=PARTIES[WEEKDAY], catch=CATCH[CATCH["interview"] < 15])
    assert warned(result) == ["no_interviews"]
    assert found(result, "harvest")["estimate"] == pytest.approx(
        1240 * found(plain, "harvest_rate", "weekday")["estimate"]
    )
    assert found(result, "harvest")["se"] == pytest.approx(
        sum(found(result, "harvest", own)["se"] for own in ("weekday", "weekend"))
    )


@pytest.mark.parametrize("clock", ["%I:%M %p", "%H%M"])
def test_a_trip_past_midnight(plain, clock):
    start = pd.Timestamp("2024-06-01 21:30")
    ends = [(start + pd.Timedelta(hours=hours)).strftime(clock) for hours in PARTIES["hours"]]
    result = creel(interviews=PARTIES.drop(columns="hours").assign(start=start.strftime(clock), end=ends))
    pd.testing.assert_frame_equal(result.estimates, plain.estimates)
    assert "past_midnight" in codes(result)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"interviews": PARTIES.assign(hours=-20)}, "past midnight, add 24"),
        ({"interviews": PARTIES.assign(hours=90)}, "over 24 hours"),
        ({"interviews": PARTIES.drop(columns="hours").assign(start="9:00", end="1:00")}, "24-hour clock"),
        ({"interviews": PARTIES.assign(trip="incomplete")}, 'trips ?= ?"incomplete"'),
        ({"interviews": PARTIES.assign(interview=np.arange(25) % 5)}, "more than once"),
        ({"catch": CATCH.assign(fate="x")}, "fate is not known"),
        ({"calendar": pd.DataFrame({"date": DAYS})}, "only the days that were sampled"),
        ({"counts": COUNTS.rename(columns={"anglers": "boats"})}, "which columns hold"),
        ({"period_hours": None}, "period_hours"),
        ({"start": None}, "days of the season"),
        ({"end": "6/16/2024"}, "year first"),
        ({"by": "lake"}, "no column 'lake'"),
    ],
)
def test_bad_input(changes, words):
    with pytest.raises(vitreus.InputError, match=words):
        creel(**changes)


def test_holidays_and_the_crews_own_day_types():
    counts = COUNTS.assign(day_type=np.repeat(["WE", "WD", "WD", "WE", "WE"], 2))
    assert warned(creel(counts)) == ["day_types_differ"]
    result = creel(counts, holidays="2024-06-03")
    assert (result.sampling["days"].tolist(), warned(result)) == ([9, 5], [])


def test_several_years_are_kept_apart(plain):
    def twice(table):
        return pd.concat([table, table.assign(date=pd.to_datetime(table["date"]) - pd.Timedelta(days=728))])

    calendar = pd.DataFrame({"date": pd.date_range("2024-06-03", "2024-06-16")})
    parties = twice(PARTIES.assign(Walleye=KEPT, Bluegill=1))
    result = vitreus.creel(twice(COUNTS), parties, None, twice(calendar), period_hours=10)
    table = yearly_harvest_of(result, "walleye")
    assert table["year"].tolist() == [2022, 2024]
    assert table.iloc[0, 1:].tolist() == pytest.approx(yearly_harvest_of(plain).iloc[0, 1:].tolist())
    assert table["cv"][0] >= found(plain, "harvest")["se"] / found(plain, "harvest")["estimate"]
    with pytest.raises(vitreus.InputError, match="several species"):
        yearly_harvest_of(result)


def marking(**columns):
    return pd.DataFrame({"marked": [400], "caught": 300, "recaptured": 60, "species": "walleye"} | columns)


def test_exploitation_is_of_the_same_species_water_and_year(plain):
    lakes = pd.concat([marking(lake="Mud Lake", year=2024), marking(lake="Long", year=2024, recaptured=20)])
    every = vitreus.abundance(pd.concat([lakes, lakes.assign(year=2023, marked=900)]), by=["lake", "year"])
    catch = pd.concat([CATCH, CATCH.assign(species="Bluegill")])
    result = creel(COUNTS.assign(lake="Mud"), catch=catch, abundance=every, counted_share=0.8, limit=0.2)
    row = found(result, "exploitation")
    assert row["species"] == "Walleye"
    assert row["estimate"] == pytest.approx(0.8 * found(plain, "harvest")["estimate"] / (401 * 301 / 61 - 1))
    assert result.findings[0].decision
    assert "limit of 20%" in result.findings[0].text
    assert (warned(result), unlabelled(result)) == ([], [])
    for counts, abundance, words in (
        (COUNTS, every, "which water"),
        (COUNTS.assign(lake="Round Lake"), every, "cannot be joined"),
        (COUNTS, vitreus.abundance(marking(species="northern pike")), "cannot be joined"),
        (COUNTS, vitreus.abundance(marking().drop(columns="species")), "which species"),
    ):
        with pytest.raises(vitreus.InputError, match=words):
            creel(counts, catch=catch, abundance=abundance)
    assert warned(creel(abundance=vitreus.abundance(marking(year=2021)))) == ["years_differ"]
    removed = vitreus.removal(pd.DataFrame({"pass": [1, 2, 3], "catch": [60, 30, 16]}), method=["zippin", "moran"])
    assert warned(creel(abundance=removed)) == ["harvest_above_abundance"]


def test_exploitation_has_both_errors():
    rng = np.random.default_rng(1)
    kept, fish = rng.lognormal(np.log(300), 0.2, 200_000), rng.lognormal(np.log(1000), 0.3, 200_000)
    ends = [
        dict(zip(("lower", "estimate", "upper"), np.quantile(own, [0.025, 0.5, 0.975]), strict=True))
        for own in (kept, fish)
    ]
    values, chance = model.exploitation(*ends, 1, 0.35)
    assert [values["lower"], values["upper"]] == pytest.approx(np.quantile(kept / fish, [0.025, 0.975]), rel=0.01)
    assert chance == pytest.approx((kept / fish > 0.35).mean(), abs=0.005)


def test_hours_and_minutes_in_every_form():
    expected, whole = creel(interviews=PARTIES.assign(hours=PARTIES["hours"] + 0.5)), PARTIES["hours"].astype(int)
    for columns in (
        {"hours": [f"{hours}:30" if hours > 1 else "1.5" for hours in whole]},
        {"hours": [datetime.time(hours, 30) for hours in whole]},
        {"hours": pd.to_timedelta(whole + 0.5, unit="h")},
        {"minutes": 30},
        {"hours": whole + 0.5, "minutes": 60 * whole + 30},
    ):
        pd.testing.assert_frame_equal(creel(interviews=PARTIES.assign(**columns)).estimates, expected.estimates)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"interviews": PARTIES.assign(hours=PARTIES["hours"] / 24)}, "hours_suspect"),
        ({"interviews": PARTIES.assign(anglers=[99, *PARTIES["anglers"][1:]])}, "number_suspect"),
        ({"counts": COUNTS.replace({"anglers": {7: 999}})}, "number_suspect"),
        ({"catch": CATCH.assign(number=[444, *CATCH["number"][1:]])}, "number_suspect"),
        ({"catch": pd.concat([CATCH, CATCH], ignore_index=True)}, "catch_repeated"),
    ],
)
def test_slips_that_move_the_harvest_are_warned_of(changes, code):
    assert code in warned(creel(**changes))
