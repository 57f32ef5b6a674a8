"""The age of the estimates, spearing by site, outside waters, and the tables that test the safe quotas."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import WATERWAY, codes, message, value
from reports import report_text
from scipy.stats import norm

import vitreus
from vitreus.cli.program import run_command
from vitreus.core.notes import Note

ROUND = pd.DataFrame({"site": ["Round"], "year": 2020, "abundance": 10_000, "abundance_cv": 0.1})
CLOSED = pd.DataFrame({"site": ["Round"], "to_site": "Round", "rate": 1})
TWO = pd.DataFrame({"site": ["North", "South"], "year": 2011, "abundance": [10_000, 5000], "abundance_se": [1000, 500]})
MOVES = pd.DataFrame({"site": ["North", "South"], "North": [0.8, 0.2], "South": [0.2, 0.8]})
SURVEY_SD = np.sqrt(np.log(1.01))
QUICK = {"replicates": 4000}


def risk_in_round(harvest, change=0.0, estimate=10_000, limit=0.35):
    return norm.cdf(np.log(harvest / limit / estimate), -(SURVEY_SD**2) / 2, np.hypot(SURVEY_SD, change))


def true_risks(result, change=0.0, correlation=0.0):
    """For the two lakes, from the definition."""
    rng, estimates, moves = np.random.default_rng(3), TWO["abundance"].to_numpy(), MOVES[["North", "South"]].to_numpy()
    errors = rng.multivariate_normal([0, 0], [[1, correlation], [correlation, 1]], 400_000)
    true = estimates * np.exp(SURVEY_SD * errors - SURVEY_SD**2 / 2 + rng.normal(0, change, errors.shape))
    left = np.maximum(true - 0.1 * estimates, 1e-9)
    rates = result.summary["safe_quota"].to_numpy() / (left @ moves)
    return (1 - left / true * (1 - rates @ moves.T) > 0.35).mean(axis=0)


@pytest.mark.parametrize(("years", "change"), [(0, 0), (1, 0.465), (2, 0.534), (3, 0.589), (5, 0.669), (10, 0.783)])
def test_an_old_estimate_changes_about_its_median_as_wisconsins_lakes_do(years, change):
    result = vitreus.quota(ROUND, CLOSED, spearing=0.02, season=2020 + years)
    assert 0.021 < risk_in_round(200 + value(result, "safe_quota"), change) <= 0.025
    assert f"for the {2020 + years} season" in result.findings[0].text
    assert not result.warnings


def test_estimates_of_2011_give_quotas_for_2014_that_hold_their_risk():
    assumed = vitreus.quota(TWO, MOVES)
    assert "These quotas are for 2011" in message(assumed, "season_assumed")
    assert true_risks(assumed, change=0.2).min() > 0.15
    aged = vitreus.quota(TWO, MOVES, season=2014, change_sd=0.2 * 0.465 / 0.589)
    assert true_risks(aged, change=0.2) == pytest.approx([0.023] * 2, abs=0.002)
    assert true_risks(vitreus.quota(TWO, MOVES, season=2014), change=0.589).max() <= 0.025


def test_without_a_season_the_older_estimates_are_aged_to_the_newest():
    sites = TWO.assign(year=[2009, 2011])
    assumed, given = (vitreus.quota(sites, MOVES, season=season, **QUICK) for season in (None, 2011))
    pd.testing.assert_frame_equal(assumed.estimates, given.estimates)
    assert "up to 2 years old" in assumed.findings[0].text


@pytest.mark.parametrize("sites", [TWO.drop(columns="year"), TWO.assign(year=[None, 2011])])
def test_estimates_with_no_year_keep_their_numbers_and_say_so_first(sites):
    undated, current = (vitreus.quota(own, MOVES, season=2011, **QUICK) for own in (sites, TWO))
    pd.testing.assert_frame_equal(undated.estimates, current.estimates)
    assert [note.code for note in undated.warnings] == ["estimate_year_unknown"]
    assert "hold only for estimates made this season" in undated.findings[0].text.split(". ")[0]


def test_a_season_before_an_estimate_is_refused(tmp_path):
    TWO.assign(year=[2011, 2015]).to_csv(tmp_path / "sites.csv", index=False)
    with pytest.raises(vitreus.InputError, match=r"row 3, column 'year': .*South is of 2015, after .* later `season`"):
        vitreus.quota(tmp_path / "sites.csv", MOVES, season=2013)


def test_a_year_of_two_digits_is_refused():
    with pytest.raises(vitreus.InputError, match="Write it like 2013"):
        vitreus.quota(TWO.assign(year=11), MOVES, season=2013)


def test_an_abundance_result_brings_its_year():
    marks = pd.DataFrame(
        {"lake": ["North", "South"], "year": [2010, 2012], "marked": 900, "caught": 800, "recaptured": 70}
    )
    result = vitreus.quota(vitreus.abundance(marks, by=["lake", "year"]), MOVES, season=2013, spearing=0.02, **QUICK)
    assert "up to 3 years old" in result.findings[0].text
    kept = vitreus.abundance({"file": marks.assign(year=2012), "where": {"year": 2012}}, by="lake")
    assert "are 1 year old" in vitreus.quota(kept, MOVES, season=2013, **QUICK).findings[0].text


def test_later_seasons_and_better_knowledge_match_whole_runs():
    def total(sites=TWO, season=2012):
        return vitreus.quota(sites, MOVES, spearing=0.03, season=season).summary["safe_quota"].sum()

    result = vitreus.quota(TWO, MOVES, spearing=0.03, season=2011)
    assert result.later_seasons["year"].tolist() == [2011, 2012, 2013, 2014]
    assert result.later_seasons["safe_total"][0] == result.summary["safe_quota"].sum()
    assert result.later_seasons["safe_total"][[1, 3]].tolist() == pytest.approx([total(), total(season=2014)], rel=0.03)
    totals = result.uncertainty.fillna({"site": ""}).set_index(["knowledge", "site"])["safe_total"]
    assert totals["movement known", ""] == totals["as they are", ""]
    assert totals["abundance known", ""] == pytest.approx(0.32 * 15_000, rel=0.005)
    assert totals["this SE halved", "North"] == pytest.approx(total(TWO.assign(abundance_se=500), 2011), rel=0.005)


def test_the_stress_table_matches_each_risk_worked_out_apart():
    one = vitreus.quota(ROUND, CLOSED, season=2020)
    quota, [stress] = value(one, "safe_quota"), one.stress.to_dict("records")
    assert stress["estimates_high_risk"] == pytest.approx(risk_in_round(1000 + quota, estimate=1e4 / 1.1), abs=0.004)
    # A tenth of the unspeared fish go outside, where a quarter are caught.
    assert stress["outside_risk"] == pytest.approx(risk_in_round(975 + quota, limit=0.325), abs=0.004)
    two = vitreus.quota(TWO, MOVES, season=2011)
    assert two.stress["correlated_risk"].tolist() == pytest.approx(true_risks(two, correlation=0.5), abs=0.002)


def test_fish_caught_outside_count_against_their_population():
    moves = pd.DataFrame({"site": "Round", "to_site": ["Round", "outside"], "rate": [0.7, 0.3]})
    exact = ROUND.drop(columns="abundance_cv")
    given = vitreus.quota(exact, moves, outside_exploitation=0.15, **QUICK)
    assert value(given, "safe_quota") == pytest.approx(3500 - 1000 - 9000 * 0.3 * 0.15)
    assert value(given, "summer_abundance") == pytest.approx(6300)
    assumed = vitreus.quota(exact, moves, **QUICK)
    assert value(assumed, "safe_quota") == pytest.approx(3500 - 1000 - 9000 * 0.3 * 0.25)
    assert "outside_exploitation_assumed" in codes(assumed) - codes(given)
    assert "no_fish_outside" in codes(vitreus.quota(ROUND, CLOSED, outside_exploitation=0.15, **QUICK))
    with pytest.raises(vitreus.InputError, match=r"rows 0 and 1.*every fish from Round summers outside"):
        vitreus.quota(ROUND, moves.assign(rate=[0, 1]))


def test_a_lake_that_is_called_outside_is_still_a_lake():
    sites, moves = (
        TWO.replace("South", "Outside"),
        MOVES.replace("South", "Outside").rename(columns={"South": "Outside"}),
    )
    assert value(vitreus.quota(sites, moves, **QUICK), "summer_abundance", site="Outside") == pytest.approx(5400)


def test_spearing_by_site_is_the_same_as_rates_or_fish_and_typed_or_in_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "declared.csv").write_text('Lake,Declared,Speared\nsouth,"1,000",0\nNorth,500,0\n')
    (tmp_path / "rates.csv").write_text("site,Spearing (%)\nNorth,5\nSouth,20\n")
    TWO.to_csv("sites.csv", index=False)
    MOVES.to_csv("moves.csv", index=False)
    (tmp_path / "study.toml").write_text(
        '[quota]\nsites = "sites.csv"\nmovement = "moves.csv"\nspearing = "declared.csv"\nreplicates = 4000\n'
    )
    forms = [{"North": 0.05, "South": 0.2}, {"North": 500, "South": 1000}, "rates.csv", pd.read_csv("rates.csv")]
    results = [vitreus.quota(TWO, MOVES, spearing=form, **QUICK) for form in forms]
    results.append(vitreus.run("study.toml", "study")["quota"])
    for typed in ("declared.csv", "North=500,South=1000"):
        assert (
            run_command(["quota", "--spearing", typed, "sites.csv", "moves.csv", "--replicates", "4000", "--out", "a"])
            == 0
        )
        results.append(vitreus.load("a"))
    assert results[0].summary["spearing_quota"].tolist() == [500, 1000]
    assert value(results[0], "summer_abundance", site="North") == pytest.approx(9500 * 0.8 + 4000 * 0.2)
    for other in results[1:]:
        pd.testing.assert_frame_equal(other.summary, results[0].summary)
    assert (
        run_command(
            ["harvest", "sites.csv", "moves.csv", "--angling", "0", "--mixing", "false", "--spearing", "rates.csv"]
        )
        == 0
    )


@pytest.mark.parametrize(
    ("spearing", "wanted"),
    [
        (10, "such as 0.1 for 10%"),
        ({"North": 0.1, "South": 200}, "every site a share below 1"),
        ({"North": 0.1}, "no value for South"),
        ({"North": 0.1, "Suth": 0.1}, "Did you mean 'South'"),
        ({"North": 100, "South": 2000}, r"reaches limit = 0.35 at South \(40%\)"),
        ({"North": 100, "South": 6000}, "takes every spawner at South"),
        (pd.DataFrame({"site": ["North", "South"], "spearing": [0.1, 200]}), "row 0.*are mixed"),
        (pd.DataFrame({"site": ["North", "South"], "rate": [10, 5]}), r"put \(%\) in the header"),
    ],
)
def test_impossible_spearing_is_refused(spearing, wanted):
    with pytest.raises(vitreus.InputError, match=wanted):
        vitreus.quota(TWO, MOVES, spearing=spearing)


def test_percents_that_would_pass_for_fish_get_a_warning():
    assert "spearing_as_fish" in codes(vitreus.quota(TWO, MOVES, spearing={"North": 10, "South": 5}, **QUICK))


def test_a_quota_loaded_onto_a_small_water_of_visitors_gets_a_warning():
    sites = pd.DataFrame({"site": ["Lake", "Pond"], "abundance": [10_000, 100], "abundance_se": [2500, 5]})
    moves = pd.DataFrame({"site": ["Lake", "Pond"], "Lake": [0.98, 0], "Pond": [0.02, 1]})
    assert "The quota at Pond takes" in message(vitreus.quota(sites, moves, **QUICK), "quota_rests_on_visitors")
    assert "quota_rests_on_visitors" not in codes(vitreus.quota(sites, moves, min_share=1, **QUICK))


@pytest.mark.parametrize("angling", [0.25, 0.05])
def test_after_a_poor_fit_no_sentence_calls_a_quota_safe_without_saying_so(waterway_fit, angling):
    poor = replace(waterway_fit, remarks=(Note("poor_fit", "The returns scatter."),))
    result = vitreus.quota(WATERWAY / "sites.csv", poor, season=2011, angling=angling, **QUICK)
    sentences = [own for finding in result.findings for own in re.split(r"(?<=\.) ", finding.text)]
    vouching = [own for own in sentences if re.search("safe|would fix|stays under|is enough", own)]
    assert len(vouching) >= 4
    assert [own for own in vouching if "fits the tags poorly" not in own] == []


def test_the_report_rounds_quotas_down():
    result = vitreus.quota(ROUND.assign(abundance=10_009), CLOSED, season=2020, **QUICK)
    assert value(result, "spearing_quota") == pytest.approx(1000.9)
    assert re.search(rf"Round \| 1,000 \| 2,252 \| \S+ \| {int(value(result, 'safe_quota')):,} \|", report_text(result))
