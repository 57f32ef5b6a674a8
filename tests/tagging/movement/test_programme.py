"""`movement` on fish simulated one at a time, with each thing that a programme records, and with all of them.

The releases are so large that the posterior's mode must be near the truth. It is found with NumPy, which needs no
compiling.
"""

from dataclasses import replace

import jax
import numpy as np
import pytest
from scipy.optimize import minimize
from tagging_programme import Programme, as_counts, follow

from vitreus.core.notes import Notes
from vitreus.inference.posterior import Layout
from vitreus.tagging.movement.inputs.cohorts import Tables, read_studies
from vitreus.tagging.movement.inputs.priors import WIDE_FISHING_PRIOR, Priors, with_tracked
from vitreus.tagging.movement.model.equations import TagModel
from vitreus.tagging.movement.model.posterior import model_of
from vitreus.tagging.options import Recording

PRIOR = {"reporting_prior": {"mean": 0.6, "sd": 0.002}}
BY_YEAR = np.array([0.5, 0.7, 0.4, 0.6, 0.8])
TWO = {"fisheries": ("nets", "sport"), "kept": [[0.15, 0.05], [0.1, 0.25]], "reporting": [0.3, 0.7]}
SHED = {"initial_retention": 0.85, "tag_loss": 0.12}
BLOCKS = [0.2, 0.2, 0.45, 0.45, 0.45]
CHANGING = {"natural_mortality": {"mean": 0.3, "sd": 0.2}, "natural_mortality_blocks": (2013,)}
LEAVING = {"movement": [[0.5, 0.2, 0.3], [0.2, 0.7, 0.1]]}
SITE_PRIORS = {"North": {"mean": 0.4, "sd": 0.002}, "South": {"mean": 0.8, "sd": 0.002}}

# What differs in the truth, the options that say so, and the further tables.
FEATURES = {
    "fates": ({"released": [[0.3], [0.1]], "fate_unknown": 0.1}, PRIOR, []),
    "rewards": ({"rewarded": 0.3}, {}, []),
    "reporting by site": ({"rewarded": 0.3, "reporting": [[0.4], [0.8]]}, {"reporting_by": "site"}, []),
    "a prior for each site": ({"reporting": [[0.4], [0.8]]}, {"reporting_prior": SITE_PRIORS}, []),
    "reporting by year": ({"rewarded": 0.3, "reporting": BY_YEAR[:, None, None]}, {"reporting_by": "year"}, []),
    "reporting by fishery": (TWO | {"rewarded": 0.3}, {"reporting_by": "fishery"}, []),
    "initial loss": ({"initial_retention": 0.8}, PRIOR | {"initial_retention": {"mean": 0.8, "sd": 0.002}}, []),
    "double tags": (SHED, PRIOR, ["double_tags"]),
    "natural mortality": ({"natural": BLOCKS}, PRIOR | CHANGING, []),
    "mixing year": ({"unmixed": 1.8}, PRIOR | {"mixing_year": True}, ["telemetry"]),
    "telemetry": (LEAVING, PRIOR, ["telemetry"]),
    "all together": (
        TWO
        | SHED
        | LEAVING
        | {"released": [[0, 0.3], [0.02, 0.1]], "rewarded": 0.3, "natural": BLOCKS, "unmixed": 0.6},
        CHANGING | {"reporting_by": "fishery", "mixing_year": True},
        ["telemetry", "double_tags"],
    ),
}


def prepared(changes, options, further, seed=1, fishing_by="site"):
    truth = replace(Programme(), **changes)
    tables = follow(truth, np.random.default_rng(seed), tracked=4000, double_tagged=50_000, netted=0.5)
    given = Tables(*as_counts(tables), tables["homing"], **{name: tables[name] for name in further})
    sites, [study] = read_studies(given, Recording(**{"natural_mortality": 0.3} | options), Notes(), homing_of_all=True)
    cohorts, programme = study.data
    priors = Priors(WIDE_FISHING_PRIOR, 0.3, with_tracked({}, cohorts.tracked, sites, Notes()))
    choice = {"fishing_by": fishing_by, "movement_by": "site", "process_error": "none", "tag_loss": 0.0}
    return truth, *model_of(choice, cohorts, programme, priors)


def mode_of(model, data):
    start = model.start(data)
    layout = Layout.of(start)
    # A rough curvature, from how the predictions change, lets the search begin on the right scale.
    nearby = layout.flat(start) + 1e-5 * np.eye(layout.size + 1, layout.size, -1)
    mean, _, tallies = model.predict(model.values(layout.named(nearby), data), data)
    roots = [np.sqrt(mean * data.observed), *(np.sqrt(n.sum(-1, keepdims=True) * np.exp(logs)) for n, logs in tallies)]
    slopes = 2e5 * np.concatenate([(own[1:] - own[0]).reshape(layout.size, -1) for own in roots], axis=1)
    scale = np.linalg.cholesky(np.linalg.inv(slopes @ slopes.T + 100 * np.eye(layout.size)))
    top = model.log_density(layout.named(nearby[0]), data)
    found = minimize(
        lambda step: top - model.log_density(layout.named(nearby[0] + scale @ step), data),
        np.zeros(layout.size),
        options={"gtol": 0.1, "eps": 1e-4},
    )
    return model.values(layout.named(nearby[0] + scale @ found.x), data)


@pytest.mark.parametrize("feature", FEATURES)
def test_the_mode_is_the_truth(feature):
    truth, model, data = prepared(*FEATURES[feature])
    found, shares = mode_of(model, data), np.array(truth.movement)
    np.testing.assert_allclose(found["movement"][0], shares[:, :-1], atol=0.02)
    np.testing.assert_allclose(found.get("outside", [0, 0]), shares[:, -1], atol=0.01)
    np.testing.assert_allclose(found["fidelity"], truth.fidelity, atol=0.04)
    np.testing.assert_allclose(found["fishing_mortality"][0], truth.rates("kept")[0].sum(axis=-1), rtol=0.07)
    np.testing.assert_allclose(found["reporting_rate"], np.ravel(truth.reporting), atol=0.025)
    if "capture" not in found:
        return
    np.testing.assert_allclose(found["natural_mortality"], np.unique(truth.natural), atol=0.025)
    np.testing.assert_allclose(found["initial_retention"], truth.initial_retention, atol=0.01)
    np.testing.assert_allclose(found["tag_loss"], truth.tag_loss, atol=0.01)
    capture = np.stack([truth.rates("kept")[0], truth.rates("released")[0]], axis=-1)[..., : found["capture"].shape[-1]]
    np.testing.assert_allclose(found["capture"][-1, 0], capture, rtol=0.07, atol=0.003)
    np.testing.assert_allclose(found["capture"][0, 0], truth.unmixed * capture, rtol=0.07, atol=0.003)


def test_live_recaptures_that_count_fish_which_stayed_give_the_homing_of_those_that_left():
    """Survival differs greatly between the sites, so the share at home is not that of the fish that set out."""
    truth, model, data = prepared({"kept": [[0.1], [0.9]]}, PRIOR, [])
    assert type(model) is TagModel
    assert data.homing[0, 0] / data.homing[0].sum() > 0.9
    np.testing.assert_allclose(mode_of(model, data)["fidelity"], truth.fidelity, atol=0.03)


def test_the_density_has_the_stated_priors_and_is_the_same_in_jax():
    from scipy import stats

    changes, options, further = FEATURES["all together"]
    _, model, data = prepared(changes | {"tagged": 200}, options | PRIOR, further, fishing_by="none")
    layout, rng, gaps = Layout.of(model.start(data)), np.random.default_rng(1), []
    for point in layout.flat(model.start(data)) + rng.normal(0, 0.3, (3, layout.size)):
        free = layout.named(point)
        values = model.values(free, data)
        mean, _, tallies = model.predict(values, data)
        density = stats.poisson.logpmf(data.recovered, mean)[data.observed].sum()
        density += sum((counts * logs).sum() for counts, logs in tallies)
        fishing, capture = values["fishing_mortality"], values["capture"][:, 0, 0]
        # Each prior, times the Jacobian from the scale on which it is sampled.
        shares = [values[name] for name in ("fidelity", "outside", "reporting_rate", "initial_retention")]
        inside = values["movement"][0] / values["movement"][0].sum(axis=1, keepdims=True)
        density += sum(np.log(own * (1 - own)).sum() for own in [*shares, fishing / 5, capture[1, 0, 0] / fishing])
        density += np.log(inside).sum() + stats.norm.logpdf(fishing, 0.3, 1).sum()
        density += stats.beta.logpdf(values["reporting_rate"], 35_999.4, 23_999.6).sum()
        for name, prior in (
            ("natural_mortality", stats.gamma(2.25, scale=0.04 / 0.3)),
            ("tag_loss", stats.expon(0, 0.5)),
        ):
            density += (prior.logpdf(values[name]) + np.log(values[name])).sum()
        density += stats.norm.logpdf(np.log(capture[1, :, 1] / capture[1, :, 0]), 0, 2).sum()
        density += stats.norm.logpdf(np.log(capture[0] / capture[1]), 0, 1.5).sum()
        gaps.append(model.log_density(free, data) - density)
    assert np.ptp(gaps) < 1e-6
    with jax.enable_x64(True):
        compiled = jax.jit(lambda point: model.log_density(layout.named(point), data))(point)
    assert float(compiled) == pytest.approx(model.log_density(free, data), rel=1e-12)
