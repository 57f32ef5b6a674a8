"""Projection matrices, against finite differences, iteration and hand-worked cases."""

import numpy as np
import pandas as pd
import pytest
from helpers import EXAMPLES, codes, message, python, row, value
from hypothesis import given, settings
from hypothesis import strategies as st

import vitreus
from vitreus.core.results.estimates import pick
from vitreus.demography.leslie.model import dominant_root, eigen_of

RESERVOIRS = pd.read_csv(EXAMPLES / "nebraska-reservoirs/reservoirs.csv")
SWANSON = RESERVOIRS.iloc[3].drop(["site", "species"]).to_dict()
FISH = EXAMPLES / "spawning-survey/simulated-fish.csv"


def table(matrix, names="abcdefgh"):
    names = list(names[: len(matrix)])
    return pd.DataFrame(matrix, columns=names[: len(matrix[0])]).assign(stage=names)


def random_matrix(seed, kind):
    rng = np.random.default_rng(seed)
    size = rng.integers(2, 7)
    matrix = np.diag(rng.uniform(0.1, 0.9, size - 1), -1)
    matrix[0, -1] = rng.uniform(1, 30)
    if kind != "periodic":
        matrix += rng.random((size, size)) * (rng.random((size, size)) < 0.4)
    if kind == "reducible":
        matrix = np.pad(matrix, (0, 1))
        matrix[-1, -2:] = 0.3, 0.01
    return matrix


@settings(derandomize=True, max_examples=90, deadline=None)
@given(st.integers(0, 10**6), st.sampled_from(["any", "periodic", "reducible"]))
def test_elasticities_sum_to_one_and_sensitivities_match_finite_differences(seed, kind):
    eigen = eigen_of(matrix := random_matrix(seed, kind))
    elasticities = matrix * eigen.sensitivities / eigen.growth
    assert elasticities.min() >= 0
    assert elasticities.sum() == pytest.approx(1)
    for cell in np.ndindex(matrix.shape):
        step = np.zeros_like(matrix)
        step[cell] = 1e-7
        slope = (dominant_root(matrix + step) - dominant_root(matrix - step)) / 2e-7
        assert eigen.sensitivities[cell] == pytest.approx(slope, rel=1e-4, abs=1e-6)


def test_bernardellis_beetle_is_periodic():
    result = vitreus.leslie(matrix=table([[0, 0, 12], [1 / 2, 0, 0], [0, 1 / 3, 0]]))
    expected = {"lambda": 2 ** (1 / 3), "net_reproductive_rate": 2, "generation_time": 3, "damping_ratio": 1}
    assert {name: value(result, name) for name in expected} == pytest.approx(expected)
    assert list(result.elasticities["elasticity"]) == pytest.approx([1 / 3] * 3)
    assert "every 3 steps" in message(result, "periodic")


def test_stages_are_joined_by_name_and_births_can_be_given():
    matrix = [[0.2, 0, 3, 0], [0.5, 0.4, 1, 0], [0, 0.3, 0.6, 0], [0, 0, 0.1, 0.5]]
    unclear = vitreus.leslie(matrix=table(matrix))
    assert {"births_unclear", "reducible"} <= codes(unclear)
    assert np.isnan(value(unclear, "net_reproductive_rate"))
    births = table(np.array(matrix) * (np.array(matrix) >= 1))
    result = vitreus.leslie(matrix=table(matrix)[::-1].replace(0, np.nan), fertility=births)
    reaches_c = 0.3 / 0.6
    assert value(result, "net_reproductive_rate") == pytest.approx((3 * 0.5 / 0.8 + 1) * reaches_c / 0.4)
    far = np.linalg.matrix_power(matrix, 300)
    assert list(pick(result.estimates, "stable_share")["estimate"]) == pytest.approx(far[:, 0] / far[:, 0].sum())
    assert list(pick(result.estimates, "reproductive_value")["estimate"]) == pytest.approx(far[0] / far[0, 0])
    assert all(figure.png for figure in result.figures.values())


def test_two_separate_populations_have_no_one_distribution():
    result = vitreus.leslie(matrix=table([[0.9, 0], [0, 0.9]]))
    assert "no_single_distribution" in codes(result)
    assert pick(result.estimates, "stable_share")["estimate"].isna().all()


def test_a_life_history_equals_its_matrix_written_out():
    ages = np.arange(1, 12)
    eggs = 0.5 * 94.35 * 3.31e-6 * (1575 * (1 - np.exp(-0.05 * (ages + 4.37)))) ** 3.19 * (ages >= 3)
    steady = vitreus.leslie(**SWANSON)
    assert value(steady, "age0_survival") == pytest.approx(1 / (eggs @ 0.58 ** (ages - 1)))
    assert value(steady, "generation_time") == pytest.approx(np.average(ages, weights=eggs * 0.58**ages))
    matrix = np.diag([1e-4, *[0.58] * 9], -1)
    matrix[0] = 0.58 * eggs
    built, written = vitreus.leslie(**SWANSON, age0_survival=1e-4), vitreus.leslie(matrix=table(matrix, "abcdefghijk"))
    for name in (
        "lambda",
        "net_reproductive_rate",
        "generation_time",
        "damping_ratio",
        "stable_share",
        "reproductive_value",
    ):
        assert list(pick(built.estimates, name)["estimate"]) == pytest.approx(
            list(pick(written.estimates, name)["estimate"])
        )


def test_a_table_of_waters_in_any_units_and_one_bad_water():
    waters = RESERVOIRS.rename(columns={"site": "Lake", "linf": "Linf (cm)"}).assign(max_age=[None, 2, None, None])
    result = vitreus.leslie(waters.assign(**{"Linf (cm)": RESERVOIRS["linf"] / 10}))
    assert value(result, "age0_survival", site="Swanson Reservoir") == value(vitreus.leslie(**SWANSON), "age0_survival")
    assert "Medicine Creek Reservoir: There is no estimate. No fish lives to spawn" in message(result, "group_failed")
    assert "units_suspect" in codes(vitreus.leslie(**SWANSON | {"weight_a": 0.01}))


def test_linked_results_bring_their_groups_and_uncertainty(tmp_path):
    links = {
        "growth": vitreus.growth(FISH, by="sex", bin_mm=25, replicates=200),
        "condition": vitreus.condition(FISH),
        "catch_curve": vitreus.catch_curve(vitreus.age_key(FISH, bin_mm=25), first_age=2, method="poisson"),
    }
    loaded = {name: vitreus.load(vitreus.save(result, tmp_path)) for name, result in links.items()}
    result = vitreus.leslie(**loaded, age0_survival=1e-4)
    values = {name: value(links["growth"], name, sex="female") for name in ("linf", "k", "t0")}
    values |= {"weight_a": 10 ** value(links["condition"], "log10_a"), "weight_b": value(links["condition"], "b")}
    values["survival"] = value(links["catch_curve"], "survival")
    growth = row(result, "lambda", sex="female")
    assert growth["estimate"] == pytest.approx(value(vitreus.leslie(**values, age0_survival=1e-4), "lambda"))
    assert growth["lower"] < growth["estimate"] < growth["upper"]
    assert "females_only" in codes(result)
    # The line's intercept and slope err together, so a weight is far surer than either.
    by_weight = row(
        vitreus.leslie(**values | {"weight_a": None, "weight_b": None}, condition=links["condition"]), "age0_survival"
    )
    assert 0 < by_weight["se"] / by_weight["estimate"] < 0.3 * np.log(10) * row(links["condition"], "log10_a")["se"]
    ranked = vitreus.leslie_sensitivity(**loaded, age0_upper=1e-5)
    assert value(ranked, "rank_correlation", input="survival") > 0.2
    assert 0 < value(vitreus.viability(**loaded, strong_max=18.3, strong_every=8), "risk") < 1


def test_the_example_runs_without_jax(tmp_path):
    code = "import sys, vitreus; found = vitreus.run(vitreus.new('n', 'nebraska-reservoirs'))\n"
    code += "print(len(found), sum(len(each.warnings) for each in found.values()), 'jax' in sys.modules)"
    assert python(code, tmp_path).stdout.split() == ["5", "0", "False"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (SWANSON | {"survival": 1}, "survival = 1: It should be less than 1"),
        ({"waters": RESERVOIRS.assign(survival=[0.5, 61, 0.5, 0.5])}, "survival must be above 0 and below 1"),
        ({"waters": RESERVOIRS.assign(weight_a=-5.4)}, "not its logarithm"),
        (SWANSON | {"survival": 0.9999}, "Give `max_age`"),
        (SWANSON | {"eggs_intercept": -1e8}, "lays no eggs"),
        (SWANSON | {"eggs_per_gram": 1e-4}, "cannot reach equilibrium"),
        (SWANSON | {"k": None}, "needs k"),
        ({"matrix": table([[0, 1], [1, 0], [1, 1]])}, "not a square matrix"),
        ({"matrix": table([[0, 1], [-1, 0]])}, "is below 0"),
        ({"matrix": table([[0, 0], [1, 0]])}, "Add its births"),
        ({"matrix": table([[0, 1], [1, 0]]), "k": 0.2}, "would go unused"),
    ],
)
def test_bad_input(options, words):
    with pytest.raises(vitreus.InputError, match=words):
        vitreus.leslie(**options)
