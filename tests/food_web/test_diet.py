"""Diet composition and overlap."""

import numpy as np
import pandas as pd
import pytest
from helpers import codes, message, python, row, value

import vitreus
from vitreus.core.results.estimates import pick

FISH = pd.DataFrame(
    [
        ("2012-05-02", 6, 2, 0),
        ("2012-06-30", 0, 1, 1),
        ("2012-04-01", 0, 0, 0),
        ("2012-07-01", 5, 0, 5),
        ("2013-01-15", 0, 0, 0),
    ],
    columns=["date", "perch", "goby", "mayfly"],
)
PREY = ["perch", "goby", "mayfly"]
ITEMS = FISH.reset_index(names="fish").melt(["fish", "date"], var_name="prey", value_name="amount").query("amount > 0")
ITEMS = pd.concat(
    [ITEMS, pd.DataFrame({"fish": [2, 4], "date": FISH["date"][[2, 4]].to_numpy(), "prey": ["Empty", None]})]
)


def test_a_hand_worked_case_in_both_layouts():
    result = vitreus.diet(FISH, prey=PREY, by="season")
    found = [
        list(pick(result.estimates, name, season="spring")["estimate"])
        for name in ("pooled_percent", "mean_percent", "occurrence")
    ]
    assert found == [[60, 30, 10], [37.5, 37.5, 25], [50, 100, 50]]
    assert list(pick(result.estimates, "empty_percent")["estimate"]) == pytest.approx([100 / 3, 0, 100])
    [overlap] = result.overlap.to_dict("records")
    assert [overlap[name] for name in ("first", "second")] == ["spring", "summer"]
    assert [overlap["schoener"], overlap["pianka"]] == pytest.approx([0.6, 0.35 / np.sqrt(0.46 * 0.5)])
    assert "for fall and winter" in message(result, "all_empty")
    assert row(result, "occurrence", season="spring", prey="goby")["lower"] < 50
    by_item = vitreus.diet(ITEMS[::-1], by="season").estimates.set_index(["season", "prey", "parameter"])["estimate"]
    pd.testing.assert_series_equal(
        by_item.sort_index(), result.estimates.set_index(["season", "prey", "parameter"])["estimate"].sort_index()
    )
    assert result.figures["diet"].png


def test_categories_merge_prey_within_each_stomach():
    result = vitreus.diet(
        FISH, prey=PREY, categories={"fish": ["Perch", "goby"]}, seasons={"all": list(range(1, 13))}, by="season"
    )
    assert [value(result, name, prey="fish") for name in ("pooled_percent", "occurrence")] == [70, 100]


def test_every_stomach_empty_and_fish_numbered_afresh_at_each_lake():
    for empty in (vitreus.diet(FISH[2:3], prey=PREY), vitreus.diet(ITEMS[-2:])):
        assert value(empty, "empty_percent") == 100
        assert "all_empty" in codes(empty)
        assert empty.estimates["estimate"].count() == 1
    assert vitreus.diet(pd.concat([ITEMS.assign(lake=name) for name in "ab"])).summary["stomachs"].item() == 10


def test_simulated_shares_are_recovered_and_covered():
    rng, shares = np.random.default_rng(1), np.array([0.6, 0.3, 0.1])
    meals = rng.dirichlet(2 * shares, 12_000) * rng.lognormal(0, 0.6, (12_000, 1)) * (rng.random((12_000, 1)) > 0.3)
    table = pd.DataFrame(meals, columns=PREY).assign(lake=np.arange(12_000) % 100)
    result = vitreus.diet(table, prey=PREY, by="lake", replicates=300)
    for name, truth in (
        ("pooled_percent", 100 * shares),
        ("mean_percent", 100 * shares),
        ("empty_percent", np.array([30])),
    ):
        estimate, lower, upper = (
            pick(result.estimates, name)[end].to_numpy().reshape(100, -1) for end in ("estimate", "lower", "upper")
        )
        assert estimate.mean(axis=0) == pytest.approx(truth, abs=1.2)
        assert 0.9 <= ((lower < truth) & (truth < upper)).mean() <= 0.99
    shuffled = vitreus.diet(
        table.query("lake == 7").sample(frac=1, random_state=1), prey=PREY, by="lake", replicates=300
    )
    np.testing.assert_allclose(shuffled.estimates["upper"], result.estimates.query("lake == '7'")["upper"])


def test_the_example_runs_without_jax(tmp_path):
    code = "import sys, vitreus; print(len(vitreus.run(vitreus.new('web', 'food-web'))), 'jax' in sys.modules)"
    assert python(code, tmp_path).stdout.split() == ["3", "False"]


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        (FISH, {}, "name its columns of prey"),
        (FISH, {"prey": ["perch", "gobby"]}, "Did you mean 'goby'"),
        (FISH.replace(6, -6), {"prey": PREY}, "cannot be negative"),
        (FISH.drop(columns="date"), {"prey": PREY, "by": "season"}, "no column of seasons or dates"),
        (ITEMS.replace(6, np.nan), {}, "the prey has no amount"),
        (ITEMS, {"categories": {"fish": ["perc"]}}, "Did you mean 'perch'"),
        (ITEMS, {"categories": {"a": "perch", "b": "perch"}}, "listed twice"),
    ],
)
def test_bad_input(table, options, words):
    with pytest.raises(vitreus.InputError, match=words):
        vitreus.diet(table, **options)
