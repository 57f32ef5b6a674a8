"""Temperatures as loggers and weather services write them."""

import numpy as np
import pandas as pd
import pytest
import saving
from helpers import codes, message

import vitreus

HOURS = pd.date_range("2021-01-01", "2021-01-20 23:00", freq="h")
DAYS = pd.date_range("2021-01-01", "2021-05-31")
MEAN = np.round(np.linspace(-90, 180, len(DAYS)) + 30 * np.sin(np.arange(len(DAYS))))
NOAA = pd.DataFrame({"STATION": "US1", "DATE": DAYS, "TMAX": MEAN + 50, "TMIN": MEAN - 50})
SUM = np.maximum(MEAN / 10, 0).sum()


def cycle(times):
    """A mean of 10 °C, so 200 degree days in 20 days, and 5 °C more at three in the afternoon."""
    return np.asarray(10 + 5 * np.cos((times.hour + times.minute / 60 - 15) * np.pi / 12))


def logger(times=HOURS):
    return pd.DataFrame({"date": times, "temp": cycle(times)})


def total(result):
    return result.estimates["estimate"].iloc[-1]


@pytest.mark.parametrize(
    ("top", "row"),
    [
        ("date,mean", "{t:%Y-%m-%dT%H:%M:%S}-05:00,{c}"),
        ("Station,Date_Time,air_temp,wind\n,,Fahrenheit,Miles/hour", "X1,{t:%Y-%m-%d %H:%M},{f},4"),
        (
            '"Plot Title: 12"\n"#","Date Time, GMT-05:00","Temp, °F (LGR S/N: 12, SEN S/N: 12)","End (LGR S/N: 12)"',
            "1,{t:%m/%d/%y %I:%M:%S %p},{f},",
        ),
        ("#,Date-Time (CST),Ch:1 - Temperature   (°C)", "1,{t:%m/%d/%Y %H:%M:%S},{c}"),
        ("Date,Time,Temp deg F", "{t:%m/%d/%Y},{t:%I:%M %p},{f}"),
        ("Date,Time,Temp", "{t:%m/%d/%Y},{t:%H%M},{c}"),
        ("Date,Hour,air temp,water temp", "{t:%m/%d/%Y},{t.hour},-5,{c}"),
        ("TOA5,Weir,CR300\nTIMESTAMP,RECORD,Temp\nTS,RN,Deg C\n,,Avg", "{t},1,{c}"),
        (
            "# U.S. Geological Survey\n#\nagency_cd\tsite_no\tdatetime\ttz_cd\t69_00010\t69_00010_cd\n"
            "5s\t15s\t20d\t6s\t14n\t10s",
            "USGS\t04127997\t{t:%Y-%m-%d %H:%M}\tEST\t{c}\tA",
        ),
    ],
)
def test_hourly_files_give_daily_means(tmp_path, top, row):
    lines = [row.format(t=t, c=c, f=c * 1.8 + 32) for t, c in zip(HOURS, cycle(HOURS), strict=True)]
    (tmp_path / "logger.csv").write_text("\n".join([top, *lines]), encoding="utf-8")
    result = vitreus.degree_days(tmp_path / "logger.csv")
    assert total(result) == pytest.approx(200)
    assert "480 readings" in message(result, "daily_means")
    assert not result.warnings


def test_times_in_a_workbook(tmp_path):
    serials = (HOURS - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)
    for columns in ({"date": HOURS.to_pydatetime()}, {"date": serials}, {"date": serials // 1, "time": serials % 1}):
        rows = [[*columns, "temp"], *zip(*columns.values(), cycle(HOURS), strict=True)]
        (tmp_path / "logger.xlsx").write_bytes(saving.xlsx(rows))
        assert total(vitreus.degree_days(tmp_path / "logger.xlsx")) == pytest.approx(200)


def test_readings_that_crowd_into_the_afternoon_do_not_warm_the_day():
    times = pd.date_range("2021-01-01", "2021-01-20 23:50", freq="10min")
    table = logger(times[(times.hour // 6 == 2) | ((times.hour % 2 == 0) & (times.minute == 0))])
    assert table["temp"].mean() > 12
    assert total(vitreus.degree_days(table.sample(frac=1, random_state=1))) == pytest.approx(200, rel=0.005)


@pytest.mark.parametrize("step", [4, 8, 12])
def test_a_few_evenly_spaced_readings_will_do(step):
    assert total(vitreus.degree_days(logger(HOURS[1::step]))) == pytest.approx(200)


def test_part_of_a_day_is_not_taken_for_the_whole():
    result = vitreus.degree_days(logger(HOURS[~HOURS.day.isin([1, 9]) | (HOURS.hour >= 11)]))
    assert total(result) == pytest.approx(200)
    assert "2021-01-01 and 2021-01-09" in message(result, "part_days")
    with pytest.raises(vitreus.InputError, match="only part of the day"):
        vitreus.degree_days(logger(HOURS[(HOURS.hour > 8) & (HOURS.hour < 17)]))


def test_downloads_may_overlap_and_clocks_go_back():
    assert total(vitreus.degree_days(pd.concat([logger(), logger()[100:200]]))) == pytest.approx(200)
    year = logger(pd.date_range("2021-01-01 01:00", "2021-11-30 23:00", freq="4h"))
    again = year[year["date"] == "2021-11-07 01:00"].assign(temp=6.0)
    assert total(vitreus.degree_days(pd.concat([year, again]))) == pytest.approx(3340, abs=0.1)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (logger().assign(date=HOURS.normalize()), "the date is given more than once"),
        (logger(HOURS[::24].append(HOURS[5:6])), "the date is given more than once"),
        (pd.concat([logger(), logger().assign(temp=4)]), "with different temperatures"),
        (logger().assign(station=["a", "b"] * 240), "2 stations"),
        (logger().assign(depth=[1, 5] * 240), "2 depths"),
        (logger().assign(logger=[11, 12] * 240), "2 sensors"),
    ],
)
def test_repeats_and_other_places_are_never_averaged(table, words):
    with pytest.raises(vitreus.InputError, match=words):
        vitreus.degree_days(table)


def test_a_swapped_logger_and_a_changing_water_level_are_one_place():
    table = logger().assign(logger=np.repeat([11, 12], [230, 250]), depth=np.linspace(1, 2, 480).round(2))
    assert total(vitreus.degree_days(table)) == pytest.approx(200)


def test_several_stations_are_named_with_the_one_to_keep():
    both = pd.concat([NOAA[:40].assign(STATION="US0"), NOAA])
    with pytest.raises(vitreus.InputError, match=r"'US0' \(2021-01-01 to 2021-02-09\) and 'US1'.*STATION.*US1"):
        vitreus.degree_days(both)
    assert total(vitreus.degree_days({"file": both, "where": {"STATION": "US1"}})) == pytest.approx(SUM)
    assert total(vitreus.degree_days(both, by="STATION")) == pytest.approx(SUM)
    joined = vitreus.degree_days(pd.concat([NOAA[:40].assign(STATION="US0"), NOAA[40:]]))
    assert [note.code for note in joined.warnings] == ["stations_joined"]


def test_a_station_that_measures_only_rain_is_no_second_station():
    both = pd.concat([NOAA, NOAA.assign(STATION="RAIN", TMAX=np.nan, TMIN=np.nan)])
    assert total(vitreus.degree_days(both)) == pytest.approx(SUM)
    assert vitreus.degree_days(both, by="STATION").notes["message"].str.contains("RAIN").any()


def test_readings_that_failed_noaas_checks_are_missing(tmp_path):
    bad = DAYS.day_of_year.isin([10, 11, 12])
    table, flags = NOAA.assign(TMAX=np.where(bad, 450, NOAA["TMAX"])), np.where(bad, "X", "")
    long = table.melt(["STATION", "DATE"], var_name="ELEMENT", value_name="DATA_VALUE")
    long = long.assign(Q_FLAG=[*flags, *[""] * len(DAYS)]).rename(columns={"STATION": "ID"})
    repeated = table.assign(a=flags, b="")[["STATION", "DATE", "TMAX", "a", "TMIN", "b"]]
    repeated.rename(columns=dict.fromkeys("ab", "Quality Flag")).to_csv(tmp_path / "older.csv", index=False)
    for each in (
        table.assign(TMAX_ATTRIBUTES=[f"L,{flag},W,0700" for flag in flags], TMIN_ATTRIBUTES="H,,S"),
        table.assign(TMAX_QFLAG=flags),
        pd.concat([long, long[:5].assign(ELEMENT="PRCP", DATA_VALUE=900)]).sample(frac=1, random_state=1),
        tmp_path / "older.csv",
    ):
        result = vitreus.degree_days(each)
        assert total(result) == pytest.approx(SUM)
        assert "3 temperatures" in message(result, "quality_flagged")


def test_another_agencys_flags_are_not_read_as_noaas():
    table = pd.DataFrame({"date": DAYS, "mean": MEAN / 10, "quality flag": ["G"] * 150 + ["B"]})
    result = vitreus.degree_days(table)
    assert total(result) == pytest.approx(SUM)
    assert "quality_flags_unread" in codes(result)


def test_tenths_are_inferred_or_offered_and_never_read_as_degrees():
    means = NOAA[["STATION", "DATE"]].assign(TAVG=MEAN)
    assert total(vitreus.degree_days(means)) == pytest.approx(SUM)
    mild = NOAA[:31].assign(TMAX=np.arange(70, 101), TMIN=np.arange(30, 61))
    for table in (means.drop(columns="STATION"), means[:31].assign(TAVG=np.arange(31) % 9), mild):
        with pytest.raises(vitreus.InputError, match="tenths"):
            vitreus.degree_days(table)
    winter = pd.DataFrame({"date": DAYS[:30], "mean": [-30, 12, -5] * 10})
    assert "tenths" in message(vitreus.degree_days(winter), "units_suspect")
