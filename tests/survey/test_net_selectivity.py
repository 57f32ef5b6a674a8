"""`net_selectivity`: its equations, and the tables that crews keep."""

import netted_fish
import numpy as np
import pandas as pd
import pytest
from helpers import codes, message, row, value, warned
from netted_fish import MESHES
from reports import report_text, unlabelled
from scipy import stats

import vitreus
from vitreus.survey.net_selectivity.inputs.sizes import size_of
from vitreus.survey.net_selectivity.model import deviance_residuals, expected_deviance

FISH = netted_fish.netted(np.random.default_rng(1), 600).drop(columns=["lake", "age"])
FISH["length"] = FISH["length"] // 20 * 20 + 10
WIDE = pd.crosstab(FISH["length"], FISH["mesh"])
LONG = WIDE.stack().rename("catch").reset_index()


@pytest.fixture(scope="module")
def plain():
    return vitreus.net_selectivity(FISH)


def same(result, other):
    np.testing.assert_allclose(result.estimates[["estimate", "se"]], other.estimates[["estimate", "se"]], 1e-4, 1e-7)


def test_the_lognormal_fit_is_that_of_a_poisson_log_linear_model():
    import statsmodels.api as sm

    effort = LONG["mesh"].map(dict(zip(MESHES, [1, 2, 1, 1, 3, 1], strict=True)))
    found = vitreus.net_selectivity(LONG.assign(effort=effort))
    ratio, length = np.log(LONG["mesh"] / 19), np.log(LONG["length"])
    design = np.c_[ratio, length * ratio - ratio**2 / 2, pd.get_dummies(LONG["length"]).to_numpy(float)]
    fit = sm.GLM(LONG["catch"].to_numpy(), design, sm.families.Poisson(), offset=np.log(effort.to_numpy())).fit()
    first, second = fit.params[:2]
    assert value(found, "mode") == pytest.approx(np.exp(-first / second), rel=1e-5)
    assert value(found, "log_sd") == pytest.approx(second**-0.5, rel=1e-5)
    assert found.models["deviance"].item() == pytest.approx(fit.deviance, rel=1e-6)
    widened = fit.bse[1] / 2 * second**-1.5 * np.sqrt(found.models["dispersion"].item())
    assert row(found, "log_sd")["se"] == pytest.approx(widened, rel=1e-3)
    assert warned(found) == ["overdispersed"]


@pytest.mark.parametrize(
    ("curve", "truth", "selection"),
    [
        ("normal_fixed", {"mode": 200, "sd": 50}, lambda x, r: stats.norm.pdf(x, 200 * r, 50)),
        ("normal_scaled", {"mode": 200, "sd": 30}, lambda x, r: r * stats.norm.pdf(x, 200 * r, 30 * r)),
        (
            "binormal",
            {"mode": 200, "sd": 20, "second_mode": 270, "second_sd": 50, "second_height": 0.3},
            lambda x, r: 20 * stats.norm.pdf(x / r, 200, 20) + 0.3 * 50 * stats.norm.pdf(x / r, 270, 50),
        ),
    ],
)
def test_each_curve_is_recovered_from_its_expected_catches_and_preferred(curve, truth, selection):
    lengths = np.arange(170, 700, 30)
    kept = selection(lengths[:, None], MESHES / 19)
    table = pd.DataFrame((1e6 * kept / kept.max() * np.exp(-lengths / 200)[:, None]).round(), lengths, MESHES)
    found = vitreus.net_selectivity(table.add_prefix("M").reset_index(names="length"), curve=["lognormal", curve])
    assert {name: value(found, name, curve=curve) for name in truth} == pytest.approx(truth, rel=1e-3)
    assert value(found, "retention", curve=curve, length=500) == pytest.approx(kept[11].sum() / kept.sum(1).max(), 1e-3)
    assert found.models["curve"][0] == curve
    assert not unlabelled(found)


def test_the_deviance_that_chance_gives_is_that_of_simulated_catches():
    fitted = np.array([[0.02, 0.98, 4], [0.5, 60, 139.5]])
    counts = np.random.default_rng(1).multinomial([5, 200], fitted / [[5], [200]], (100_000, 2))
    simulated = (deviance_residuals(counts, fitted) ** 2).sum(axis=2).mean(axis=0)
    assert expected_deviance(fitted).sum(axis=1) == pytest.approx(simulated, rel=0.015)


def test_every_layout_unit_and_measure_gives_the_same_curve(plain):
    assert not warned(plain)
    stretched = {mesh: f"{2 * mesh} mm stretch" if mesh > 30 else f"{mesh / 25.4:.7f} in bar" for mesh in MESHES}
    for table in (
        LONG[LONG["catch"] > 0].sample(frac=1, random_state=1),
        WIDE.add_prefix("mesh ").add_suffix(" mm").assign(Total=WIDE.sum(axis=1), notes="").reset_index(),
        FISH.assign(mesh=FISH["mesh"] * 2 / 25.4).rename(columns={"mesh": "Stretch mesh (in)"}),
        FISH.assign(mesh=FISH["mesh"].map(stretched)),
    ):
        same(vitreus.net_selectivity(table), plain)


def test_sizes_are_read_as_crews_write_them():
    sizes = {"M13.5": 13.5, "13,5": 13.5, '1 1/2"': 1.5, "mesh 2-1/4 in": 2.25, "1½": 1.5, "¾ inch": 0.75, ".75": 0.75}
    sizes |= {"mesh.38": 38, "X38mm": 38, "5/8": 0.625}
    assert {label: size_of(label).number for label in sizes} == sizes
    assert not any(map(size_of, ["11/2", "2024-01-02", "38/51", "mesh_1_5", "small", "0", "25-38", "2-Jan", "4-Mar"]))


def test_unequal_effort_is_allowed_for_from_a_column_or_a_table_and_warned_of_otherwise():
    efforts = dict(zip(MESHES, [1, 1, 1, 4, 4, 4], strict=True))
    fish = netted_fish.netted(np.random.default_rng(2), 1500, efforts=list(efforts.values()))[["length", "mesh"]]
    found = vitreus.net_selectivity(fish.assign(net_nights=fish["mesh"].map(efforts)))
    assert row(found, "mode")["lower"] < netted_fish.MODE < row(found, "mode")["upper"]
    gang = netted_fish.selection(pick := found.estimates["length"].dropna()) @ list(efforts.values())
    np.testing.assert_allclose(found.estimates["estimate"][pick.index], gang / gang.max(), atol=0.04)
    same(vitreus.net_selectivity(fish, pd.DataFrame({"mesh": MESHES.repeat(list(efforts.values()))})), found)
    assert "give their efforts" in message(vitreus.net_selectivity(fish), "overdispersed")


def test_an_effort_that_is_each_sets_is_not_taken_for_the_meshes(plain):
    found = vitreus.net_selectivity(FISH.assign(hours=np.resize([12, 20, 16], len(FISH))))
    same(found, plain)
    assert warned(found) == ["effort_assumed"]


def test_groups_share_the_smallest_mesh_and_one_with_a_single_mesh_gets_a_note(plain):
    parts = {"A": FISH, "B": FISH[FISH["mesh"] > 19], "C": FISH[FISH["mesh"] == 38]}
    found = vitreus.net_selectivity(pd.concat(own.assign(lake=name) for name, own in parts.items()), by="lake")
    assert value(found, "mode", lake="A") == pytest.approx(value(plain, "mode"))
    assert value(found, "mode", lake="B") == pytest.approx(netted_fish.MODE, rel=0.04)
    assert "mesh 19 has no rows" in message(found, "meshes_absent")
    assert "For lake C" in message(found, "group_failed")


def test_a_mesh_that_caught_nothing_counts():
    found = vitreus.net_selectivity(FISH, pd.DataFrame({"mesh": [*MESHES, 127]}))
    assert found.meshes["catch"].tolist() == [*WIDE.sum(), 0]


@pytest.mark.parametrize(
    ("table", "meshes", "error", "words"),
    [
        (FISH[FISH["mesh"] == 38], None, vitreus.InputError, r"only one mesh \(38\)"),
        (FISH.replace({"mesh": {25: 1, 38: 1.5}}), None, vitreus.InputError, "some were in inches"),
        (FISH.replace({"mesh": {25: "1 in", 38: "38 mm"}}), None, vitreus.InputError, "could be either"),
        (FISH.replace({"mesh": {38: "11/2"}}), None, vitreus.InputError, "'11/2' is not one mesh size"),
        (FISH, pd.DataFrame({"mesh": 2 * MESHES}), vitreus.InputError, "lacks the mesh 19"),
        (FISH.assign(effort=1.0 * (FISH["mesh"] > 19)), None, vitreus.InputError, "19 caught fish, and has no effort"),
        (FISH.assign(number=range(1, 601)), None, vitreus.InputError, "running number"),
        (FISH.assign(mesh=np.resize(MESHES, 600)), None, vitreus.AnalysisError, "did not catch clearly larger"),
    ],
)
def test_tables_that_cannot_give_a_curve_are_refused(table, meshes, error, words):
    with pytest.raises(error, match=words):
        vitreus.net_selectivity(table, meshes)


def test_a_mesh_in_stretch_measure_among_bar_ones_is_warned_of():
    assert "meshes_out_of_order" in codes(vitreus.net_selectivity(FISH.replace({"mesh": {25: 50}})))


def test_the_report_is_in_inches_and_plain_words():
    found = vitreus.net_selectivity(FISH, units="us")
    text = report_text(found)
    assert f"best for those of {value(found, 'mode') / 25.4:.2f}" in text
    assert " mm" not in text
    assert "_" not in text


def test_panel_numbers_in_place_of_sizes_are_warned_of():
    numbered = LONG.assign(mesh=LONG["mesh"].rank(method="dense").astype(int))
    assert "meshes_numbered" in warned(vitreus.net_selectivity(numbered))
