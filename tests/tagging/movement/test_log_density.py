"""The tag model's log density against SciPy's distributions, with a Jacobian found by differences."""

import jax
import numpy as np
import pytest
from scipy import stats

from vitreus.inference.posterior import Layout
from vitreus.tagging.movement.model.equations import ModelData, TagModel

YEARS, SITES = 3, 3


def some_data(rng, outside):
    in_study = (np.arange(YEARS)[:, None] + np.arange(YEARS) < YEARS)[:, :, None, None]
    observed = np.broadcast_to(in_study, (YEARS, YEARS, SITES, SITES))
    return ModelData(
        released=rng.integers(100, 400, (YEARS, SITES)).astype(float),
        recovered=rng.poisson(8, observed.shape) * observed * 1.0,
        observed=observed,
        returns_by_year=rng.uniform(5, 60, (YEARS, SITES)),
        other_losses=np.array(0.35),
        fishing_prior=np.array([0.25, 0.1]),
        reporting_prior=np.array([30.0, 12.0]),
        fidelity_prior=np.array([[9.0, 4, 1], [2, 3, 1]]),
        moves_by_year=rng.uniform(0, 40, (YEARS, SITES - 1, SITES)),
        movement_prior=0.3 + 0.7 * np.eye(SITES),
        outside_prior=np.array([[6.0, 3], [14, 20]])[:, : len(outside)],
        outside_sites=np.eye(SITES)[outside],
    )


def by_the_book(model, values, data):
    """Priors and likelihood on the natural scale, following one cohort at a time."""
    movement = np.broadcast_to(values["movement"], (YEARS, SITES, SITES))
    usual = values["fishing_mortality"] + data.other_losses
    total = usual * np.exp(values["deviation"])
    caught = values["fishing_mortality"] / (total if model.process_error == "total_only" else usual)
    returned = caught * (1 - np.exp(-total)) * values["reporting_rate"]
    density = stats.norm.logpdf(values["fishing_mortality"], *data.fishing_prior).sum()
    density += stats.beta.logpdf(values["fidelity"], *data.fidelity_prior).sum()
    density += stats.beta.logpdf(values["reporting_rate"], *data.reporting_prior)
    if model.process_error != "none":
        density += stats.norm.logpdf(values["deviation"], 0, values["process_sd"]).sum()
    outside = values.get("outside", np.zeros(SITES))
    density += stats.beta.logpdf(data.outside_sites @ outside, *data.outside_prior).sum()
    if model.movement_by == "random_year":
        density += stats.halfnorm.logpdf(values["movement_sd"], scale=0.7)
        typical, deviations = yearly_parts(values)
        density += sum(map(stats.dirichlet.logpdf, typical, data.movement_prior))
        # Each is τ·(z of the summer site − z of staying).
        density += stats.multivariate_normal.logpdf(
            deviations, cov=values["movement_sd"] ** 2 * (np.eye(SITES - 1) + 1)
        ).sum()
    for (first, home), count in np.ndenumerate(data.released):
        spawners = count * np.eye(SITES)[home]
        for year in range(first, YEARS):
            summer = spawners @ movement[year]
            density += stats.poisson.logpmf(data.recovered[year - first, first, home], summer * returned[year]).sum()
            alive, fidelity = summer * np.exp(-total[year]), values["fidelity"][home]
            from_outside = spawners * outside / (1 - outside) @ movement[year] @ np.exp(-total[year])
            spawners = (1 - fidelity) * alive + (fidelity * alive.sum() + from_outside) * np.eye(SITES)[home]
    return density


def inside(shares):
    return shares / shares.sum(axis=-1, keepdims=True)


def yearly_parts(values):
    ratios = np.log(values["movement"] / values["typical_movement"])
    ratios -= ratios.diagonal(0, 1, 2)[..., None]
    return inside(values["typical_movement"][0]), ratios[:, ~np.eye(SITES, dtype=bool)].reshape(-1, SITES - 1)


@pytest.mark.parametrize(
    ("model", "outside"),
    [
        (TagModel("site", "site", "all_rates"), []),
        (TagModel("site_year", "site_year", "total_only"), [1]),
        (TagModel("none", "site", "none"), []),
        (TagModel("site", "random_year", "all_rates"), []),
        (TagModel("site", "random_year", "none"), [0, 2]),
    ],
)
def test_the_log_density_is_that_of_the_stated_priors_and_likelihood(model, outside):
    rng = np.random.default_rng(2)
    data = some_data(rng, outside)
    layout = Layout.of(model.start(data))

    def natural(point):
        values = model.values(layout.named(point), data)
        if model.movement_by == "random_year":
            typical, values["typical_movement"] = yearly_parts(values)
            values["movement"] = typical
        values["movement"] = inside(values["movement"])[..., 1:]
        values["outside"] = data.outside_sites @ values.get("outside", np.zeros(SITES))
        kept = (own for name, own in values.items() if name != "deviation" or model.process_error != "none")
        return np.concatenate([np.ravel(own) for own in kept])

    gaps = []
    for point in layout.flat(model.start(data)) + rng.normal(0, 0.5, (4, layout.size)):
        jacobian = [(natural(point + step) - natural(point - step)) / 2e-6 for step in 1e-6 * np.eye(layout.size)]
        wanted = by_the_book(model, model.values(layout.named(point), data), data) + np.linalg.slogdet(jacobian)[1]
        with jax.enable_x64(True):
            gaps.append(float(model.log_density(layout.named(jax.numpy.asarray(point)), data)) - wanted)
    assert np.ptp(gaps) < 1e-5
