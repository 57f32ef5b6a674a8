"""Records and settings that random effects and lognormal ages could silently misread. Nothing is fitted."""

import numpy as np
import pandas as pd
import pytest
import stocks
from stocks import WEIGHT, YEARS
from unfitted import designed, said, true_state

import vitreus
from vitreus.assessment.catch_at_age.model import state_space
from vitreus.assessment.catch_at_age.model.parameters import effects_of
from vitreus.biology.ageing_error import reading_chances

TRUE = stocks.stock()
TABLES = stocks.tables(TRUE)
WEIGHED = TABLES | {"catch": TABLES["catch"].assign(catch=TRUE.catch @ WEIGHT)}
IN_WEIGHT = {"catch_in": "weight"}
LOGNORMAL = {"age_likelihood": "lognormal"}
TRAP = pd.DataFrame({"fleet": "trap", "year": YEARS, "effort": 10.0, "catch": np.where(YEARS == 2008, 500, np.nan)})
BYKILL = TABLES | {"catch": pd.concat([TABLES["catch"], TRAP])}


def errors_at_the_truth(design):
    data = design.data
    state = true_state(design, TRUE)._replace(effects=effects_of(data.layout.centre, data.state_space))
    errors = state_space.at_age_errors(state, data)
    return errors.values[errors.used]


def asap(folder, **changes):
    (folder / "stock.dat").write_text(stocks.asap_text(TRUE, **changes))
    return {"asap": folder / "stock.dat"}


@pytest.mark.parametrize(
    "given",
    [
        WEIGHED | {"fleets": {"nets": IN_WEIGHT}},
        WEIGHED | {"fleets": {"nets": IN_WEIGHT}, "plus_group": 5},
        WEIGHED | {"fleets": {"nets": IN_WEIGHT | {"plus_age": 5}}, "plus_group": 5},
        TABLES | {"fleets": {"nets": {"plus_age": 4}}},
    ],
)
def test_exact_records_have_no_lognormal_errors(given):
    errors = errors_at_the_truth(designed(**given, **LOGNORMAL)[0])
    assert len(errors) >= 150
    np.testing.assert_allclose(errors, 0, atol=1e-6)


def test_misread_ages_of_a_catch_in_weight_are_as_far_out_as_the_note_says():
    chances = reading_chances(stocks.AGES, 0.2)
    misread = stocks.tables(TRUE._replace(catch=TRUE.catch @ chances, index=TRUE.index @ chances))
    design, notes = designed(**misread, **LOGNORMAL, ageing_error=0.2)
    np.testing.assert_allclose(errors_at_the_truth(design), 0, atol=1e-6)
    assert not notes.has("weights_by_age_read")
    misread["catch"] = WEIGHED["catch"]
    design, notes = designed(**misread, **LOGNORMAL, ageing_error=0.2, fleets={"nets": IN_WEIGHT})
    assert np.abs(errors_at_the_truth(design)).max() < 0.04
    assert "a few percent out" in said(notes, "weights_by_age_read")


@pytest.mark.parametrize(
    ("given", "complaint"),
    [
        (WEIGHED | {"fleets": {"nets": IN_WEIGHT | {"plus_age": 4}}}, "pool the whole model with plus_group = 4"),
        (BYKILL | {"ages": pd.concat([TABLES["ages"], TABLES["ages"][42:48].assign(fleet="trap")])}, "trap: a by-kill"),
        (TABLES | {"catch": TABLES["catch"].assign(catch=1.0 * (YEARS != 2006))}, "ages in 2006, but no catch"),
    ],
)
def test_what_lognormal_ages_cannot_use_is_refused(given, complaint):
    with pytest.raises(vitreus.InputError, match=complaint):
        designed(**given, **LOGNORMAL)


def test_ages_that_a_file_switches_off_stay_off(tmp_path):
    given = asap(tmp_path)
    sizes = " ".join(["100"] * len(YEARS))
    given["asap"].write_text(given["asap"].read_text().replace(sizes, "0 " + sizes[4:]))
    design, notes = designed(**given, **LOGNORMAL, max_sample_size=50)
    assert design.data.observed.counts[0].any(axis=1).tolist() == (YEARS > 2001).tolist()
    assert "nets has no ages in 2001" in said(notes, "totals_used")
    assert notes.has("sample_sizes_unused")


def test_a_files_weight_on_totals_is_not_lost_in_silence(tmp_path):
    given = asap(tmp_path, index_lambda=0) | LOGNORMAL
    assert "weights = { trawl_ages = 0" in said(designed(**given)[1], "asap_differs", "warning")
    assert not designed(**given, weights={"trawl_ages": 0})[1].has("asap_differs")


def test_a_variance_ratio_replaces_a_files_sd(tmp_path):
    design, _ = designed(**asap(tmp_path, q_steps=1), fleets={"trawl": {"variance_ratio": 0.25}})
    assert design.data.penalties.deviation_sd[1] == pytest.approx(0.5 * np.log(1 + 0.2**2) ** 0.5)


def test_random_survival_frees_every_age_of_the_first_year(tmp_path):
    design, notes = designed(**asap(tmp_path, first_year=[1, 0.3], first_year_flag=2), random="survival")
    assert notes.has("first_year_free")
    assert "priors" not in design.components


def test_totals_that_may_hold_fish_outside_a_gears_ages_are_warned_of(tmp_path):
    share = (TRUE.index[:, 0] / TRUE.index.sum(axis=1)).mean()
    _, notes = designed(**TABLES, fleets={"trawl": {"first_age": 2}})
    assert f"{share:.0%} of the aged fish of trawl are outside its ages, 2 to 6" in said(
        notes, "ages_left_out", "warning"
    )
    stocks.write_lowestoft(TRUE, tmp_path)
    assert not designed(lowestoft=tmp_path, fleets={"trawl": {"first_age": 2}})[1].has("ages_left_out")


def test_summed_numbers_cannot_be_called_a_weight(tmp_path):
    stocks.write_lowestoft(TRUE, tmp_path)
    with pytest.raises(vitreus.InputError, match="sums of its numbers at age"):
        designed(lowestoft=tmp_path, fleets={"catch": IN_WEIGHT})


@pytest.mark.parametrize("random", [["survival"], ["recruitment", "survival", "fishing"]])
@pytest.mark.parametrize("source", ["asap", "bykill"])
def test_no_penalty_or_bykill_joins_years_that_are_not_neighbours(tmp_path, source, random):
    penalised = asap(tmp_path, first_year=[2, 0.3], scale_phase=-1, constants=1, recruit_lambda=1, q_steps=1)
    design, _ = designed(**(penalised if source == "asap" else BYKILL), random=random, natural_mortality_sd=0.2)
    rng, fixed = np.random.default_rng(1), design.fixed_effects
    point = design.data.layout.centre + rng.normal(0, 0.2, len(design.labels))
    moves = rng.uniform(0.1, 0.3, design.data.state_space.states.shape)

    def joint(years):
        shift = moves * np.isin(np.arange(len(YEARS)), years)[:, None]
        return state_space.joint(point[:fixed], point[fixed:] + shift.ravel(), design.data)

    for year in range(len(YEARS) - 2):
        later = list(range(year + 2, len(YEARS)))
        assert joint([year, *later]) - joint(later) == pytest.approx(joint([year]) - joint([]), abs=1e-6)
