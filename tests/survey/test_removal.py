"""Removal estimates: against published examples, brute force and simulated truth, and across their links."""

import itertools
import math

import field_seasons
import numpy as np
import pandas as pd
import pytest
from helpers import codes, message, row, value, warned
from reports import unlabelled
from scipy import stats

import vitreus
from vitreus.core.results.estimates import pick
from vitreus.survey.removal import model

METHODS = ["carle_strub", "zippin", "moran", "leslie", "delury"]


def passes(*catches, **columns):
    return pd.DataFrame({"pass": range(1, len(catches) + 1), "catch": catches, **columns})


def test_carle_and_strubs_two_examples():
    first, second = vitreus.removal(passes(38, 26, 12)), vitreus.removal(passes(5, 7, 8))
    assert (value(first, "abundance"), value(second, "abundance")) == (91, 44)
    assert row(first, "abundance")["se"] == pytest.approx(9.7, abs=0.05)
    assert value(first, "capture_probability") == pytest.approx(0.444, abs=5e-4)
    assert (warned(first), warned(second), unlabelled(first)) == ([], ["catches_rise"], [])
    assert math.isinf(row(second, "abundance")["upper"])


def test_rickers_smallmouth_bass():
    table = passes(131, 69, 99, 78, 56, 76, 49, 42, 63, 47, effort=7)
    result = vitreus.removal(table, method=["leslie", "delury"], midpoint=True)
    assert row(result, "abundance", method="leslie")[["estimate", "lower"]].tolist() == pytest.approx(
        [1078, 814], abs=0.6
    )
    assert value(result, "abundance", method="delury") == pytest.approx(1150, abs=0.6)
    assert value(result, "catchability", method="delury") == pytest.approx(0.01319, abs=6e-6)
    assert all(figure.draw() for figure in result.figures.values())


def test_leslies_limits_are_where_a_t_test_just_accepts_the_abundance():
    catch = np.array([131.0, 69, 99, 78, 56, 76, 49, 42, 63, 47])
    found, before = row(vitreus.removal(passes(*catch), method="leslie"), "abundance"), catch.cumsum() - catch
    line, covariance = np.polyfit(before, catch, 1, cov=True)
    for end in ("lower", "upper"):
        at = np.array([found[end], 1])
        assert abs(at @ line) / np.sqrt(at @ covariance @ at) == pytest.approx(stats.t.ppf(0.975, 8), rel=1e-4)
    at = np.array([found["estimate"], 1])
    assert found["se"] == pytest.approx(np.sqrt(at @ covariance @ at) / -line[0])


def test_the_search_finds_the_least_whole_number():
    n = np.arange(20_000.0)
    for catch in itertools.product(range(0, 10, 2), range(6), range(4)):
        total, x = sum(catch), 2 * catch[0] + catch[1]
        if not total:
            continue
        own, each = model.Passes(np.array(catch, float), np.ones(3)), n + total
        steps = [(3 * each - x - total + 1 + 3 - i) / (3 * each - x + 2 + 3 - i) for i in (1, 2, 3)]
        assert model.carle_strub(own) == each[(each + 1) / (n + 1) * np.prod(steps, axis=0) < 1 - 1e-12][0]
        holding = each[(each + 0.5) * (3 * each - x - total) ** 3 < (n + 0.5) * (3 * each - x) ** 3 * (1 - 1e-13)]
        assert model.zippin(own) == (holding[0] if len(holding) else math.inf)


def test_morans_estimate_and_limits_match_a_chain_of_binomials():
    catch, n, p = np.array([72, 56, 46, 30, 24]), np.arange(228, 500), np.linspace(0.08, 0.5, 400)
    left = n[:, None, None] - (catch.cumsum() - catch)
    heights = stats.binom.logpmf(catch, left, p[:, None]).sum(axis=2)
    result = vitreus.removal(passes(*catch), method="moran")
    for name, values, profile, near in (
        ("abundance", n, heights.max(1), 1.2),
        ("capture_probability", p, heights.max(0), 0.01),
    ):
        inside = values[profile > profile.max() - 1.9207]
        expected = [values[profile.argmax()], inside[0], inside[-1]]
        assert row(result, name)[["estimate", "lower", "upper"]].tolist() == pytest.approx(expected, abs=near)


@pytest.mark.parametrize(
    ("fish", "chance", "count", "methods"), [(200, 0.4, 3, METHODS[:3]), (900, 0.15, 8, METHODS[3:])]
)
def test_intervals_hold_the_truth(fish, chance, count, methods):
    table = field_seasons.removals(np.random.default_rng(2), 200, fish, chance, count)
    result = vitreus.removal(table, method=methods, by="site")
    for method in methods:
        rows = pick(result.estimates, "abundance", method=method)
        assert 0.92 <= ((rows["lower"] <= fish) & (fish <= rows["upper"])).mean() <= 0.98, method
    assert message(result, "poor_fit").count(";") < 9


def test_four_two_and_none():
    result = vitreus.removal(passes(4, 2, 0), method=METHODS)
    for method in METHODS[:3]:
        found = row(result, "abundance", method=method)
        assert found["estimate"] == found["lower"] == 6 < found["upper"]
    assert np.isnan(value(result, "abundance", method="delury"))
    assert {"few_fish", "no_solution"} <= set(warned(result))


def test_rising_catches_leave_only_carle_and_strub():
    result = vitreus.removal(passes(3, 5, 9), method=METHODS)
    assert pick(result.estimates, "abundance").dropna(subset="estimate")["method"].tolist() == ["carle_strub"]
    assert set(warned(result)) == {"no_solution", "catches_rise"}


@pytest.mark.parametrize(
    ("table", "method", "code"),
    [
        (passes(80, 40, 20), "leslie", "no_interval"),
        (passes(80, 41, 19), "delury", "delury_low"),
        (passes(80, 41, 19, effort=[900, 600, 500]), "zippin", "effort_unequal"),
        (passes(200, 40, 38, 35), "zippin", "poor_fit"),
        (passes(8.5, 4.1, 2.2), "moran", "catch_not_whole"),
        (passes(400, 340, 300), "moran", "little_depleted"),
        (passes(80, 41, 19).assign(**{"pass": [1, 2, 4]}), "moran", "pass_missing"),
    ],
)
def test_doubts(table, method, code):
    assert code in warned(vitreus.removal(table, method=method))


def test_one_pass_is_refused_and_costs_only_its_own_group():
    with pytest.raises(vitreus.AnalysisError, match="only one pass"):
        vitreus.removal(passes(40))
    both = pd.concat([passes(40, site="A"), passes(38, 26, 12, site="B")])
    assert warned(result := vitreus.removal(both, by="site")) == ["group_failed"]
    assert value(result, "abundance", site="B") == 91
    with pytest.raises(vitreus.InputError, match=r'by ?= ?"site"'):
        vitreus.removal(both)


def test_every_form_of_table_gives_one_answer():
    fish = pd.DataFrame({"Run": np.repeat(["Pass 1", "Pass 2", "Pass 3"], [38, 26, 12]), "Length": 140})
    dated = pd.DataFrame({"Date": ["2024-06-09", "2024-06-02", "2024-06-01"], "Number caught": [12, 26, 38]})
    wide = pd.DataFrame({"third": [12], "first": [38], "second": [26], "fourth": [None]})
    for table in (fish, dated, wide, passes(38, 26, 12)[::-1], passes(38, 26, 12)[["catch"]]):
        assert value(vitreus.removal(table), "abundance") == 91
    named = wide.rename(columns={"first": "a", "second": "b", "third": "c"})
    assert value(vitreus.removal(named, occasions=["a", "b", "c"]), "abundance") == 91
    with pytest.raises(vitreus.InputError, match="Write 0"):
        vitreus.removal(wide.assign(second=None))


def test_a_species_with_no_row_in_the_last_pass_caught_none():
    fish = pd.DataFrame(
        {"pass": np.repeat([1, 2, 3, 1, 2], [38, 26, 12, 4, 2]), "species": ["perch"] * 76 + ["pike"] * 6}
    )
    assert vitreus.removal(fish, by="species").passes.query("species == 'pike'")["catch"].tolist() == [4, 2, 0]
    assert "fewer_passes" in warned(vitreus.removal(fish, species="pike"))


def test_a_quota_takes_the_first_method():
    table = pd.concat([passes(900, 500, 260, site="A"), passes(400, 190, 110, site="B")])
    closed = pd.DataFrame({"site": ["A", "B"], "to_site": ["A", "B"], "rate": 1})
    quotas = [
        vitreus.quota(vitreus.removal(table, method=methods, by="site"), closed, replicates=2000)
        for methods in (["zippin", "leslie"], "zippin")
    ]
    pd.testing.assert_frame_equal(quotas[0].estimates, quotas[1].estimates)
    assert "Zippin's method, the first" in message(quotas[0], "removal_used")
    rising = vitreus.removal(pd.concat([table, passes(5, 7, 8, site="C")]), by="site")
    with pytest.raises(vitreus.AnalysisError, match="At C it has no upper limit"):
        vitreus.harvest(rising, closed)


def test_safe_harvest_takes_removals_by_site_and_year():
    rng = np.random.default_rng(1)
    years = [field_seasons.removals(rng, 4, 2000, 0.4, 3).assign(year=year) for year in (2022, 2023)]
    lakes = pd.DataFrame({"site": range(4), "area_ha": [90, 100, 110, 120]})
    result = vitreus.safe_harvest(vitreus.removal(pd.concat(years), by=["site", "year"]), lakes)
    assert pick(result.estimates, "abundance")["estimate"].between(1500, 3000).all()
    assert "removal_used" in codes(result)


def test_efforts_beside_a_column_for_each_pass_are_not_dropped_in_silence():
    across = pd.DataFrame({"Pass 1": [90], "Pass 2": 40, "Pass 3": 20})
    assert warned(vitreus.removal(across)) == []
    assert warned(vitreus.removal(across.assign(effort1=900, effort2=500, effort3=300))) == ["effort_unread"]


@pytest.mark.parametrize(
    ("column", "labels", "second", "warns"),
    [
        ("site", ["a", "b"], [90, 40], True),
        ("site", ["a", "b"], [90, 40, 15], False),
        ("year", [2020, 2021], [90, 40, 15], True),
        ("date", ["2020-06-01", "2020-09-01"], [90, 40, 15], True),
    ],
)
def test_fish_of_several_removals_are_not_added_in_silence(column, labels, second, warns):
    fish = pd.concat(
        [
            pd.DataFrame({column: label, "pass": np.repeat(np.arange(len(catches)) + 1, catches)})
            for label, catches in zip(labels, ([50, 20, 8], second), strict=True)
        ],
        ignore_index=True,
    )
    assert ("removals_added" in warned(vitreus.removal(fish))) == warns
