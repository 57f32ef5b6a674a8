"""Policies that see only a refitted assessment."""

import numpy as np
import pandas as pd
import pytest
from helpers import EXAMPLES, codes, message, value
from reports import report_text

import vitreus
from vitreus.assessment.catch_at_age.model import fitting
from vitreus.inference import optimiser
from vitreus.policy.strategies.model import closed_loop

RATE = {"rate": {"exploitation": 0.2}}
GIVEN = {"fleet": "nets", "recruitment": {"alpha": 6.0, "beta": 2e-5, "sd": 0.4}, "years": 12, "replicates": 20}


@pytest.fixture(scope="module")
def looped(fit):
    return vitreus.strategies(fit, policies=RATE, closed_loop={"every": 3}, **GIVEN)


def test_refits_find_the_true_stock_and_compile_once(fit, looped):
    assert looped.refits[["year", "refits", "failed"]].to_numpy().tolist() == [
        [year, 20, 0] for year in (2019, 2022, 2025)
    ]
    assert looped.refits["bias_percent"].abs().max() < 10
    assert looped.refits["error_percent"].between(1, 25).all()
    knowing = vitreus.strategies(fit, policies=RATE, **GIVEN)
    assert value(looped, "harvest") == pytest.approx(value(knowing, "harvest"), rel=0.15)
    compiled = optimiser._program.cache_info().misses
    among = vitreus.strategies(
        fit, multipliers=1, policies={"low": {"exploitation": 0.1}} | RATE, closed_loop={"every": 3}, **GIVEN
    )
    assert optimiser._program.cache_info().misses == compiled
    np.testing.assert_array_equal(among.draws["ssb"].sel(policy="rate"), looped.draws["ssb"].sel(policy="rate"))
    assert "for 1 × recent effort," in message(among, "no_refits")


def test_quick_refits_give_what_full_ones_do(fit, looped, monkeypatch):
    monkeypatch.setattr(closed_loop, "_fit", lambda design, start, _: (fitting.fit_from(design, start), None))
    full = vitreus.strategies(fit, policies=RATE, closed_loop={"every": 3}, **GIVEN)
    np.testing.assert_allclose(looped.draws["harvest"], full.draws["harvest"], rtol=1e-3)


def test_a_policy_does_not_see_the_truth_and_a_failed_refit_changes_nothing(fit, monkeypatch):
    seen = []

    def watching(stock):
        seen.append((stock.year, stock.ssb))
        return 0 if stock.year == 2017 else 1  # A closed year must not upset the refits.

    def spread():
        return pd.DataFrame(seen).groupby(0)[1].std()

    assert (
        not vitreus.strategies(fit, policies={"own": watching}, closed_loop={"every": 3}, **GIVEN)
        .refits["failed"]
        .any()
    )
    assert (spread()[:3] < 1e-6).all()
    assert (spread()[3:] > 1000).all()
    seen.clear()
    monkeypatch.setattr(fitting.Fit, "sound", False)
    failing = vitreus.strategies(fit, policies={"own": watching}, closed_loop={"every": 6}, **GIVEN)
    assert (spread() < 1e-6).all()
    assert "20 of 20 refits" in message(failing, "refits_failed")


def test_orders_are_met_with_an_error_that_averages_out(fit):
    loop = {"policies": {"quota": {"catch": 5000}}, "closed_loop": {"implementation_sd": 0.2}}
    result = vitreus.strategies(fit, **loop | GIVEN | {"replicates": 500})
    assert value(result, "harvest") == pytest.approx(5000, rel=0.01)
    assert float(result.draws["harvest"].std()) == pytest.approx(5000 * 0.2 / 12**0.5, rel=0.1)


@pytest.mark.usefixtures("undrawn")
def test_the_example_runs_from_two_assessments_to_a_decision(tmp_path):
    study = vitreus.new(tmp_path / "bay", "saginaw-bay").with_name("policies.toml")
    results = vitreus.run(study, tmp_path / "out")
    assert len(results["strategies"].payoffs) == 32
    assert [name for name, result in results.items() if result.warnings] == ["decision"]
    assert "whether a study of bykill pays" in message(results["decision"], "too_few_replicates")
    assert "trap nets" in message(results["strategies"], "bykill_variance")
    text = report_text(*results.values())
    assert "The next best, 1.5 times the recent effort of anglers, brings" in text
    assert "Sustainable harvest (fish a year) | Harvest (fish a year) | Spawning biomass (kg)" in text
    assert "_" not in text
    # Now the assessments come from their saved folders.
    again = vitreus.strategies(vitreus.load(tmp_path / "out/low_bykill"), fleet="anglers", multipliers=1, years=3)
    assert "no_stock_effect" in codes(again)
    study.write_text(study.read_text("utf-8").replace('fleet = "anglers"', 'fleet = "angler"'), "utf-8")
    with pytest.raises(vitreus.InputError, match="Did you mean 'anglers'"):
        vitreus.run(study, tmp_path / "never")
    assert not (tmp_path / "never").exists()
    published = vitreus.run(EXAMPLES / "saginaw-bay/published-decision.toml", tmp_path / "published")["decision"]
    assert value(published, "evpi", uncertainty="bykill") == pytest.approx(310)
