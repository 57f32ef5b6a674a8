"""Fish corrected for the nets that caught them. `RUNS_TIMES=30 pytest -s` on this file measures coverage closely."""

from dataclasses import replace

import netted_fish
import numpy as np
import pandas as pd
import pytest
from chance import holds, runs
from helpers import codes, message, row, value
from netted_fish import AGES, SHARES, mean_length
from reports import unlabelled

import vitreus
from vitreus.core.results.estimates import pick

FISH = netted_fish.netted(np.random.default_rng(3), 6000).drop(columns="lake")


@pytest.fixture(scope="module")
def nets():
    return vitreus.net_selectivity(FISH[["length", "mesh"]][:1500])


@pytest.fixture(scope="module")
def rough():
    return vitreus.net_selectivity(FISH[["length", "mesh"]][:60])


def weights_of(lengths, nets, floor=0.1):
    def gang(each):
        best = value(nets, "mode") * netted_fish.MESHES / 19
        return np.exp(-((np.log(np.asarray(each)[:, None] / best) / value(nets, "log_sd")) ** 2) / 2).sum(axis=1)

    return 1 / np.maximum(gang(lengths) / gang(pick(nets.estimates, "retention")["length"]).max(), floor)


def test_each_fish_counts_for_one_over_its_retention_down_to_the_floor(nets):
    fish, weights = FISH[["length", "age"]], weights_of(FISH["length"], nets, 0.6)
    options = {"selectivity": nets, "min_retention": 0.6}
    sizes, key = vitreus.size_structure(fish, **options), vitreus.age_key(fish, **options)
    assert value(sizes, "mean_length") == pytest.approx(np.average(fish["length"], weights=weights))
    assert value(sizes, "psd_q") == pytest.approx(
        100 * (weights @ (fish["length"] >= 380)) / (weights @ (fish["length"] >= 250))
    )
    young = (fish["age"] == 1).to_numpy()
    assert value(key, "proportion", age=1) == pytest.approx(weights @ young / weights.sum())
    assert value(key, "mean_length", age=1) == pytest.approx(np.average(fish["length"][young], weights=weights[young]))
    assert "retention_floor" in codes(sizes)
    assert "Many of age 1" in message(key, "retention_floor")
    assert not unlabelled(sizes) + unlabelled(key)


def test_the_population_is_recovered_where_the_catch_misleads(nets):
    fish = FISH[["length", "age"]]
    for analysis, parameter, keys, truth in (
        (vitreus.size_structure, "mean_length", {}, SHARES @ mean_length(AGES)),
        (vitreus.age_key, "proportion", {"age": 1}, SHARES[0]),
        (vitreus.growth, "t0", {}, netted_fish.T0),
    ):
        options = {"replicates": 200} if analysis is vitreus.growth else {}
        caught, corrected = (row(analysis(fish, selectivity=own, **options), parameter, **keys) for own in (None, nets))
        assert corrected["lower"] < truth < corrected["upper"]
        assert not caught["lower"] < truth < caught["upper"]


def test_a_rough_curve_widens_every_interval(nets, rough):
    fish = FISH[["length", "age"]].query("age <= 9").assign(lake=lambda own: np.arange(len(own)) % 3)

    def errors(own):
        key = vitreus.age_key(fish[["length", "age"]], selectivity=own)
        pooled = vitreus.growth(fish, selectivity=own, by="lake", pooling="partial", replicates=100)
        sizes = vitreus.size_structure(fish[["length"]], selectivity=own)
        return [
            row(sizes, "mean_length")["se"],
            row(sizes, "psd_q")["se"],
            row(key, "mean_age")["se"],
            key.covariance["from_selectivity"].abs().sum(),
            row(vitreus.growth(fish[["length", "age"]], selectivity=own, replicates=40), "t0")["se"],
            row(pooled, "t0", lake="0")["se"],
        ]

    assert (np.divide(errors(rough), errors(nets)) > 1.15).all()


def test_a_catch_curve_adds_the_tilt_that_its_scatter_cannot_show(rough):
    key = vitreus.age_key(FISH[["length", "age"]], selectivity=rough)
    tilt = key.covariance.pivot(index="age", columns="other_age", values="from_selectivity").loc[2:8, 2:8].to_numpy()
    gradient = (np.arange(2, 9) - 5) / 28 / key.numbers.set_index("age")["fish"].loc[2:8].to_numpy()
    both = row(vitreus.catch_curve(key, first_age=2, last_age=8), "z")["se"]
    key.covariance["covariance"] -= key.covariance.pop("from_selectivity")
    alone = row(vitreus.catch_curve(key, first_age=2, last_age=8), "z")["se"]
    assert both**2 - alone**2 == pytest.approx(gradient @ tilt @ gradient, rel=0.01)


def test_intervals_cover_the_population():
    """Each lake has a curve of its own from its 300 fish, of which ten in each bin are aged for the key."""
    fish = netted_fish.netted(np.random.default_rng(4), 300, runs(10))
    keyed = fish.assign(age=fish["age"].where(fish.groupby(["lake", fish["length"] // 25]).cumcount() < 10))
    nets = vitreus.net_selectivity(fish, by="lake")
    sizes, key = (each(keyed, selectivity=nets, by="lake") for each in (vitreus.size_structure, vitreus.age_key))
    growth = vitreus.growth(fish, selectivity=nets, by="lake")
    mortality = vitreus.catch_curve(key, method="poisson")
    for result, parameter, keys, truth in (
        (nets, "mode", {}, netted_fish.MODE),
        (nets, "log_sd", {}, netted_fish.LOG_SD),
        (sizes, "mean_length", {}, SHARES @ mean_length(AGES)),
        (sizes, "psd_q", {}, netted_fish.psd()),
        (key, "proportion", {"age": 1}, SHARES[0]),
        (key, "mean_length", {"age": 1}, mean_length(1)),
        (key, "mean_age", {}, SHARES @ AGES),
        (mortality, "z", {}, netted_fish.Z),
        (growth, "linf", {}, netted_fish.LINF),
        (growth, "k", {}, netted_fish.K),
    ):
        found = pick(result.estimates, parameter, **keys)
        assert holds(f"{result.analysis} {parameter} misses", ~((found["lower"] < truth) & (truth < found["upper"])))
    assert nets.models["dispersion"].mean() == pytest.approx(1, abs=0.12)


def test_a_saved_curve_serves_and_says_nothing_of_which_fish_these_are(nets, tmp_path):
    vitreus.save(replace(nets, figures={}), tmp_path / "nets")
    males = FISH[["length"]][:300].assign(sex="M")
    found = vitreus.size_structure(males, selectivity=vitreus.load(tmp_path / "nets"))
    pd.testing.assert_frame_equal(found.estimates, vitreus.size_structure(males, selectivity=nets).estimates)
    assert found.describes.sexes == ("male",)


def test_fish_that_the_curve_is_not_for_are_refused_or_warned_of(nets):
    fish = FISH[:300]
    with pytest.raises(vitreus.AnalysisError, match="Check that those nets caught them"):
        vitreus.size_structure(fish.assign(length=fish["length"] / 10), selectivity=nets)
    yearly = vitreus.net_selectivity(fish.assign(year=2020), by="year")
    with pytest.raises(vitreus.InputError, match="a curve for each year"):
        vitreus.age_key(fish, selectivity=yearly)
    found = vitreus.size_structure(fish.assign(year=[2020, 2021] * 150), selectivity=yearly, by="year")
    assert "no curve for 2021" in message(found, "group_failed")
    mixed = fish.assign(gear=["gill net", "fyke net"] * 150)
    assert "several_gears" in codes(vitreus.growth(mixed, selectivity=nets, replicates=10))


def test_nets_that_miss_the_smaller_stock_fish_put_psd_in_doubt():
    fish = FISH[FISH["mesh"] >= 38].query("length > 290")[:500]
    found = vitreus.size_structure(fish, selectivity=vitreus.net_selectivity(fish))
    assert "PSD is then too high" in message(found, "retention_floor")
