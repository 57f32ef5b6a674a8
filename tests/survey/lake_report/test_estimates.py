"""A lake report's numbers are those of the analyses that it stands for, and of the truth."""

import numpy as np
import pandas as pd
import pytest
from helpers import EXAMPLES, codes, message, row, value, warned
from reports import document_of, words_of
from surveyed_lakes import fish_of, survey

import vitreus
from vitreus.core.results.estimates import VALUES, pick
from vitreus.inference.multiplicity import false_discovery
from vitreus.survey.lake_report.model.changes import p_of_change
from vitreus.survey.lake_report.model.clusters import Mean, clustered_mean

KEYS = ["year", "gear", "species"]


def same(ours, theirs, parameter, keys=KEYS, ends=("estimate",), **wanted):
    joined = pick(ours.estimates, parameter, **wanted).merge(pick(theirs.estimates, parameter), on=keys)
    assert len(joined) >= 4
    for end in ends:
        np.testing.assert_allclose(joined[f"{end}_x"], joined[f"{end}_y"], rtol=1e-9)


def test_catch_sizes_and_condition_are_those_of_the_single_analyses(tables, clean):
    fish, sets = tables
    assert clean.warnings == []
    same(clean, vitreus.cpue(sets, fish, by=["year", "gear"]), "cpue", ends=VALUES, category="all")
    sizes = vitreus.size_structure(fish, by=KEYS)
    for parameter in ("mean_length", "psd_q", "psd_p"):
        same(clean, sizes, parameter)
    same(clean, vitreus.condition(fish, by=KEYS), "relative_weight", [*KEYS, "category"])


def test_with_no_sets_known_the_intervals_are_theirs_too(tables):
    fish = tables[0].drop(columns="set")
    report, sizes = vitreus.lake_report(fish), vitreus.size_structure(fish, by=KEYS)
    for parameter in ("mean_length", "psd_q"):
        same(report, sizes, parameter, ends=VALUES)


def test_size_classes_add_up_and_counted_fish_are_shared_out_as_their_nets_measured_ones():
    lengths = [100] * 3 + [160] + [100] + [160] * 3 + [None, None]
    fish = pd.DataFrame({"set": [1] * 4 + [2] * 4 + [1, 3], "length": lengths, "count": [1] * 8 + [40, 8]})
    sets = pd.DataFrame({"set": [1, 2, 3, 4], "effort": [2, 1, 1, 1]})
    result = vitreus.lake_report(fish, sets, species="bluegill")
    assert [value(result, "number", category=name) for name in ("all", "stock", "quality")] == [56, 4, 4]
    rates = [value(result, "cpue", category=name) for name in ("all", "stock", "quality")]
    assert rates == pytest.approx([(22 + 4 + 8) / 4, (16.5 + 1 + 4) / 4, (5.5 + 3 + 4) / 4])
    assert "partly_measured" in warned(result)


def test_ages_sex_and_maturity_are_those_of_the_single_analyses():
    rng = np.random.default_rng(2)
    fish = pd.DataFrame(fish_of(rng, "Walleye", 700)).assign(sex=rng.choice(["F", "M"], 700))
    fish["mature"] = (fish["length"] > rng.logistic(380, 25, 700)).astype(int)
    fish["age"] = fish["age"].where(fish.groupby(fish["length"] // 25).cumcount() < 12)
    report, key = vitreus.lake_report(fish, replicates=50), vitreus.age_key(fish)
    theirs = {
        "linf": vitreus.growth(fish, bin_mm=25, replicates=50),
        "z": vitreus.catch_curve(key, method="chapman_robson"),
        "l50": vitreus.maturity(fish),
    }
    for parameter, result in theirs.items():
        assert row(report, parameter)[list(VALUES)].tolist() == pytest.approx(
            row(result, parameter)[list(VALUES)].tolist()
        )
    assert value(report, "mean_length_at_age", age=3) == pytest.approx(value(key, "mean_length", age=3))
    assert value(report, "female_share") == pytest.approx(value(vitreus.sex_ratio(fish), "female_share"))
    assert value(report, "annual_mortality") == pytest.approx(1 - np.exp(-value(report, "z")))


def test_size_classes_are_in_the_unit_that_the_lengths_came_in():
    """6 in is 152.4 mm, so a bluegill of 151 mm is of quality size only by the metric classes."""
    metric = pd.DataFrame({"species": "Bluegill", "length": [151.0, 100.0] * 10})
    inches = pd.DataFrame({"species": "Bluegill", "length (in)": metric["length"] / 25.4})
    results = [vitreus.lake_report(metric), vitreus.lake_report(inches), vitreus.lake_report(inches, categories="mm")]
    assert [value(each, "psd_q") for each in results] == [50, 0, 50]
    assert [(each.units, each.options["categories"]) for each in results] == [
        ("metric", "mm"),
        ("us", "in"),
        ("us", "mm"),
    ]
    assert "in inches" in message(results[1], "categories")
    assert vitreus.lake_report(inches, units="metric").units == "metric"


def test_a_mean_among_nets_has_the_error_of_the_nets_own_means():
    values, nets = np.random.default_rng(1).normal(np.arange(6).repeat(9)), np.arange(6).repeat(9)
    means = values.reshape(6, 9).mean(axis=1)
    assert clustered_mean(values, nets) == pytest.approx((values.mean(), means.std(ddof=1) / 6**0.5, 5))


def test_the_tests_of_change_are_welchs_and_benjamini_and_hochbergs():
    from scipy import stats

    first, second = np.random.default_rng(1).normal([[0], [1]], [[1], [3]], (2, 12))
    means = [Mean(each.mean(), stats.sem(each), len(each) - 1) for each in (first[:7], second)]
    assert p_of_change(*means) == pytest.approx(stats.ttest_ind(first[:7], second, equal_var=False).pvalue)
    p = [0.04, 0.001, 0.3, 0.012, 0.039]
    assert false_discovery([*p, np.nan]) == pytest.approx([*stats.false_discovery_control(p), np.nan], nan_ok=True)


@pytest.fixture(scope="module")
def region():
    rates = {"Walleye": lambda lake, _: 2 * 1.6 ** int(lake[-1])}
    return survey(np.random.default_rng(3), [f"Lake {n}" for n in range(6)], [2024], rates=rates)


def test_many_lakes_get_a_summary_and_any_one_its_own_report_with_its_place_among_them(region):
    every, one = vitreus.lake_report(*region), vitreus.lake_report(*region, site="lake 4")
    rates = pick(every.estimates, "cpue", category="all").set_index("site")["estimate"]
    standing = one.standing.set_index("measure").loc["cpue"]
    assert standing["percentile"] == 100 * (rates < rates["Lake 4"]).sum() / 5
    pd.testing.assert_frame_equal(one.estimates, every.estimates.query("site == 'Lake 4'").reset_index(drop=True))
    assert list(every.figures) == ["the_lakes_compared"]
    assert one.describes.sites == ("Lake 4",)
    assert "catch rate is the 2nd highest of 6 lakes" in words_of(document_of(one).groups)
    assert "(Lake 0) to" in words_of(document_of(every, drawn=True).groups[:1])
    with pytest.raises(vitreus.InputError, match="Did you mean 'Lake"):
        vitreus.lake_report(*region, site="Lake 44")


def test_a_few_lakes_each_get_their_pages(region):
    fish, sets = (table[table["lake"] >= "Lake 4"] for table in region)
    text = words_of(document_of(vitreus.lake_report(fish, sets)).groups)
    assert all(f"Lake {n}: Walleye\n" in text for n in (4, 5))


@pytest.fixture(scope="module")
def example():
    return vitreus.lake_report(EXAMPLES / "lake-survey/simulated-survey.xlsx", replicates=100)


def test_the_example_recovers_what_was_simulated(example):
    truth = {"Walleye": (0.45, 93), "Yellow Perch": (0.7, 96), "Bluegill": (0.6, 85), "Largemouth Bass": (0.38, 102)}
    for species, (z, condition) in truth.items():
        found = row(example, "z", species=species, year=2024)
        assert found["lower"] < z < found["upper"]
        assert example.summary.set_index("species")["relative_weight"][species] == pytest.approx(condition, abs=2)
    assert value(example, "l50", species="Walleye", year=2022) == pytest.approx(15 * 25.4, rel=0.03)
    clear = example.changes[example.changes["clear"]]
    assert set(zip(clear["species"], clear["measure"], strict=True)) == {
        ("Walleye", "cpue"),
        ("Yellow Perch", "cpue"),
        ("Bluegill", "relative_weight"),
    }
    assert warned(example) == ["values_suspect"]
    assert example.data_check["recorded"].tolist() == ["145 in, 1.009 lb, age 3"]
    assert "too_few_fish" in codes(example)


def test_the_examples_first_page_stands_alone_and_each_main_species_has_a_page(example):
    document = document_of(example, drawn=True)
    first = words_of(document.groups[:1])
    for text in ("Lake Simulacrum", "2022 to 2024", "12 net nights, 9 to 11 September", "Shortest (in)", "145 in"):
        assert text in first
    assert "walleye catch rate by gill net fell 68%, from 16 per net night (2022) to 5.0 (2024)" in first
    assert 3 <= sum(finding.decision for finding in example.findings) <= 5
    assert " mm" not in words_of(document.groups[:-1])
    pages = {group.blocks[0].text: group for group in document.groups}
    assert all(pages[name].new_page and pages[name].fits for name in ("Walleye", "Bluegill", "Northern pike"))
    assert document.groups[0].fits
    bars = example.figures["walleye"].draw().axes[:6]
    assert len({(axes.get_xlim(), axes.get_ylim()) for axes in bars}) == 1
    assert [axes.get_title("left").split(", ")[1][:4] for axes in bars[:3]] == ["2022", "2023", "2024"]
