"""The simulated run of the example, whose peak is at 170 degree days with an SD of 38."""

import re
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from helpers import EXAMPLES, codes, message, row, value
from reports import report_text
from scipy import stats

import vitreus
from vitreus.inference.kernel import kernel_of
from vitreus.spawning.phenology import model
from vitreus.spawning.phenology.model import events
from vitreus.spawning.phenology.results import run
from vitreus.spawning.phenology.results.first_fish import Visits, coming_year

COUNTS = pd.read_csv(EXAMPLES / "spawning-survey/simulated-counts.csv")
WEATHER = pd.read_csv(EXAMPLES / "spawning-survey/simulated-weather.csv")
QUICK = {"predictor": "degree_days", "cross_validate": False, "draws": 500}
SMALL = COUNTS[(COUNTS["site"] == "Mill Creek") & (COUNTS["date"] < "2020")]


def true_days(year):
    own = WEATHER[WEATHER["DATE"].str.startswith(str(year))]
    warmth = (((own["TMAX"] + own["TMIN"]) / 2 - 32) / 1.8).clip(lower=0).cumsum().to_numpy()
    running = np.flatnonzero(45 * np.exp(-(((warmth - 170) / 38) ** 2) / 2) >= 1) + 1
    return {"start_day": running[0], "peak_day": np.abs(warmth - 170).argmin() + 1, "end_day": running[-1]}


def test_the_curve_and_the_dates_are_recovered_with_one_compiled_model():
    before = kernel_of.cache_info().misses
    result = vitreus.phenology(COUNTS, WEATHER, latitude=42.8, forecast_year=2024, draws=600, units="us")
    assert kernel_of.cache_info().misses - before <= 1
    assert (
        result.models["predictor"][0] == result.models["predictor"][result.models["elpd_loo"].argmax()] == "degree_days"
    )
    assert len(result.models) == result.all_estimates["predictor"].nunique() == 4
    truth = {"peak": 170, "dispersion": 2, "quadratic": -((result.draws.attrs["scale"] / 38) ** 2) / 2}
    for name, true in truth.items():
        assert row(result, name)["lower"] < true < row(result, name)["upper"]
    assert {name: value(result, name) for name in true_days(2024)} == pytest.approx(true_days(2024), abs=1)
    assert list(result.left_out_years["peak_day"]) == pytest.approx(
        [true_days(year)["peak_day"] for year in range(2019, 2025)], abs=1
    )
    assert value(result, "peak_error") == result.left_out_years["peak_error"].abs().mean()
    assert result.findings[0].text.startswith("In 2024, expect the first fish between")
    past, first = result.left_out_years, row(result, "first_fish_day")
    seen = pd.to_datetime(COUNTS.query("count > 0")["date"]).dt.day_of_year.groupby(COUNTS["date"].str[:4]).min()
    assert list(past["first_fish"]) == list(seen)
    assert past["first_fish"].between(past["first_fish_lower"], past["first_fish_upper"]).sum() >= 5
    assert first["lower"] <= seen["2024"] <= first["upper"]
    assert "years_differ" not in codes(result)
    assert all(figure.png for figure in result.figures.values())
    text = report_text(result)
    assert f"degree days reach {1.8 * value(result, 'peak'):.0f} °F days" in text
    assert not re.search("°C|[a-z]_[a-z]", text)


def test_the_first_fish_does_not_wait_for_the_threshold():
    high = vitreus.phenology(COUNTS, WEATHER, forecast_year=2024, threshold=20, **QUICK | {"draws": 100, "warmup": 150})
    assert row(high, "first_fish_day")["lower"] <= 86 <= row(high, "first_fish_day")["upper"]  # It came on 26 March.
    assert row(high, "first_fish_day")["upper"] < row(high, "start_day")["lower"]
    assert "every 2 days from" in high.findings[0].text
    assert "the expected count reaches 20 " in high.findings[0].text


def test_the_first_fish_is_that_of_simulated_counts_and_widens_with_past_misses():
    rng, days, gaps, count = np.random.default_rng(1), np.arange(60, 120), np.array([0, -0.5, -2]), 6000
    curve = np.log(30) - ((days - 100) / 8) ** 2 / 2
    coming = model.Forecast(
        2024, 0, days, *(np.tile(curve, (count, 1)), {}, np.tile(gaps, (count, 1))), np.full(count, 0.4)
    )
    fish = rng.negative_binomial(0.4, 0.4 / (0.4 + np.exp(curve[:, None] + gaps)), (count, 60, 3)).any(axis=2)
    visited = (days >= 72) & ((days + np.arange(count)[:, None]) % 3 == 0)
    wanted, found = days[(fish & visited).argmax(axis=1)], coming_year(coming, Visits(72, 3), None, 1)
    assert [found.mean(), found.std()] == pytest.approx([wanted.mean(), wanted.std()], abs=0.2)
    past = pd.DataFrame({"first_fish_day": 90, "first_fish": [85, 95] * 20, "first_fish_sd": 4})
    assert coming_year(coming, Visits(72, 3), past, 1).std() == pytest.approx(np.hypot(wanted.std(), 3), abs=0.3)


def test_a_fit_gives_its_peak_and_forecasts_the_busiest_site_that_was_counted_in_every_weather():
    draws = {
        "intercept": [[[1.0, 2, 9]] * 2],
        "linear": [[1.0] * 2],
        "quadratic": [[-0.5] * 2],
        "dispersion": [[2.0] * 2],
    }
    data = model.Data(np.ones(3), np.zeros(3), np.eye(3), np.array([1.0, 1, 0]))
    fit = model.Fit("degree_days", 100, 10, data, SimpleNamespace(draws={k: np.array(v) for k, v in draws.items()}))
    assert list(fit.peaks) == [110, 110]
    paths = np.arange(1.0, 367) - [[0], [5]]
    found = model.forecast(fit, paths, np.array([100, 120]), np.e, 2024, 0).events
    # ln λ = 2.5 − (x − 1)²/2 is 1 at 17.3 either side of the peak.
    assert {name: list(own) for name, own in found.items()} == {
        "start_day": [93, 98],
        "peak_day": [110, 115],
        "end_day": [127, 132],
    }
    # Day length comes round again in summer, and the run does not.
    light = np.maximum(120 - np.abs(np.arange(1.0, 367) - 172), 0)[None]
    late = model.forecast(replace(fit, predictor="photoperiod", centre=80), light, np.array([130, 150]), np.e, 2024, 0)
    assert list(late.events["end_day"]) == [159, 159]


@pytest.fixture
def _sampled_once(monkeypatch):
    """The same data and seed give the same draws, so a fit whose data match to the last bit is not made again."""
    sample, fits = run.sample, {}

    def once(run_model, data, sampling, *, label):
        key = (sampling, *(each.tobytes() for each in data))
        if key not in fits:
            fits[key] = sample(run_model, data, sampling, label=label)
        return fits[key]

    monkeypatch.setattr(run, "sample", once)


@pytest.mark.usefixtures("_sampled_once")
def test_a_record_that_stops_early_widens_the_interval():
    found = [
        vitreus.phenology(COUNTS, WEATHER[WEATHER["DATE"] < end], forecast_year=2024, **QUICK)
        for end in ("2024-06", "2024-05-15")
    ]
    assert row(found[0], "start_day").equals(row(found[1], "start_day"))
    # The counts are those of other years, moved so that the model keeps its shape.
    counts = COUNTS.assign(date=COUNTS["date"].str.replace("2024-", "2012-"))
    whole, early = (
        row(vitreus.phenology(counts, WEATHER[WEATHER["DATE"] < end], forecast_year=2024, **QUICK), "peak_day")
        for end in ("2024-06", "2024-03")
    )
    assert early["upper"] - early["lower"] > 3 * (whole["upper"] - whole["lower"])
    assert early["lower"] <= true_days(2024)["peak_day"] <= early["upper"]


def test_the_likelihood_and_the_integrated_prior_match_scipy():
    import jax

    data = model.Data(np.array([0.0, 3, 12]), np.array([-1.0, 0, 2]), np.eye(3), np.array([1.0, 1, 0]))

    def difference(intercept, variance, size):
        shares = np.array([variance / 100, size / 50])
        free = {"intercept": np.array(intercept), "linear": 0.5, "quadratic": -0.2}
        free["site_variance"], free["dispersion"] = np.log(shares / (1 - shares))
        mean = np.exp(intercept + 0.5 * data.x - 0.2 * data.x**2)
        expected = stats.nbinom.logpmf(data.fish, size, size / (size + mean)) @ data.used
        expected += stats.multivariate_normal.logpdf(intercept, cov=variance * np.eye(3) + 100)
        expected += np.log(shares * (1 - shares)).sum()  # Uniform priors, on the logit scale.
        with jax.enable_x64(True):
            return float(model.RunModel().log_density(jax.tree.map(jax.numpy.asarray, free), data)) - expected

    assert difference([1.0, 2, 0], 0.7, 2.0) == pytest.approx(difference([-3.0, 1, 4], 30.0, 0.4), abs=1e-4)


def test_events_that_are_beyond_the_days_or_never_come():
    curves = np.array([[-1, 1, 2, 1, -1], [1, 2, 1, -1, -1], [-1, 1, 2, np.nan, np.nan], [-3, -2, -1, -2, -3]])
    found = events(curves, np.arange(10, 15), 1)
    np.testing.assert_array_equal(
        np.transpose(list(found.values())), [[11, 12, 13], [-np.inf, 11, 12], [11, np.inf, np.inf], [np.nan] * 3]
    )


def test_one_stream_one_year_no_zeros_and_no_peak():
    rising = SMALL.assign(count=np.round(np.exp(np.linspace(-1, 2, len(SMALL)) ** 2)), flow=np.arange(len(SMALL)))
    result = vitreus.phenology(rising, forecast_year=2020, **QUICK | {"predictor": ["day_of_year", "flow"]})
    assert {"one_site", "one_year", "no_zero_counts", "no_peak"} <= codes(result)
    assert np.isnan([value(result, name) for name in ("peak", "start_day")]).all()
    assert "cannot be told" in result.findings[0].text
    assert all(figure.png for figure in result.figures.values())


def test_a_year_with_no_weather_is_left_out_and_rows_may_be_fish():
    both = pd.concat([SMALL, SMALL.assign(date=SMALL["date"].str.replace("2019", "1999"))])
    result, alone = (vitreus.phenology(table, WEATHER, **QUICK) for table in (both[::-1], SMALL))
    assert "26 counts in 1999" in message(result, "no_weather")
    pd.testing.assert_frame_equal(result.estimates, alone.estimates)
    fish = SMALL.loc[SMALL.index.repeat(SMALL["count"].clip(lower=1))].drop(columns="count")
    counted = vitreus.phenology(SMALL.assign(count=SMALL["count"].clip(lower=1)), WEATHER, **QUICK)
    pd.testing.assert_frame_equal(vitreus.phenology(fish, WEATHER, **QUICK).estimates, counted.estimates)


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        (COUNTS, {"predictor": "photoperiod"}, "needs `latitude`"),
        (COUNTS, {"predictor": "flow"}, "no column 'flow'"),
        (COUNTS, {"temperatures": WEATHER[:100]}, "fall outside the temperature record"),
        (COUNTS.assign(count=0), {}, "three with fish"),
        (COUNTS.rename(columns={"count": "seen"}), {}, "no column of counts"),
        (COUNTS.assign(flow=range(len(COUNTS))), {"predictor": "flow", "forecast_year": 2025}, "known ahead"),
    ],
)
def test_bad_input(table, options, words):
    with pytest.raises(vitreus.InputError, match=words):
        vitreus.phenology(table, **options)
