"""From simulated tags to safe quotas, with default models, judged against the truth that made the tags."""

import numpy as np
import pandas as pd
import pytest
from helpers import codes, row, value
from tagged_fish import Truth, as_tables, follow_each_fish

import vitreus

NAMES = ["North", "South"]
SPAWNERS = np.array([10_000, 2000])
RELEASED = np.full((3, 2), 2000)
HOMING = pd.DataFrame({"site": NAMES, "returned": 200, "strayed": 0})
PRIORS = {"fishing_prior": {"mean": 0.25, "sd": 0.05}, "reporting_prior": {"mean": 0.75, "sd": 0.04}}
SAMPLING = {"chains": 2, "draws": 500, "warmup": 300}
SD = np.sqrt(np.log(1.01))
OUTSIDE = {"North": {"mean": 0.3, "sd": 0.03}}


def fit_to(movement, rng, noise=0.0, **options):
    """`movement` is (year, site, to_site), and its third site is outside: none are tagged there, and none returned."""
    whole = np.concatenate([movement, np.broadcast_to([0, 0, 1], (len(movement), 1, 3))], axis=1)
    truth = Truth(np.c_[RELEASED, [0] * 3], whole, np.ones(3), np.full((3, 3), 0.25), 0.3, 0.75)
    returns = follow_each_fish(truth, rng)[:, :, :2, :2]
    if noise:
        returns = np.round(returns * rng.gamma(noise**-2, noise**2, returns.shape))
    return vitreus.movement(*as_tables(RELEASED, returns, NAMES, 2021), HOMING, **PRIORS, **SAMPLING, **options)


def true_risk(fit, seasons, rng, **options):
    """`seasons` is (season, site, to_site). Fish outside are caught at 15%."""
    sites = pd.DataFrame({"site": NAMES, "abundance": SPAWNERS, "abundance_cv": 0.1})
    quotas = vitreus.quota(sites, fit, replicates=10_000, **options).summary["safe_quota"].to_numpy()
    true = SPAWNERS * np.exp(rng.normal(-(SD**2) / 2, SD, (len(seasons), 2)))
    left = true - 0.1 * SPAWNERS
    rates = np.c_[quotas / np.einsum("ds,dsl->dl", left, seasons)[:, :2], np.full(len(seasons), 0.15)]
    return (1 - left / true * (1 - np.einsum("dsl,dl->ds", seasons, rates)) > 0.35).mean(axis=0)


def staying(shares):
    return np.array([[[share, 1 - share, 0], [0.1, 0.9, 0]] for share in shares])


def leaving(years):
    return np.broadcast_to([[0.55, 0.15, 0.3], [0.2, 0.8, 0]], (years, 2, 3))


@pytest.mark.parametrize("scenario", ["constant", "yearly", "overdispersed", "outside"])
def test_the_true_risk_of_the_safe_quotas_is_near_the_promise(scenario):
    rng, risks = np.random.default_rng(4), []

    def years(count):
        if scenario == "outside":
            return leaving(count)
        return staying(rng.beta(16, 4, count) if scenario == "yearly" else [0.8] * count)

    for seed in range(5):
        known = scenario == "outside"
        fit = fit_to(years(3), rng, 0.35 * (scenario == "overdispersed"), seed=seed, outside=OUTSIDE if known else None)
        risks.append(true_risk(fit, years(4000), rng, outside_exploitation=0.15 if known else None))
    assert 0.002 < np.mean(risks, axis=0).max() < 0.05


def test_when_70_80_and_90_percent_stay_the_years_are_found_and_a_new_one_is_allowed_for():
    rng, years = np.random.default_rng(1), staying([0.7, 0.8, 0.9])
    fit = fit_to(years, rng)
    found = fit.yearly_movement.query("site == 'North' and to_site == 'North'")
    assert found["estimate"].tolist() == pytest.approx([0.7, 0.8, 0.9], abs=0.05)
    assert value(fit, "movement", site="North", to_site="North") == pytest.approx(found["estimate"].mean())
    assert row(fit, "movement_sd")["lower"] > 0.1
    assert true_risk(fit, np.tile(years, (10_000, 1, 1)), rng).max() < 0.05
    # With no spread in mortality, a lake's catch varies only as its visitors do.
    sites = pd.DataFrame({"site": NAMES, "abundance": SPAWNERS, "fishing_mortality": 0.25, "fidelity": 1})
    catch = row(vitreus.harvest(sites, fit, process_sd=0, years=3), "area_exploitation", site="South")
    assert catch["upper"] > 1.6 * catch["lower"]


def test_with_30_percent_outside_the_share_staying_is_found_and_the_risk_is_held():
    rng = np.random.default_rng(2)
    fit = fit_to(leaving(1), rng, outside=OUTSIDE)
    assert value(fit, "movement", site="North", to_site="North") == pytest.approx(0.55, abs=0.03)
    assert value(fit, "movement", site="North", to_site="outside") == pytest.approx(0.3, abs=0.02)
    np.testing.assert_allclose(fit.draws["movement"].sum("to_site"), 1)
    assert "poor_fit" not in codes(fit)
    assert 0.005 < true_risk(fit, leaving(40_000), rng, outside_exploitation=0.15)[0] < 0.035
    assert fit.figures["movement"].png.startswith(b"\x89PNG")
