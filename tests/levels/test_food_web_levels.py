"""Lakes that are all alike, and groups with one diet."""

import numpy as np
import pandas as pd
import pytest
from chance import holds, runs
from helpers import codes

import vitreus
from vitreus.core.notes import Notes
from vitreus.food_web.diet import model
from vitreus.food_web.isotopes.inputs.samples import ADJUSTED, Samples
from vitreus.food_web.isotopes.results.site_tests import compare_sites

BASELINES = {"pelagic_baseline": "Zoo", "littoral_baseline": "Snail"}
RULE = {"enrichment": 3.4, "baseline_level": 2, "two_baselines": False, "common_length": None}


def alike_lakes(rng, fish=((25, 0.5),) * 4, baselines=5, taxa=1, carbon=-28.0, higher=0.0):
    """`fish` is each lake's number and SD. Those of the first lake are `higher` in δ¹⁵N."""
    rows = []
    for lake, (count, sd) in enumerate(fish):
        for name, mean in (("Zoo", (-33, 7)), ("Snail", (-24, 6))):
            rows += [(f"Lake {lake}", name, *own, np.nan) for own in rng.normal(mean, 0.6, (baselines, 2))]
        for taxon in range(taxa):
            lengths = rng.uniform(300, 600, count)
            values = rng.normal((carbon, 12 + higher * (lake == 0)), sd, (count, 2)) + np.outer(lengths, [0, 0.002])
            rows += [(f"Lake {lake}", f"Fish {taxon}", *own) for own in np.c_[values, lengths]]
    return pd.DataFrame(rows, columns=["site", "taxon", "d13c", "d15n", "length"])


def site_tests(table):
    """The tests alone, from positions worked out here, since the niches and intervals take far longer."""
    pelagic, littoral = (
        table[table["taxon"] == name].groupby("site")[["d13c", "d15n"]].mean().loc[table["site"]].to_numpy()
        for name in BASELINES.values()
    )
    share = (table["d13c"] - pelagic[:, 0]) / (littoral - pelagic)[:, 0]
    position = (table["d15n"] - pelagic[:, 1]) / 3.4 + 2
    frame = table.assign(unclipped=share, littoral_percent=100 * share.clip(0, 1), trophic_position=position)
    return compare_sites(frame, Samples(None, {}, ["Zoo"], ["Snail"], [], [], ADJUSTED), RULE, Notes())[0]


@pytest.mark.parametrize(
    ("name", "count", "design"),
    [
        ("four lakes", 40, {}),
        ("uneven lakes", 20, {"fish": ((8, 1.0), (30, 0.5), (20, 0.4)), "baselines": 3, "taxa": 3, "carbon": -24.5}),
    ],
)
def test_lakes_that_are_alike_differ_one_time_in_twenty(name, count, design):
    rng = np.random.default_rng(1)
    tests = pd.concat(site_tests(alike_lakes(rng, **design)).assign(run=run) for run in range(runs(count)))
    least = tests.groupby(["test", "term", "run"])[["family_p", "p", "classical_p"]].min()
    for kind, rows in least.groupby(["test", "term"]):
        if kind[1] != "length":
            holds(f"{name}, {kind}, unadjusted", rows["classical_p"].fillna(rows["p"]) < 0.05)
            assert holds(f"{name}, {kind}", rows["family_p"] < 0.05)
    assert (least["classical_p"]["ANCOVA", "site"] < 0.05).mean() > 0.4
    # Nor is the level bought with too much caution.
    assert 0.35 < tests.query("test == 'MANOVA'")["p"].mean() < 0.65


def test_the_findings_go_by_those_tests_and_still_find_a_real_difference():
    rng = np.random.default_rng(2)
    years = [alike_lakes(rng, higher=2.0 * (year == 2005)) for year in range(2001, 2006)]
    table = pd.concat(own.assign(year=year) for year, own in enumerate(years, 2001))
    result = vitreus.isotopes(table, **BASELINES, by="year")
    said = [finding.text for finding in result.findings if "OVA" in finding.text and "Fish" in finding.text]
    assert [text.count("(200") for text in said] == [text.count("(2005)") for text in said] == [1, 1]
    assert (result.tests.query("year < 2005")["classical_p"] < 0.05).sum() >= 4
    np.testing.assert_allclose(result.tests.query("year == 2001")["p"], site_tests(years[0])["p"], rtol=1e-6)


def test_with_one_sample_of_each_baseline_sites_are_not_said_to_differ():
    result = vitreus.isotopes(alike_lakes(np.random.default_rng(3), ((25, 0.5),) * 2, baselines=1), **BASELINES)
    assert "sites_untested" in codes(result)
    assert not any("differ" in finding.text for finding in result.findings)


def stomachs(rng, shares, count=40):
    """A quarter are empty, most hold one or two prey, and meals vary fivefold."""
    return rng.dirichlet(shares, count) * rng.lognormal(0, 0.8, (count, 1)) * (rng.random((count, 1)) > 0.25)


def test_groups_with_one_diet_are_said_to_be_alike_and_those_with_two_are_not():
    rng, prey = np.random.default_rng(5), list("abcde")

    def of(*diets):
        table = pd.DataFrame(np.vstack([stomachs(rng, own) for own in diets]), columns=prey)
        return vitreus.diet(table.assign(lake=table.index // 40), prey=prey, by="lake")

    alike = of(*[[0.35, 0.25, 0.2, 0.1, 0.1]] * 12).overlap
    assert alike["schoener"].mean() < 0.85
    assert (alike[["schoener_upper", "pianka_upper"]] == 1).mean().min() > 0.9
    assert "could be the same" in of(*[[0.2] * 5] * 2).findings[-1].text
    assert "could be the same" not in of([0.8, *[0.05] * 4], [*[0.05] * 4, 0.8]).findings[-1].text


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ([0.35, 0.25, 0.2, 0.1, 0.1], [0.35, 0.25, 0.2, 0.1, 0.1]),
        ([0.35, 0.25, 0.2, 0.1, 0.1], [0.25, 0.35, 0.2, 0.1, 0.1]),
        ([0.6, 0.1, 0.1, 0.1, 0.1], [0.1, 0.6, 0.1, 0.1, 0.1]),
        ([0.8, 0.1, 0.05, 0.03, 0.02], [0.02, 0.03, 0.05, 0.1, 0.8]),
    ],
)
def test_the_interval_of_an_overlap_holds_the_truth_even_at_1(first, second):
    rng, (p, q), found = np.random.default_rng(4), np.array([first, second]), []

    def resampled(amounts):
        weights = np.vstack([np.ones(40), rng.multinomial(40, np.full(40, 1 / 40), 300)])
        return model.composition(weights, amounts)["pooled_percent"]

    for _ in range(runs(150)):
        fish = stomachs(rng, p), stomachs(rng, q)
        one, other = map(resampled, fish)
        limits = model.overlap_limits(one, other, tuple(map(model.effective_fish, fish)))
        found.append(
            [(own[0], *limits[name], np.quantile(own, 0.975)) for name, own in model.overlaps(one, other).items()]
        )
    truths = {"Schoener": 1 - np.abs(p - q).sum() / 2, "Pianka": p @ q / np.sqrt((p @ p) * (q @ q))}
    for (name, truth), (estimate, lower, upper, plain) in zip(
        truths.items(), np.transpose(found, (1, 2, 0)), strict=True
    ):
        holds(f"{name}'s {truth:.2f} above the plain percentile", plain < truth - 1e-9)
        assert holds(f"{name}'s {truth:.2f} missed", (lower > truth) | (upper < truth - 1e-9))
        assert ((lower <= estimate) & (estimate <= upper)).all()
        assert np.median(upper - lower) < 5.5 * np.sqrt(np.mean((estimate - truth) ** 2))
