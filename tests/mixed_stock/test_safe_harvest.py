import re

import numpy as np
import pandas as pd
import pytest
from helpers import EXAMPLES, codes, message, python, row, value
from reports import report_text
from scipy import stats

import vitreus
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import pick
from vitreus.core.workers.blas import one_blas_thread
from vitreus.mixed_stock.safe_harvest import model
from vitreus.mixed_stock.safe_harvest.inputs.region import Region, read_region

TREATY = EXAMPLES / "treaty-lakes"
WISCONSIN = {"lake_sd": 0.697, "year_sd": 0.575, "persistence": 0.88, "transient_sd": 0.261}
OTHER = {"lake_sd": 0.4, "year_sd": 0.9, "persistence": 0.6, "transient_sd": 0.4}


def region(rng, lakes, years=12, chance=0.25, *, lake_sd, year_sd, persistence, transient_sd):
    """Simulated estimates up to 2020, the lakes, and their true adults in 2021."""
    area, slow = rng.lognormal(5, 1, lakes), [rng.normal(0, year_sd, lakes)]
    for _ in range(years):
        slow.append(persistence * slow[-1] + rng.normal(0, year_sd * np.sqrt(1 - persistence**2), lakes))
    logs = 2 + 0.9 * np.log(area) + rng.normal(0, lake_sd, lakes) - 0.02 * np.arange(years + 1)[:, None]
    logs += slow + rng.normal(0, transient_sd, logs.shape)
    surveyed = rng.random((years, lakes)) < chance
    surveyed[0, 0] = True
    (year, lake), names = np.nonzero(surveyed), np.array([f"Lake {number}" for number in range(lakes)])
    cv = rng.uniform(0.05, 0.3, len(year))
    adults = np.exp(rng.normal(logs[year, lake], np.sqrt(np.log1p(cv**2))))
    estimates = pd.DataFrame(
        {"site": names[lake], "year": 2021 - years + year, "abundance": adults, "abundance_cv": cv}
    )
    return estimates, pd.DataFrame({"site": names, "area_ha": area}), np.exp(logs[-1])


@pytest.fixture(scope="module")
def small():
    return region(np.random.default_rng(1), 8, **WISCONSIN)[:2]


@pytest.fixture(scope="module")
def treaty(tmp_path_factory):
    return vitreus.run(TREATY / "study.toml", tmp_path_factory.mktemp("treaty"))


def test_the_likelihood_and_forecast_are_those_of_one_large_normal(small):
    checked = read_region(small[0], small[1], [], 2020, True, Notes())
    surveys = checked.surveys()
    surveys = model.Surveys(
        surveys.where, surveys.log_estimate, surveys.error_variance, surveys.prior_mean, np.array([5, 0.2, 0.03])
    )
    wanted = checked.lake_years(checked.lakes.index, checked.lakes["lake_class"], 2020)
    lake, year, design = (np.concatenate(pair) for pair in zip(surveys.where, wanted, strict=True))
    seen, lag, gaps = len(surveys.log_estimate), np.abs(year[:, None] - year), []
    assert (surveys.where.year == 2020).any()
    for values in (WISCONSIN, OTHER):
        within = values["lake_sd"] ** 2 + values["year_sd"] ** 2 * values["persistence"] ** lag
        whole = (lake[:, None] == lake) * (within + values["transient_sd"] ** 2 * (lag == 0))
        whole, mean = whole + (design * surveys.prior_sd**2) @ design.T, design @ surveys.prior_mean
        observed = whole[:seen, :seen] + np.diag(surveys.error_variance)
        gain = np.linalg.solve(observed, whole[:seen, seen:]).T

        def given(point):
            return model.Conditional(surveys, list(surveys.batches()), model.Variation.of_unbounded(point))

        point = model.Variation(**values).unbounded()
        found = given(point).forecast(wanted)
        np.testing.assert_allclose(found[0], mean[seen:] + gain @ (surveys.log_estimate - mean[:seen]))
        np.testing.assert_allclose(found[1], (whole[seen:, seen:] - gain @ whole[:seen, seen:]).diagonal())
        gaps.append(
            given(point).deviance + 2 * stats.multivariate_normal.logpdf(surveys.log_estimate, mean[:seen], observed)
        )
        slopes = [(given(point + step).deviance - given(point - step).deviance) / 2e-5 for step in 1e-5 * np.eye(4)]
        np.testing.assert_allclose(given(point).gradient(), slopes, atol=1e-6)
    assert gaps[0] == pytest.approx(gaps[1])


def test_many_lakes_outweigh_wisconsin_and_the_promise_is_kept():
    estimates, lakes, true = region(np.random.default_rng(2), 3000, years=8, **OTHER)
    result = vitreus.safe_harvest(estimates, lakes, backtest_from=2019)
    for name, truth in (OTHER | {"area_slope": 0.9, "trend": -0.02}).items():
        assert abs(value(result, name) - truth) < 3 * row(result, name)["se"], name
    assert value(result, "year_sd") == pytest.approx(0.9, abs=0.08)
    forecasts, harvests = pick(result.estimates, "abundance"), pick(result.estimates, "safe_harvest")["estimate"]
    assert (harvests / true > 0.35).mean() == pytest.approx(0.025, abs=0.008)
    assert ((forecasts["lower"] < true) & (true < forecasts["upper"])).mean() == pytest.approx(0.95, abs=0.012)
    assert result.backtest.set_index("since_estimate")["share_over"]["all"] == pytest.approx(0.027, abs=0.012)
    assert not result.warnings


def test_five_lakes_of_any_plausible_kind_keep_the_promise_by_borrowing():
    rng, over = np.random.default_rng(3), []
    for _ in range(300):
        kind = model.Variation.of_unbounded(rng.normal(model.WISCONSIN.unbounded(), model.VARIATION_PRIOR_SD))
        estimates, lakes, true = region(rng, 5, chance=0.15, **kind._asdict())
        # The reader is passed by, for speed.
        names = lakes.set_index("site").assign(lake_class="", wanted=True)
        rows = estimates.rename(columns={"abundance_cv": "cv"}).assign(lake_class="").sort_values(["site", "year"])
        checked = Region(names, rows, "", 2021, trend=True)
        with one_blas_thread():
            fit = model.fit(checked.surveys())
        mean, sd = fit.forecast(checked.lake_years(names.index, names["lake_class"], 2021))
        over.append(np.log(true) < mean - 1.96 * sd)
    assert np.mean(over) == pytest.approx(0.025, abs=0.012)


def test_few_lakes_say_how_much_was_borrowed_and_that_there_was_no_back_test(small):
    assert [note.code for note in vitreus.safe_harvest(*small).warnings] == ["no_backtest"]
    result = vitreus.safe_harvest(small[0][:8], small[1])
    assert [note.code for note in result.warnings] == ["borrowed_from_wisconsin"]
    assert "too few estimates for a back-test" in result.findings[0].text
    assert result.backtest["forecasts"].sum() == 0
    assert result.borrowed["share_borrowed"].between(0.1, 1).all()
    assert "gross failure" in vitreus.safe_harvest(*small, backtest_from=2015).findings[0].text


def test_one_estimate_is_forecast_from_wisconsins_rate_of_change_with_a_warning(tmp_path):
    (tmp_path / "one.csv").write_text("lake,year,PE,CV,Area (acres)\nRound,2020,10000,0.1,2000\n")
    result = vitreus.safe_harvest(tmp_path / "one.csv", trend=False)
    assert "one estimate (row 2: Round)" in message(result, "borrowed_from_wisconsin")
    # Known SDs would give 3,500 × exp(−1.96 × 0.476). Their uncertainty lowers it.
    assert 800 < value(result, "safe_harvest") < 1377
    same_year = vitreus.safe_harvest(tmp_path / "one.csv", season=2020)
    assert value(same_year, "safe_harvest") == pytest.approx(3500 * np.exp(-1.96 * np.sqrt(np.log(1.01))), rel=1e-3)
    assert all(figure.png for figure in result.figures.values())


def test_the_back_test_uses_earlier_years_only_and_warns_of_a_collapse():
    estimates, lakes, _ = region(np.random.default_rng(4), 150, **WISCONSIN)
    sound = vitreus.safe_harvest(estimates, lakes)
    first = sound.backtest_forecasts["year"].min()
    assert (estimates["year"] < first - 1).sum() < 100 <= (estimates["year"] < first).sum()
    assert (
        sound.backtest["forecasts"].tolist()[-1]
        == sound.backtest["forecasts"][:-1].sum()
        == (estimates["year"] >= first).sum()
    )
    assert "backtest_missed" not in codes(sound)

    earlier = vitreus.safe_harvest(estimates[estimates["year"] < 2020], lakes, backtest_from=2019)
    last = sound.backtest_forecasts.query("year == 2020").set_index("site")["bound"]
    np.testing.assert_allclose(
        0.35 * last, pick(earlier.estimates, "safe_harvest").set_index("site")["estimate"][last.index], rtol=1e-4
    )

    collapsed = estimates.assign(abundance=estimates["abundance"] / np.where(estimates["year"] == 2020, 6, 1))
    missed = vitreus.safe_harvest(collapsed, lakes)
    assert "backtest_missed" in codes(missed)
    assert "less safe than they say" in missed.findings[0].text


def test_the_example_recovers_its_classes_and_leads_with_its_back_test(treaty):
    result = treaty["safe_harvest"]
    assert result.findings[0].text.startswith("In a back-test")
    assert list(result.figures) == ["backtest", "histories", "safe_share"]
    for name, density in (("natural", 6), ("stocked", 3)):
        found = row(result, "typical_density", lake_class=name)
        assert found["lower"] < density < found["upper"]
    assert result.summary["years_since_estimate"].isna().sum() > 20
    assert (np.diff(result.safe_share["safe_share"]) < 0).all()
    assert not result.warnings + treaty["chain"].warnings


def test_a_forecast_feeds_quota_whole_and_is_never_aged_again(treaty):
    forecast, site = treaty["safe_harvest"], "Upper Chain"
    closed, sites = pd.DataFrame({"site": [site], "to_site": site, "rate": 1}), pd.DataFrame({"site": [site.upper()]})
    result = vitreus.quota(forecast, closed, spearing=0)
    assert 0.96 < value(result, "safe_quota") / value(forecast, "safe_harvest", site=site) <= 1
    later = forecast.later_seasons.query("site == @site")["safe_harvest"]
    np.testing.assert_allclose(result.later_seasons["safe_total"][1:], later, rtol=0.05)
    assert not result.warnings
    beside = vitreus.quota(sites.assign(year=2001), closed, abundance=forecast, spearing=0, season=2026)
    assert value(beside, "safe_quota") == value(result, "safe_quota")
    assert "limit_differs" in codes(vitreus.quota(forecast, closed, spearing=0, limit=0.4, replicates=4000))
    with pytest.raises(vitreus.InputError, match="Give that result as `abundance`"):
        vitreus.harvest(forecast, closed)
    with pytest.raises(vitreus.InputError, match="forecasts 2026"):
        vitreus.quota(forecast, closed, season=2027)

    start = row(vitreus.harvest(forecast, closed, angling=0.2, mixing=False, years=1, replicates=20_000), "abundance")
    wanted = row(forecast, "abundance", site=site)
    assert start[["estimate", "lower", "upper"]].tolist() == pytest.approx(
        wanted[["estimate", "lower", "upper"]].tolist(), rel=0.03
    )


def test_an_abundance_result_by_site_and_year_is_a_table_of_estimates(tmp_path):
    (tmp_path / "marks.csv").write_text(
        "lake,year,marked,caught,recaptured\nA,2018,500,400,50\nA,2020,450,400,60\nB,2019,200,150,30\n"
    )
    (tmp_path / "lakes.csv").write_text("lake,area_ha\na,700\nb,200\nC,300\n")
    (tmp_path / "study.toml").write_text(
        '[abundance]\nsamples = "marks.csv"\nby = ["lake", "year"]\n'
        '[safe_harvest]\nestimates = { from = "abundance" }\nlakes = "lakes.csv"\n'
    )
    results = vitreus.run(tmp_path / "study.toml", tmp_path / "out")
    found = results["abundance"].estimates
    log_sd = np.log(found["upper"] / found["lower"]) / (2 * stats.norm.ppf(0.975))
    typed = found[["lake", "year"]].assign(abundance=found["estimate"], cv=np.sqrt(np.expm1(log_sd**2)))
    pd.testing.assert_frame_equal(
        results["safe_harvest"].estimates, vitreus.safe_harvest(typed, tmp_path / "lakes.csv").estimates
    )
    with pytest.raises(vitreus.InputError, match="In the abundance result, there is no area for A and B"):
        vitreus.safe_harvest(results["abundance"])


def test_shuffled_rows_change_nothing(small):
    shuffled = vitreus.safe_harvest(*(table.sample(frac=1, random_state=1) for table in small))
    pd.testing.assert_frame_equal(shuffled.estimates, vitreus.safe_harvest(*small).estimates, check_exact=True)


def test_every_fault_of_a_file_as_kept_is_named_with_its_rows(tmp_path):
    (tmp_path / "raw.csv").write_text(
        "waterbody,WBIC,surveyYear,populationEstimate,CV,Area (acres),notes\n"
        "Bass,1,2001,900,0.12,200,\n"
        "Bass,2,2003,400,0.2,200,\n"
        "Long,3,2001,800,14.2,300,\n"
        "Long,3,2002,700,0,300,\n"
        "Long,3,2004,0,0,300,\n"
        "Pine,4,2001,500,0.1,100,not rejected\n"
        "Pine,4,2001,550,0.1,100,\n"
        "Pine,4,2005,90,0.5,100,PE REJECTED BY TWG\n"
        "Mud,5,2005,90,0.5,,\n"
    )
    with pytest.raises(vitreus.InputError) as raised:
        vitreus.safe_harvest(tmp_path / "raw.csv")
    wanted = [
        ("rows 2 and 3", '"columns": {"site": "WBIC"}'),
        ("row 4", "looks like a percent, where other rows have fractions"),
        ("row 5", "the error is 0"),
        ("row 6", "the estimate is 0"),
        ("rows 7 and 8", "more than one estimate in the year"),
        ("row 9", "marked as rejected"),
        ("row 10", "no area for Mud"),
    ]
    for line, (rows, cause) in zip(str(raised.value).splitlines(), wanted, strict=True):
        assert line.startswith(f"raw.csv, {rows},")
        assert cause in line


@pytest.mark.parametrize(
    ("estimates", "lakes", "options", "wanted"),
    [
        ({}, {}, {"season": 2015}, r"rows .* after the season \(2015\).*\{.max.: 2014"),
        ({}, {"area_ha": [None, *[100] * 7]}, {}, "row 0, column 'area_ha': there is no area for Lake 0"),
        ({"area_ha": 1e6}, {}, {}, "more than one area"),
        ({"abundance_cv": 12}, {}, {}, r"put \(%\) in the header"),
        ({}, {"site": ["Lake 0", *(f"Lake {n}" for n in range(7))]}, {}, "rows 0 and 1.*listed more than once"),
        ({"accepted": "N"}, {}, {}, "column 'accepted': the survey is marked as rejected"),
        ({"Survey Notes": "not accepted"}, {}, {}, "marked as rejected"),
        ({"species": lambda rows: np.where(rows.index < 2, "MUE", "WAE")}, {}, {}, "rows 0 and 1.*several species"),
        ({"WBIC": lambda rows: rows["site"]}, {"WBIC": "999"}, {}, "has another code"),
        ({}, {}, {"terms": "stocking"}, "not a column"),
        ({"kind": "wild"}, {"kind": ["stocked", *["Wild"] * 7]}, {"terms": "kind"}, "no lake of the class 'stocked'"),
        ({}, {}, {"backtest_from": 2030}, "leaves no survey to forecast"),
        ({}, {}, {"show": "Lake 33"}, "Did you mean 'Lake 3'"),
    ],
)
def test_bad_input_is_refused(small, estimates, lakes, options, wanted):
    with pytest.raises(vitreus.InputError, match=wanted):
        vitreus.safe_harvest(small[0].assign(**estimates), small[1].assign(**lakes), **options)


def test_forecasts_far_from_the_surveys_and_names_spelt_two_ways_get_warnings(small):
    estimates = small[0].merge(small[1]).replace("Lake 0", "Big Arbor Vitae")
    result = vitreus.safe_harvest(
        estimates, pd.DataFrame({"site": ["Big Arbor Vita", "Lake 1"], "area_ha": [1e6, None]}), season=2030
    )
    assert "'Big Arbor Vita' and 'Big Arbor Vitae'" in message(result, "labels_alike")
    assert "10 years before the season" in message(result, "extrapolated")
    assert "The area of Big Arbor Vita is far outside" in message(result, "extrapolated")
    assert result.summary["site"].tolist() == ["Big Arbor Vita", "Lake 1"]


@pytest.mark.parametrize(("name", "other"), [("Long", "Long Lake"), ("Long", "Long."), ("01000200", "1000200")])
def test_one_lake_under_two_names_gets_a_warning(small, name, other):
    estimates = small[0].merge(small[1]).replace("Lake 0", name)
    estimates.loc[0, "site"] = other
    assert f"'{name}' and '{other}'" in message(vitreus.safe_harvest(estimates), "labels_alike")


@pytest.mark.parametrize("lakes", [6, 200])
def test_an_estimate_with_two_zeros_too_many_is_named(lakes):
    estimates, areas, _ = region(np.random.default_rng(5), lakes, **WISCONSIN)
    assert "outlying_estimates" not in codes(vitreus.safe_harvest(estimates, areas, backtest_from=2020))
    last = estimates.index[estimates["site"].duplicated()][-1]
    estimates.loc[last, "abundance"] *= 100
    assert str(last) in message(vitreus.safe_harvest(estimates, areas, backtest_from=2020), "outlying_estimates")


def test_a_mistyped_year_and_errors_that_disagree_get_warnings(small):
    estimates = small[0].assign(abundance_se=small[0]["abundance"] * small[0]["abundance_cv"])
    assert not {"year_apart", "errors_disagree"} & codes(vitreus.safe_harvest(estimates, small[1]))
    estimates.loc[3, ["year", "abundance_cv"]] = 2042, 1.5
    result = vitreus.safe_harvest(estimates, small[1])
    assert "row 3" in message(result, "year_apart")
    assert "row 3" in message(result, "errors_disagree")


def test_a_column_of_acres_is_read_as_acres(small):
    acres = pd.DataFrame({"site": small[1]["site"], "Acres": small[1]["area_ha"] / 0.40468564224})
    wanted = value(vitreus.safe_harvest(*small), "typical_density")
    assert value(vitreus.safe_harvest(small[0], acres), "typical_density") == pytest.approx(wanted)


def test_it_never_loads_jax():
    tables = f"{str(TREATY / 'simulated-estimates.csv')!r}, {str(TREATY / 'simulated-lakes.csv')!r}"
    done = python(
        f"import sys, vitreus; vitreus.safe_harvest({tables}, backtest_from=2025); print('jax' in sys.modules)"
    )
    assert done.stdout == "False\n", done.stderr


def test_the_report_lists_every_lake_with_its_exact_harvest_and_a_rounded_forecast(treaty):
    text = report_text(result := treaty["safe_harvest"])
    cells = {line.split(" | ")[0]: line.split(" | ")[-2:] for line in text.splitlines()}
    for lake in result.summary.itertuples():
        assert cells[lake.site] == [f"{float(f'{lake.abundance:.3g}'):,.0f}", f"{lake.safe_harvest:,}"]


def test_us_units_give_areas_in_acres_and_densities_per_acre(small):
    lakes = small[1].assign(area_ha=100.0)
    lakes.loc[len(lakes)] = {"site": "Sea", "area_ha": 50_000.0}
    result = vitreus.safe_harvest(small[0].drop(columns="area_ha", errors="ignore"), lakes, units="us")
    text, density = report_text(result), value(result, "typical_density") / 2.47105
    assert "(247 to 247 acres)" in message(result, "extrapolated")
    assert "median lake of 247 acres" in text
    for pattern in (r"247 acres, adults number ([\d.]+) per acre", r"Adults \(per acre\) \| ([\d.]+)"):
        assert float(re.search(pattern, text)[1]) == pytest.approx(density, rel=0.05)
    assert not re.search(r"\bha\b|hectare", text)
