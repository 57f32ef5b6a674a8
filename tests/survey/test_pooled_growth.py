"""Growth pooled over lakes. `RUNS_TIMES=16 pytest -s` on this file measures its coverage closely."""

from dataclasses import replace

import netted_fish
import numpy as np
import pandas as pd
import pytest
from chance import holds, runs
from helpers import codes, message, row, value, warned
from netted_fish import VARIATION, mean_length
from reports import report_text, unlabelled
from scipy import stats
from scipy.special import logsumexp

import vitreus
from vitreus.core.results.estimates import pick
from vitreus.survey.growth.model import pooled, pooled_errors
from vitreus.survey.growth.model.curves import Sample

FISH, TRUTH = netted_fish.region(np.random.default_rng(1), 8)
POOLED = {"by": "lake", "pooling": "partial"}
BODY = {"weight_a": 3.3e-6, "weight_b": 3.18, "fishing_mortality": 0.3, "min_length": 380}


@pytest.fixture(scope="module")
def fit():
    return vitreus.growth(FISH, **POOLED)


def samples_of(fish):
    return [Sample.of(*own[["age", "length"]].to_numpy(float).T, np.ones(len(own))) for _, own in fish.groupby("lake")]


def integrated(region, fish):
    """Each fish's own normal density, summed over a grid of each lake's ln L∞ and ln K."""
    z = np.stack(np.meshgrid(*[np.linspace(-5, 5, 101)] * 2)).reshape(2, -1)
    linf, k = np.exp(region.logs(z))[:, :, None]
    total = 0
    for _, own in fish.groupby("lake"):
        errors = own["length"].to_numpy() - linf * (1 - np.exp(-k * (own["age"].to_numpy() - region.t0)))
        each = -(errors**2).sum(axis=1) / (2 * np.exp(2 * region.log_sigma)) - len(own) * region.log_sigma
        total += logsumexp(each - (z**2).sum(axis=0) / 2) + np.log((10 / 100) ** 2 / (2 * np.pi) ** (1 + len(own) / 2))
    return total


def test_the_likelihood_is_that_of_brute_force_integration_and_the_fit_is_at_its_peak():
    fish = FISH.groupby("lake").head(10)
    found = pooled.fit_region(samples := samples_of(fish))
    peak = integrated(found.region, fish)
    assert found.log_likelihood == pytest.approx(peak, abs=0.05)
    cells = pooled.Cells.of(samples)
    for step in np.diag([0.04, -0.06, 0.1, 0.06, -0.08, 0.1, -0.1]):
        moved = pooled.Region(*found.region + step)
        laplace = pooled.log_likelihood(moved, pooled.conditional_modes(moved, cells, found.z), cells)
        assert laplace == pytest.approx(integrated(moved, fish), abs=0.025 * len(samples))
        assert laplace < found.log_likelihood


def test_the_posterior_of_the_variation_is_that_of_the_dense_linear_model():
    rng = np.random.default_rng(1)
    designs, values = rng.normal(size=(3, 5, 3)) * 8, rng.normal(size=(3, 5))
    curvature, slope = np.einsum("gna,gnb->abg", designs, designs), np.einsum("gna,gn->ag", designs, values)
    linear = pooled_errors._Linear(np.zeros(3), slope, slope, curvature, slope, 1.0)
    shapes, expected = rng.normal([-2, -2, 0], 0.7, (4, 3)), []
    for shape in shapes:
        sds, correlation, shared = np.exp(shape[:2]), np.tanh(shape[2]), designs.reshape(15, 3)
        among = np.outer(sds, sds) * [[1, correlation], [correlation, 1]]
        covariance = np.eye(15) + 9 * shared @ shared.T
        covariance += np.kron(np.eye(3), np.ones((5, 5))) * (shared[:, :2] @ among @ shared[:, :2].T)
        prior = np.log(sds * stats.t.pdf(sds / pooled_errors.PRIOR_SD, 2)).sum() + np.log(1 - correlation**2)
        expected.append(stats.multivariate_normal.logpdf(values.ravel(), cov=covariance) + prior)
    np.testing.assert_allclose(np.diff(pooled_errors._given(linear, shapes).log_density), np.diff(expected))


@pytest.mark.parametrize(("lakes", "count", "cv"), [(4, 12, netted_fish.CV), (20, 2.25, netted_fish.CV), (10, 1.5, 0)])
def test_intervals_cover_the_lakes_and_the_region(lakes, count, cv):
    """Species are pooled apart, so one call fits many regions."""
    rng = np.random.default_rng(lakes)
    tables, truths = zip(*(netted_fish.region(rng, lakes, cv=cv) for _ in range(runs(count))), strict=True)
    fish = pd.concat(own.assign(species=f"fish {index:04}") for index, own in enumerate(tables))
    found, truth = vitreus.growth(fish, by=["species", "lake"], pooling="partial"), pd.concat(truths)
    assert not codes(found) & {"not_converged", "group_failed"}

    def missed(rows, true):
        return ~((rows["lower"].to_numpy() <= true) & (true <= rows["upper"].to_numpy()))

    of_region, of_lakes = (own for _, own in found.estimates.groupby(found.estimates["lake"].notna()))
    for name, true in ({"linf": netted_fish.LINF, "k": netted_fish.K, "t0": netted_fish.T0} | VARIATION).items():
        assert holds(f"{lakes} lakes, the region's {name} misses", missed(pick(of_region, name), true))
    at_age = found["length_at_age"].dropna(subset="lake").query("age == 8")
    misses = [missed(pick(of_lakes, name), truth[name].to_numpy()) for name in truth]
    misses.append(missed(at_age, mean_length(8, *truth.to_numpy().T)))
    for name, own in zip([*truth, "length at age 8"], misses, strict=True):
        # A region's lakes tend to miss together, so they are worth fewer trials than their number.
        assert holds(f"{lakes} lakes, each one's {name} misses", own, 0.065)
    assert np.mean(misses) > 0.01


def test_intervals_cover_lakes_whose_fish_were_aged_by_length_bin():
    fish, truth = netted_fish.region(np.random.default_rng(9), runs(40), (150, 150))
    aged = fish["age"].where(fish.groupby(["lake", fish["length"] // 40]).cumcount() < 3)
    found = vitreus.growth(fish.assign(age=aged), bin_mm=40, **POOLED)
    for name, true in truth.items():
        own = pick(found.estimates, name)[1:].reset_index()
        assert holds(f"aged by bin, each lake's {name} misses", ~true.between(own["lower"], own["upper"]))


def test_a_lake_of_young_fish_gets_a_usable_curve_and_a_warning(fit):
    own = row(fit, "linf", lake="2")
    assert own["lower"] < TRUTH["linf"][2] < own["upper"] < 2 * own["lower"]
    assert warned(fit) == ["no_old_fish"]
    assert "lake 2 (to age 3) and lake 7 (to age 3)" in message(fit, "no_old_fish")
    assert fit.samples.query("no_old_fish")["lake"].tolist() == ["2", "7"]


def test_the_region_comes_first_with_no_lake_and_row_order_changes_nothing(fit):
    assert fit.estimates[fit.estimates["lake"].isna()]["parameter"].tolist() == ["linf", "k", "t0", *VARIATION]
    pd.testing.assert_frame_equal(vitreus.growth(FISH[::-1], **POOLED).estimates, fit.estimates)
    assert not unlabelled(fit)
    assert "All (median)" in report_text(fit)


def test_sexes_are_pooled_apart_and_lakes_with_no_ages_or_one_fish_do_no_harm(fit):
    others = pd.DataFrame({"lake": [8, 9], "age": [np.nan, 4], "length": [300, 330]})
    males = pd.concat([FISH.assign(length=0.8 * FISH["length"]), others])
    found = vitreus.growth(
        pd.concat([FISH.assign(sex="F"), males.assign(sex="M")]), by=["sex", "lake"], pooling="partial"
    )
    assert value(found, "linf", sex="female", lake="1") == value(fit, "linf", lake="1")
    assert 400 < value(found, "linf", sex="male", lake="9") < 650
    assert "male, 8" in message(found, "group_failed")


def test_a_note_that_many_lakes_share_is_given_once_and_tabled():
    unaged = pd.DataFrame({"lake": range(10, 22), "age": np.nan, "length": 300})
    found = vitreus.growth(pd.concat([FISH, unaged]), **POOLED, replicates=10)
    assert warned(found).count("group_failed") == 1
    assert "The like holds for 11, 12, 13 and 8 more" in message(found, "group_failed")
    assert found.group_notes["lake"].astype(int).tolist() == unaged["lake"].tolist()
    assert not unlabelled(found)


def test_a_lake_unlike_the_rest_is_named():
    fish, _ = netted_fish.region(np.random.default_rng(2), 25, (30, 30))
    fish.loc[fish["lake"] == 4, "length"] *= 0.35
    assert "in lake 4 is far" in message(vitreus.growth(fish, **POOLED, replicates=50), "group_unlike_rest")


@pytest.mark.parametrize(
    ("fish", "options", "error", "words"),
    [
        (FISH, {"by": None}, vitreus.InputError, "Name their column"),
        (FISH, {"model": "gompertz"}, vitreus.InputError, "von Bertalanffy's curve only"),
        (FISH, {"compare": "sex"}, vitreus.InputError, "Take out `?compare"),
        (FISH.assign(sex="F"), {"by": "sex"}, vitreus.InputError, "never pooled"),
        (FISH[FISH["lake"] < 2], {}, vitreus.InputError, "takes 3 or more"),
        (FISH[FISH["age"] < 3], {}, vitreus.AnalysisError, "3 ages"),
        (FISH.assign(length=100 + 40 * FISH["age"] + FISH.index % 9), {}, vitreus.AnalysisError, "No finite L∞"),
        (FISH.assign(length=600 - 20 * FISH["age"] + FISH.index % 9), {}, vitreus.AnalysisError, "barely rises"),
    ],
)
def test_what_cannot_be_pooled_is_refused(fish, options, error, words):
    with pytest.raises(error, match=words):
        vitreus.growth(fish, **POOLED | options)


def test_length_limits_takes_every_lake_with_its_own_draws(fit, tmp_path):
    vitreus.save(replace(fit, figures={}), tmp_path / "growth")
    limits = vitreus.length_limits(growth=vitreus.load(tmp_path / "growth"), natural_mortality=0.25, **BODY)
    yields = pick(limits.estimates, "yield_kg")
    assert yields["lake"].tolist() == list("01234567")
    assert "lake 2" in message(limits, "no_old_fish")
    draws = fit.draws.sel(fit="2, von_bertalanffy").to_dataframe()[["linf", "k", "t0"]]
    curve = {name: value(fit, name, lake="2") for name in draws}
    alone = vitreus.length_limits(**curve, natural_mortality=0.25, **BODY)
    assert yields["estimate"].iloc[2] == pytest.approx(value(alone, "yield_kg"))
    # Yield rises with the length at the ages that are fished, so a draw's rank in one is nearly that in the other.
    ranked = draws.iloc[np.argsort(draws["linf"] * (1 - np.exp(-draws["k"] * (8 - draws["t0"]))))]
    ends = vitreus.length_limits(ranked.iloc[[25, -25]].assign(site=["a", "b"]), natural_mortality=0.25, **BODY)
    assert pick(ends.estimates, "yield_kg")["estimate"].tolist() == pytest.approx(
        yields.iloc[2][["lower", "upper"]].tolist(), 0.08
    )
    widths = (yields["upper"] / yields["lower"]).to_numpy()
    assert widths[[2, 7]].min() > np.delete(widths, [2, 7]).max()


def test_natural_mortality_takes_every_lake_and_not_the_region(fit):
    found = vitreus.natural_mortality(fit, method="jensen")
    assert pick(found.estimates, "m")["lake"].tolist() == list("01234567")
    assert row(found, "m", lake="3")["upper"] == pytest.approx(1.5 * row(fit, "k", lake="3")["upper"], rel=0.01)
