"""Surveys and tag returns in which nothing differs, and every assumption holds."""

import numpy as np
import pandas as pd
import pytest
import simulated
from chance import by_lake, holds, noted, runs

import vitreus


def sexes(rng, binned=False, female_linf=600):
    """Females live longer, so they are the old fish, whose lengths scatter most."""
    both = [
        simulated.fish(rng, 1200 if binned else 150, linf=linf, z=z).assign(sex=sex)[["age", "length", "sex"]]
        for sex, linf, z in (("F", female_linf, 0.3), ("M", 600, 0.45))
    ]
    return pd.concat([simulated.aged_by_bin(rng, own) if binned else own for own in both])


@pytest.mark.parametrize("binned", [False, True])
def test_sexes_that_grow_alike(binned):
    table = simulated.lakes(runs(10 if binned else 25), lambda rng: sexes(rng, binned))
    result, said = by_lake(vitreus.growth, table, compare="sex", bin_mm=25 if binned else None, replicates=10)
    for name, rows in result.tests.groupby("hypothesis"):
        holds(f"growth, binned {binned}, {name}, plain", rows["p"] < 0.05)
        assert holds(f"growth, binned {binned}, {name}", rows["robust_p"] < 0.05)
    assert holds(f"growth, binned {binned}, finding", ["curves differ" in text for text in said])
    assert 0.35 < result.tests["robust_p"].mean() < (0.85 if binned else 0.65)


def test_the_robust_p_is_the_plain_one_for_even_scatter_and_finds_a_real_difference():
    rng, age = np.random.default_rng(1), np.tile(np.arange(1, 11), 400)
    length = 600 * (1 - np.exp(-0.25 * (age + 0.5))) + rng.normal(0, 20, len(age))
    even = pd.DataFrame({"age": age, "length": length, "sex": np.repeat(["F", "M"], 2000)})
    tests = vitreus.growth(even, compare="sex", replicates=10).tests
    assert list(tests["robust_p"]) == pytest.approx(list(tests["p"]), abs=0.02)
    real = vitreus.growth(sexes(rng, female_linf=680), compare="sex", replicates=10)
    assert "The growth curves differ by sex (p < 0.001)" in real.findings[0].text


def mixed_catch(rng, count=120):
    table = simulated.fish(rng, count)[["length", "sex"]]
    return table.assign(year=rng.choice([2020, 2021, 2022], count), site=rng.choice(["A", "B"], count, p=[0.8, 0.2]))


@pytest.mark.parametrize("analysis", [vitreus.sex_ratio, vitreus.size_structure])
def test_terms_that_aicc_takes_in_by_chance_are_not_claimed(analysis):
    result, said = by_lake(analysis, simulated.lakes(runs(60), mixed_catch), terms=["year", "site"])
    assert not holds(f"{analysis.__name__}, chosen", result.models.groupby("lake")["terms"].first() != "none")
    assert holds(analysis.__name__, ["varies with" in text for text in said])
    real = mixed_catch(np.random.default_rng(2), 400)
    real.loc[real["site"] == "B", ["sex", "length"]] = "F", 500
    assert "varies with site" in analysis(real, terms=["year", "site"]).findings[0].text


def test_a_closed_population():
    table = simulated.lakes(count := runs(200), lambda rng: simulated.marked_samples(rng, 1500, [90, 60, 120, 80, 70]))
    assert holds("not_closed", noted(vitreus.abundance(table, by="lake"), "not_closed", count), 0.01)


def test_fish_aged_at_random_and_weights_with_no_blunder():
    def catch(rng):
        table = simulated.fish(rng, 200)
        return table.assign(age=table["age"].where(rng.random(200) < 0.4))

    table = simulated.lakes(count := runs(30), catch)
    grown = vitreus.growth(table, by="lake", replicates=10)
    assert holds("aged_by_length", noted(grown, "aged_by_length", count), 0.01)
    assert holds("outliers", noted(vitreus.condition(table, by="lake"), "outliers", count))


def test_maturity_that_has_nothing_to_do_with_length():
    def catch(rng):
        return pd.DataFrame({"length": rng.uniform(300, 500, 60).round(), "mature": rng.integers(2, size=60)})

    result = vitreus.maturity(simulated.lakes(count := runs(50), catch), by="lake")
    assert holds("maturity rises", ~np.array(noted(result, "not_identified", count)))


@pytest.mark.parametrize("released", [150, 1000])
def test_tag_returns_that_follow_the_model(released):
    def returns(rng):
        return simulated.tag_matrix(rng, [0.6] * 5, [0.08] * 5, [released] * 5)

    result = vitreus.brownie(simulated.lakes(count := runs(25), returns), by="lake")
    assert holds(f"brownie poor_fit, {released} a year", noted(result, "poor_fit", count))
