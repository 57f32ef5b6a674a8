import numpy as np
import pandas as pd
import pytest
import simulated
from helpers import codes, message, row, value
from reports import report_text
from scipy.optimize import approx_fprime

import vitreus
from vitreus.core.results.estimates import pick
from vitreus.tagging.brownie.model.plain import Model

MATRIX = simulated.tag_matrix(np.random.default_rng(1), [0.5, 0.7, 0.6, 0.6], [0.1, 0.05, 0.12, 0.08], [900] * 4)


def estimates(result, parameter):
    return pick(result.estimates, parameter)["estimate"].to_numpy()


def test_the_yearly_model_matches_brownies_closed_form():
    returns, released = MATRIX.filter(like="rec_").fillna(0).to_numpy(), 900
    by_cohort, by_year = returns.sum(axis=1), returns.sum(axis=0)
    at_large = np.array([returns[: year + 1, year:].sum() for year in range(4)])
    survival = (by_cohort * (1 - by_year / at_large))[:-1] / by_cohort[1:]

    result = vitreus.brownie(matrix=MATRIX)
    assert estimates(result, "recovery_rate") == pytest.approx(by_cohort / released * by_year / at_large, rel=1e-6)
    assert estimates(result, "survival") == pytest.approx(survival, rel=1e-6)
    assert estimates(vitreus.brownie(MATRIX, tag_retention=0.9), "survival") == pytest.approx(survival / 0.9, rel=1e-6)


def test_a_matrix_long_tables_and_one_row_a_fish_agree():
    long = MATRIX.melt(["release_year", "released"], var_name="recovery_year", value_name="recovered").dropna()
    long = long.assign(recovery_year=long["recovery_year"].str[4:]).drop(columns="released")
    tagged = pd.DataFrame(
        [(f"{year}-{n}", year) for year in range(2001, 2005) for n in range(900)], columns=["tag", "year"]
    )
    back = long.loc[long.index.repeat(long["recovered"])]
    tags = back["release_year"].astype(str) + "-" + back.groupby("release_year").cumcount().astype(str)
    wanted = vitreus.brownie(matrix=MATRIX).estimates
    for tables in (
        (MATRIX[["release_year", "released"]], long),
        (tagged, pd.DataFrame({"tag": tags, "year": back["recovery_year"]})),
    ):
        pd.testing.assert_frame_equal(vitreus.brownie(*tables).estimates, wanted)
    grouped = vitreus.brownie(
        tagged.assign(sex="F"), pd.DataFrame({"tag": tags, "year": back["recovery_year"]}), by="sex"
    )
    pd.testing.assert_frame_equal(grouped.estimates.drop(columns="sex"), wanted)


def test_the_model_set_is_ranked_by_aic():
    result = vitreus.brownie(MATRIX, survival_by=["year", "none"], recovery_by=["year", "none"])
    models = result.models.set_index(["survival_by", "recovery_by"])
    assert models["k"].to_dict() == {("year", "year"): 7, ("none", "year"): 5, ("year", "none"): 4, ("none", "none"): 2}
    assert models["aic"].is_monotonic_increasing
    assert models["c_hat"]["none", "none"] > 3 > models["c_hat"]["year", "year"]


def test_the_instantaneous_model_recovers_simulated_rates():
    fishing = np.array([0.2, 0.5, 0.1, 0.4, 0.3])
    survival = np.exp(-fishing - 0.25)
    recovery = 0.6 * fishing / (fishing + 0.25) * (1 - survival)
    matrix = simulated.tag_matrix(np.random.default_rng(2), survival, recovery, [100_000] * 5)
    result = vitreus.brownie(matrix, model="instantaneous", reporting_rate=0.6)
    assert estimates(result, "fishing_mortality") == pytest.approx(fishing, rel=0.03)
    assert value(result, "natural_mortality") == pytest.approx(0.25, rel=0.03)
    assert estimates(result, "exploitation") == pytest.approx(recovery / 0.6, rel=0.03)
    assert "inside natural mortality" in message(result, "untagged_fisheries")


@pytest.mark.parametrize("reporting", [None, 0.5])
def test_the_jacobian_matches_finite_differences(reporting):
    model = Model(4, reporting is None, True, 0.9, reporting)
    logs = np.log(np.random.default_rng(1).uniform(0.1, 0.5, sum(model.sizes)))
    numeric = approx_fprime(logs, lambda x: model.chances(x).ravel())
    np.testing.assert_allclose(
        (model.chances(logs)[..., None] * model.jacobian(logs)).reshape(16, -1), numeric, atol=1e-7
    )


def test_survival_above_one_gets_a_warning():
    matrix = pd.DataFrame({"year": [1, 2], "released": 500, "r1": [40, 0], "r2": [50, 30]})
    result = vitreus.brownie(matrix)
    assert value(result, "survival") == pytest.approx(50 / 30)
    assert "survival_above_one" in codes(result)


def test_years_after_the_last_release_are_left_blank():
    result = vitreus.brownie(MATRIX[:2])
    assert list(np.isnan(estimates(result, "survival"))) == [False, True, True]
    assert "cannot separate survival in 2002" in message(result, "not_identified")
    assert np.isfinite(row(vitreus.brownie(MATRIX[:2], survival_by="none"), "survival")["se"])


def test_a_year_with_no_returns_has_a_rate_of_zero_and_a_warning():
    result = vitreus.brownie(MATRIX.assign(rec_2002=[0, 0, None, None]))
    assert value(result, "recovery_rate", year=2002) == 0
    assert {"year_without_returns", "not_identified"} <= codes(result)
    assert np.isfinite(pick(result.estimates, "survival")["se"]).all()


def test_a_return_below_the_diagonal_is_refused():
    with pytest.raises(vitreus.InputError, match="a recovery in 2001 comes before its release in 2003"):
        vitreus.brownie(MATRIX.assign(rec_2001=[80, None, 4, None]))


def test_a_constant_rate_is_tabled_apart_from_the_yearly_ones():
    lines = report_text(vitreus.brownie(MATRIX, survival_by="none", reporting_rate=0.5)).splitlines()
    assert "Year | Recovery rate | Share caught" in lines
    assert lines[lines.index(" | Estimate") + 1].startswith("Survival | ")
