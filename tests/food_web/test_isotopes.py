"""Trophic position, niches, tests across sites and the mixing model."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from helpers import EXAMPLES, codes, message, row, value
from scipy import stats
from statsmodels.multivariate.manova import MANOVA

import vitreus
from vitreus.core.results.estimates import pick
from vitreus.food_web.isotopes.model.niche import TO_95, Ellipse, shared_area, standard_ellipse
from vitreus.food_web.isotopes.results.niche import areas

EXAMPLE = pd.read_csv(EXAMPLES / "food-web/simulated-isotopes.csv")
BASELINES = {"pelagic_baseline": "Zooplankton", "littoral_baseline": "Gastropod"}
SOURCES = {"a": (-32, 6), "b": (-22, 7), "c": (-27, 14)}
EXACT = {"sources": list(SOURCES), "enrichment_sd": 0, "carbon_enrichment_sd": 0}


def samples(site="", **taxa):
    parts = [
        pd.DataFrame(np.reshape(points, (-1, 2)), columns=["δ¹³C (‰)", "d15N"]).assign(taxon=name)
        for name, points in taxa.items()
    ]
    return pd.concat(parts).assign(**{"site": site} if site else {})


def test_herbsts_burt_lake_walleye_and_the_two_baseline_form():
    table = samples(Walleye=[-28.3, 13.7], Zooplankton=[-33.4, 7.3], Gastropod=[-26.4, 7.6], Crayfish=[-25, 8])
    result = vitreus.isotopes(table, **BASELINES)
    assert value(result, "trophic_position", taxon="Walleye") == pytest.approx(3.9, abs=0.03)
    assert value(result, "littoral_percent", taxon="Walleye") == pytest.approx(72.8, abs=0.1)
    assert value(result, "littoral_percent", taxon="Crayfish") == 100
    assert {"clipped", "one_baseline_sample", "no_niche"} <= codes(result)
    both = vitreus.isotopes(table, **BASELINES, two_baselines=True)
    assert value(both, "trophic_position", taxon="Walleye") == pytest.approx(2 + (13.7 - 7.3 - 0.3 * 5.1 / 7) / 3.4)


def test_herbsts_mullett_lake_seac_follows_from_its_printed_covariance():
    points = np.random.default_rng(1).normal(size=(20, 2))
    points = (
        points
        @ np.linalg.inv(np.linalg.cholesky(np.cov(points.T))).T
        @ np.linalg.cholesky([[12.6**2, 2.915], [2.915, 0.29**2]]).T
    )
    assert standard_ellipse(points).area == pytest.approx(7.3, abs=0.05)


@pytest.mark.parametrize("apart", [0, 0.7, 1.9, 2.5])
def test_overlap_equals_the_lens_of_two_circles_however_they_are_stretched(apart):
    lens = 2 * np.arccos(min(apart / 2, 1)) - apart / 2 * np.sqrt(max(4 - apart**2, 0))
    for stretch in (np.eye(2), np.array([[3, 1], [-0.4, 0.2]])):
        first, second = (Ellipse(stretch @ [x, 0], stretch @ stretch.T) for x in (0, apart))
        assert shared_area(first, second) == pytest.approx(lens * np.linalg.det(stretch), rel=1e-5)


def test_crossed_ellipses_and_the_table_of_overlaps():
    crossed = shared_area(Ellipse(np.zeros(2), np.diag([9.0, 1])), Ellipse(np.zeros(2), np.diag([1.0, 9])))
    assert crossed == pytest.approx(12 * np.arctan(1 / 3), rel=1e-5)
    square = np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])
    result = vitreus.isotopes(samples(small=square - 10, large=3 * square - 10))
    assert [value(result, name, taxon="small") for name in ("sea", "seac", "hull_area")] == pytest.approx(
        [4 * np.pi / 3, 2 * np.pi, 4]
    )
    assert result.overlap[["area", "share_of_first", "share_of_second"]].iloc[0].tolist() == pytest.approx(
        [2 * np.pi * TO_95, 1 / 9, 1]
    )


def test_the_jackknife_equals_refitting_and_both_intervals_cover():
    rng, covered = np.random.default_rng(2), []
    for _ in range(600):
        points = rng.multivariate_normal([0, 0], [[2, 1], [1, 1]], 20)
        found = areas(points, standard_ellipse(points))
        covered.append([found[name]["lower"] < np.pi < found[name]["upper"] for name in ("seac", "sea_bayesian")])
    assert np.mean(covered, axis=0) == pytest.approx(0.95, abs=0.025)
    logs = np.log([standard_ellipse(np.delete(points, index, axis=0)).area for index in range(20)])
    assert found["seac"]["se"] / found["seac"]["estimate"] == pytest.approx(np.sqrt(19 * logs.var()))


def test_intervals_carry_the_baselines_error():
    rng = np.random.default_rng(3)
    taxa = {"Walleye": ((-28, 13), 15), "Zooplankton": ((-34, 6.2), 5), "Gastropod": ((-24, 7), 5)}
    lakes = [
        samples(f"Lake {index}", **{name: rng.normal(mean, 0.7, (count, 2)) for name, (mean, count) in taxa.items()})
        for index in range(150)
    ]
    estimates = vitreus.isotopes(pd.concat(lakes), **BASELINES).estimates
    for name, truth in (("trophic_position", 4), ("littoral_percent", 60)):
        rows = pick(estimates, name, taxon="Walleye")
        assert 0.92 <= ((rows["lower"] < truth) & (truth < rows["upper"])).mean() < 1


def test_tests_across_sites_match_other_libraries():
    result = vitreus.isotopes(EXAMPLE, **BASELINES, common_length=400)
    tests, fish = (
        result.tests.set_index(["test", "subject", "variable", "term"]).sort_index(),
        result.samples.query("taxon == 'Walleye'"),
    )
    plankton = [rows["d13c"] for _, rows in EXAMPLE.query("taxon == 'Zooplankton'").groupby("site")]
    assert tests["statistic"]["ANOVA", "pelagic baseline", "d13c", "site"] == pytest.approx(
        stats.f_oneway(*plankton).statistic
    )
    line = smf.ols("trophic_position ~ length + site", fish).fit()
    assert tests["p"]["ANCOVA", "Walleye", "trophic_position", "length"] == pytest.approx(line.pvalues["length"])
    adjusted = value(result, "adjusted_trophic_position", site="Burt Lake", taxon="Walleye")
    assert adjusted == pytest.approx(line.predict(pd.DataFrame({"length": [400], "site": "Burt Lake"})).item())
    pillai = (
        MANOVA.from_formula("littoral_percent + trophic_position ~ site", fish)
        .mv_test()
        .results["site"]["stat"]["F Value"]["Pillai's trace"]
    )
    assert tests["classical_statistic"].xs(("MANOVA", "Walleye")).item() == pytest.approx(pillai)
    pd.testing.assert_frame_equal(
        vitreus.isotopes(EXAMPLE[::-1], **BASELINES, common_length=400).estimates, result.estimates
    )


def test_a_lake_with_no_baseline_close_baselines_and_groups_with_no_niche():
    result = vitreus.isotopes(EXAMPLE.query("not (site == 'Burt Lake' and taxon == 'Zooplankton')"), **BASELINES)
    assert "Burt Lake has no Zooplankton" in message(result, "no_baseline")
    assert pick(result.estimates, "trophic_position", site="Burt Lake")["estimate"].isna().all()
    assert value(result, "d15n", site="Burt Lake", taxon="Walleye") > 13
    table = samples(
        two=[[-20, 5], [-21, 7]], line=[[-20, 5], [-21, 6], [-23, 8]], Zooplankton=[-22, 3], Gastropod=[-21, 3]
    )
    thin = vitreus.isotopes(table, **BASELINES, niche_space="delta")
    assert "baselines_close" in codes(thin)
    assert "line" in message(thin, "no_niche")
    assert pick(thin.estimates, "seac").empty
    assert value(thin, "d15n", taxon="two") == 6
    assert all(figure.png for each in (thin, result) for figure in each.figures.values())


def mixed(rng, shares, site="", counts=(12, 12, 12)):
    sources = {
        name: rng.normal(mean, 0.8, (count, 2)) for (name, mean), count in zip(SOURCES.items(), counts, strict=True)
    }
    return samples(
        site, fish=rng.normal(np.dot(shares, list(SOURCES.values())) + np.array([0.4, 3.4]), 0.6, (15, 2)), **sources
    )


def test_the_mixing_model_recovers_simulated_diets():
    rng = np.random.default_rng(4)
    truth = 100 * rng.dirichlet([1, 1, 1], 20)
    rows = pick(
        vitreus.isotopes(
            pd.concat(mixed(rng, own / 100, f"Lake {index}") for index, own in enumerate(truth)), **EXACT
        ).estimates,
        "diet_percent",
    )
    assert (rows["estimate"] - truth.ravel()).abs().mean() < 3
    assert ((rows["lower"] < truth.ravel()) & (truth.ravel() < rows["upper"])).mean() >= 0.88
    table = mixed(rng, [0.5, 0.3, 0.2])
    sure, unsure = (
        row(vitreus.isotopes(table, **options), "diet_percent", source="c")
        for options in (EXACT, {"sources": ["C", "b", "a"]})
    )
    assert unsure["se"] > 2.5 * sure["se"]


def test_a_consumer_outside_its_sources_and_a_source_with_one_sample():
    rng = np.random.default_rng(5)
    far = vitreus.isotopes(mixed(rng, [2, -0.5, -0.5]), **EXACT)
    assert "its diet is blank" in message(far, "outside_sources")
    assert pick(far.estimates, "diet_percent")["estimate"].isna().all()
    near = vitreus.isotopes(mixed(rng, [0.6, 0.5, -0.1]), sources=list(SOURCES))
    assert "leans on the nearest" in message(near, "outside_sources")
    lakes = pd.concat(mixed(rng, [0.5, 0.3, 0.2], f"Lake {index}", (12, 1, 12)) for index in range(40))
    lone = vitreus.isotopes(lakes, **EXACT)
    assert "one sample of b" in message(lone, "one_sample")
    rows = pick(lone.estimates, "diet_percent", source="b")
    assert ((rows["lower"] < 30) & (rows["upper"] > 30)).mean() >= 0.88


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        (EXAMPLE, {"pelagic_baseline": "Zooplanktn"}, "Did you mean 'Zooplankton'"),
        (EXAMPLE, {"littoral_baseline": "Gastropod"}, "needs both"),
        (EXAMPLE, {"sources": ["Crayfish", "Yellow perch"]}, "three or more"),
        (EXAMPLE.rename(columns={"d13c": "d15n", "d15n": "d13c"}), {}, "is above 0"),
    ],
)
def test_bad_input(table, options, words):
    with pytest.raises(vitreus.InputError, match=words):
        vitreus.isotopes(table, **options)
