"""Degree days, and temperatures as they are downloaded."""

import numpy as np
import pandas as pd
import pytest
from helpers import codes, message, value

import vitreus
from vitreus.biology.daylight import photoperiod

DATES = pd.date_range("2020-01-01", "2020-05-31")
HIGH = np.round(np.linspace(20, 75, len(DATES)) + 8 * np.sin(np.arange(len(DATES))))
WEATHER = pd.DataFrame({"date": DATES, "high": HIGH, "low": HIGH - 18})
EXPECTED = np.maximum((HIGH - 9 - 32) / 1.8, 0).sum()


def test_a_hand_worked_sum_with_a_gap():
    table = pd.DataFrame({"date": pd.to_datetime(["2021-01-05", "2021-01-01", "2021-01-02"]), "mean": [11, 4, -10]})
    result = vitreus.degree_days(table, base=2)
    assert list(result.estimates["estimate"]) == pytest.approx([2, 2, 5, 11, 20])
    assert result.estimates["date"].iloc[2] == "2021-01-03"
    assert "2 days in 2021" in message(result, "gaps_filled")


@pytest.mark.parametrize(
    ("convert", "tolerance"),
    [
        (lambda f: f"{f:.0f}", 1e-9),
        (lambda f: f"{(f - 32) / 1.8:.1f}", 1e-3),
        (lambda f: f"{(f - 32) / 0.18:5.0f}", 1e-3),
    ],
)
def test_noaa_files_in_each_of_their_units(tmp_path, convert, tolerance):
    lines = ['"STATION","NAME","DATE","PRCP","TAVG","TMAX","TMAX_ATTRIBUTES","TMIN","TMIN_ATTRIBUTES"']
    for date, high in zip(DATES, HIGH, strict=True):
        low = "-9999" if date.day_of_year == 3 else convert(high - 18)
        lines.append(f'"USC0000001","SOMEWHERE, NY US","{date:%Y-%m-%d}","0.00",,"{convert(high)}",",,7","{low}",",,7"')
    (tmp_path / "noaa.csv").write_text("\n".join(lines))
    result = vitreus.degree_days(tmp_path / "noaa.csv")
    assert value(result, "degree_days", date="2020-05-31") == pytest.approx(EXPECTED, rel=tolerance)
    assert not result.warnings


def test_fahrenheit_is_refused_or_warned_of_until_it_is_named():
    with pytest.raises(vitreus.InputError, match="look like Fahrenheit"):
        vitreus.degree_days(WEATHER)
    assert "units_suspect" in codes(vitreus.degree_days(WEATHER[:45]))
    for table in (
        {"file": WEATHER, "units": {"temperature": "F"}},
        WEATHER.rename(columns={"high": "High (°F)", "low": "Low (°F)"}),
    ):
        assert value(vitreus.degree_days(table), "degree_days", date="2020-05-31") == pytest.approx(EXPECTED)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (WEATHER.drop(range(40, 60)), "no temperatures from 10 February to 29 February 2020"),
        (WEATHER[60:], "no temperatures from 1 January"),
        (pd.concat([WEATHER.assign(station=name) for name in "ab"]), "Keep one station"),
        (WEATHER.assign(high=HIGH + 999 * (np.arange(len(HIGH)) == 5)), "no day is that hot or cold"),
    ],
)
def test_bad_input(table, words):
    with pytest.raises(vitreus.InputError, match=words):
        vitreus.degree_days({"file": table, "units": {"temperature": "F"}})


def test_day_length_at_the_equator_the_solstice_and_the_pole():
    assert photoperiod(np.array([80, 172]), 0) == pytest.approx(12.11, abs=0.02)
    assert photoperiod(172, 51.5) == pytest.approx(16 + 38 / 60, abs=0.03)  # London
    assert list(photoperiod(np.array([172, 355]), 80)) == [24, 0]


def test_us_units_are_fahrenheit_days_and_stations_are_compared_on_one_date():
    days = pd.date_range("2021-01-01", periods=10)
    table = pd.DataFrame({"date": [*days, *days[:8]], "station": ["A"] * 10 + ["B"] * 8, "mean": [10] * 10 + [15] * 8})
    result = vitreus.degree_days(table, base="41 F", by="station", units="us")
    assert list(result.summary["degree_days"]) == [50, 80]
    assert result.findings[0].text == "Warmth above 41 °F by 8 January 2021 is 144 °F days for B and 72 °F days for A."
    assert "had reached 90 °F days" in result.findings[1].text
