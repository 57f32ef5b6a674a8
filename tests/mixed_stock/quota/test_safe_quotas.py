import numpy as np
import pandas as pd
import pytest
from helpers import WATERWAY, codes, value

import vitreus
from vitreus.core.results.estimates import pick

MOVES = np.array([[0.9, 0.1], [0.4, 0.6]])


def losses(quotas, true, movement, estimates):
    """Each population's loss in each draw, from the definition and with none of the package's code."""
    summer = np.maximum(true - 0.1 * estimates, 0)[:, :, None] * movement
    return (0.1 * estimates + (summer / summer.sum(axis=1, keepdims=True)) @ quotas) / true


def lognormal(rng, mean, sd, count):
    variance = np.log(1 + (sd / mean) ** 2)
    return rng.lognormal(np.log(mean) - variance / 2, np.sqrt(variance), (count, len(mean)))


def test_the_sources_arithmetic_on_a_hand_worked_case(lakes):
    result = vitreus.quota(lakes / "sites.csv", lakes / "moves.csv", replicates=4000)
    moves = pd.read_csv(lakes / "moves.csv").assign(rate=[0.8, 0.2, 0.4, 0.6])
    drawn = vitreus.quota(lakes / "sites.csv", moves, replicates=4000)
    assert value(result, "quota_change", site="Lower") == pytest.approx(0, abs=1e-9)
    wanted = {
        "spearing_quota": 100,
        "summer_abundance": 720 + 540,
        "angling_quota": 315,
        "quota_change": 90,
        "summer_change_percent": 40,
        "area_exploitation_change": 0.09,
    }
    assert {name: value(drawn, name, site="Lower") for name in wanted} == pytest.approx(wanted)


def test_safe_quotas_hold_their_risk_on_fresh_draws(waterway_fit):
    result = vitreus.quota(WATERWAY / "sites.csv", waterway_fit)
    sites = pd.read_csv(WATERWAY / "sites.csv").set_index("site").loc[waterway_fit.draws["site"]]
    estimates, rng = sites["abundance"].to_numpy(float), np.random.default_rng(99)
    true = lognormal(rng, estimates, sites["abundance_se"].to_numpy(), 200_000)
    typical, sd = (np.concatenate(waterway_fit.draws[name].to_numpy()) for name in ("typical_movement", "movement_sd"))
    draws = rng.integers(len(sd), size=len(true))
    movement = typical[draws] * rng.lognormal(0, sd[draws, None, None], (len(true), 5, 5))
    movement /= movement.sum(axis=2, keepdims=True)

    def risks(name):
        quotas = pick(result.estimates, name)["estimate"].to_numpy()
        return (losses(quotas, true, movement, estimates) > 0.35).mean(axis=0)

    assert 0.018 < risks("safe_quota").max() <= 0.025
    assert (pick(result.estimates, "safe_quota")["estimate"] > 0).all()
    np.testing.assert_allclose(pick(result.estimates, "usual_risk")["estimate"], risks("usual_quota"), atol=0.01)
    np.testing.assert_allclose(pick(result.estimates, "safe_risk")["estimate"], risks("safe_quota"), atol=0.003)


def test_no_pair_of_quotas_on_a_grid_does_much_better(lakes):
    result = vitreus.quota(lakes / "sites.csv", lakes / "moves.csv", min_share=0)
    estimates = np.array([4000.0, 1000.0])
    true = lognormal(np.random.default_rng(5), estimates, np.array([400, 150]), 20_000)
    base = losses(np.zeros(2), true, MOVES, estimates)
    upper, lower = (losses(unit, true, MOVES, estimates) - base for unit in np.eye(2))
    best = max(
        first + second
        for first in range(500, 1000, 10)
        for second in range(0, 400, 10)
        if ((base + first * upper + second * lower) > 0.35).mean(axis=0).max() <= 0.025
    )
    assert pick(result.estimates, "safe_quota")["estimate"].sum() == pytest.approx(best, rel=0.02)


def test_closed_lakes_known_exactly_may_be_fished_to_the_limit():
    sites = pd.DataFrame({"site": ["A", "B"], "abundance": [1000, 400]})
    result = vitreus.quota(sites, pd.DataFrame({"site": ["A", "B"], "to_site": ["A", "B"], "rate": 1}))
    assert list(pick(result.estimates, "safe_quota")["estimate"]) == pytest.approx([250, 100])
    assert "abundance_exact" in codes(result)


def test_when_spearing_alone_is_too_risky_only_the_lakes_with_those_fish_close():
    sites = pd.DataFrame({"site": ["A", "B"], "abundance": [1000, 400], "abundance_se": [100, 600]})
    moves = pd.DataFrame({"site": ["A", "A", "B"], "to_site": ["A", "B", "B"], "rate": [0.8, 0.2, 1]})
    result = vitreus.quota(sites, moves, replicates=10_000)
    assert value(result, "safe_quota", site="B") == 0 < value(result, "safe_quota", site="A")
    assert "no_safe_quota" in codes(result)


def test_rows_that_nearly_sum_to_one_are_rescaled_with_a_note(lakes):
    moves = pd.read_csv(lakes / "moves.csv").assign(rate=[0.9, 0.11, 0.4, 0.6])
    result = vitreus.quota(lakes / "sites.csv", moves, replicates=4000)
    assert pick(result.estimates, "summer_abundance")["estimate"].sum() == pytest.approx(4500)
    assert "rates_rescaled" in codes(result)


@pytest.mark.parametrize("corner", ["site", "", "From \\ To"])
def test_a_movement_matrix_and_a_cv_give_the_same_quotas(lakes, corner):
    (lakes / "matrix.csv").write_text(f"{corner},Upper,Lower\nUpper,.9,.1\nLower,.4,.6\n")
    (lakes / "cv.csv").write_text("site,abundance,CV\nUpper,4000,0.1\nLower,1000,0.15\n")
    wide, long = (
        vitreus.quota(lakes / a, lakes / b, replicates=4000)
        for a, b in (("cv.csv", "matrix.csv"), ("sites.csv", "moves.csv"))
    )
    pd.testing.assert_frame_equal(wide.estimates, long.estimates)


@pytest.mark.parametrize("errors", [[0.1, 0.15], [10, 15]])
def test_cvs_under_the_header_for_standard_errors_get_a_warning(lakes, errors):
    sites = pd.read_csv(lakes / "sites.csv").assign(year=2020)
    assert "abundance_exact" not in codes(vitreus.quota(sites, lakes / "moves.csv", replicates=4000))
    [note] = vitreus.quota(
        sites.assign(abundance_se=errors), lakes / "moves.csv", season=2020, replicates=4000
    ).warnings
    assert "abundance_cv" in note.message


def test_a_saved_results_folder_is_to_be_loaded_first(lakes):
    (lakes / "result.json").write_text("{}")
    with pytest.raises(vitreus.InputError, match=r"vitreus\.load"):
        vitreus.quota(lakes / "sites.csv", lakes)
