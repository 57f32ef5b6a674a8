import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, WATERWAY, codes, message, row, value
from hypothesis import given, settings
from hypothesis import strategies as st
from reports import report_text
from scipy.stats import norm

import vitreus
from vitreus.biology.mortality import yearly_fates
from vitreus.core.results.estimates import pick
from vitreus.mixed_stock.harvest.model import fish_one_year, summer_fates

SITES = WATERWAY / "sites.csv"


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(st.integers(0, 2**32), st.integers(1, 9), st.floats(0, 1), st.sampled_from(["all_rates", "none"]))
def test_fish_are_conserved_in_the_harvest_step(seed, sites, spearing, form):
    rng = np.random.default_rng(seed)
    spring, movement = rng.uniform(0, 1e4, (3, sites)), rng.dirichlet(np.ones(sites), (3, sites))
    survival, caught = yearly_fates(rng.uniform(0, 2, (3, sites)), 0.3, rng.normal(0, 1, (3, sites)), form)
    fates = summer_fates(np.moveaxis(movement, 0, -1), survival.T, caught.T, rng.random((sites, 3)))
    year = fish_one_year(spring.T, spearing, fates)

    summer = np.einsum("rs,rsl->rl", (1 - spearing) * spring, movement)
    natural_deaths = (summer * (1 - survival - caught)).sum(axis=1)
    assert year.survivors.sum(axis=0) + year.area_catch.sum(axis=0) + natural_deaths == pytest.approx(spring.sum(1))
    assert year.population_catch.sum(axis=0) == pytest.approx(year.area_catch.sum(axis=0))
    assert (year.survivors + year.deaths).sum(axis=0) == pytest.approx(spring.sum(1))
    assert (year.population_catch <= year.deaths + 1e-9).all()


def test_the_two_exploitation_rates_agree_with_no_mixing(waterway_fit):
    draws = vitreus.harvest(SITES, waterway_fit, mixing=[True, False], years=10, replicates=200).draws
    gap = abs(draws["population_exploitation"] - draws["area_exploitation"]).max(["replicate", "site"])
    assert gap[0] > 0.05
    assert gap[1] < 1e-12


def test_one_year_matches_a_hand_worked_case(lakes):
    result = vitreus.harvest(lakes / "sites.csv", lakes / "moves.csv", years=1, replicates=10)
    upper, lower = 0.3 / 0.6 * (1 - np.exp(-0.6)), 0.2 / 0.5 * (1 - np.exp(-0.5))
    assert value(result, "population_exploitation", site="Lower") == pytest.approx(
        0.1 + 0.9 * (0.4 * upper + 0.6 * lower)
    )
    assert value(result, "area_exploitation", site="Lower") == pytest.approx((100 + (360 + 540) * lower) / 1000)
    assert "no_process_error" in codes(result)


def test_herbst_et_al_risks_and_mullett_lakes_decline_from_their_printed_rates():
    printed = (ROOT / f"tests/data/published/waterway-{name}-manuscript.csv" for name in ("rates", "movement"))
    result = vitreus.harvest(*printed, process_sd=0.65, spearing=[0.1, 0.2], replicates=5000)
    for site in ("Burt Lake", "Crooked Lake"):
        assert value(result, "population_risk", site=site, spearing=0.1) == pytest.approx(0.2, abs=0.08)
        assert value(result, "population_risk", site=site, spearing=0.2) == pytest.approx(0.5, abs=0.1)
    assert value(result, "abundance", site="Mullett Lake", spearing=0.1) == pytest.approx(520, rel=0.1)
    assert "Burt Lake" in result.findings[0].text


def test_scenarios_meet_the_same_futures_whatever_else_is_run(waterway_fit):
    alone = vitreus.harvest(SITES, waterway_fit, years=5, replicates=50)
    among = vitreus.harvest(SITES, waterway_fit, years=5, replicates=1200, spearing=[0.05, 0.1])
    name = "population_exploitation"
    np.testing.assert_allclose(alone.draws[name][0], among.draws[name][1, :50], rtol=1e-12)


def test_angling_sets_the_exploitation_rate_of_a_typical_year(lakes):
    result = vitreus.harvest(lakes / "sites.csv", lakes / "moves.csv", angling=0.25, years=3, replicates=10)
    assert pick(result.estimates, "population_exploitation")["estimate"].tolist() == pytest.approx([0.325] * 2)


def test_assessment_error_spreads_the_spearing_catch_by_each_sites_cv(lakes):
    options = {"angling": 0, "assessment_error": True, "years": 1, "replicates": 4000}
    rate = row(vitreus.harvest(lakes / "sites.csv", lakes / "moves.csv", **options), "area_exploitation", site="Lower")
    assert (rate["lower"], rate["upper"]) == pytest.approx((0.1 * (1 - 1.96 * 0.15), 0.1 * (1 + 1.96 * 0.15)), rel=0.03)


def test_standard_errors_are_used_or_said_not_to_be(lakes):
    tables = pd.read_csv(lakes / "sites.csv"), lakes / "moves.csv"
    assert "assessment_error=True" in message(vitreus.harvest(*tables, years=1), "abundance_se_unused")
    assert "CV of 0.2" in message(vitreus.harvest(*tables, years=1, assessment_error=0.2), "abundance_se_unused")
    assert "abundance_se_unused" not in codes(vitreus.harvest(*tables, years=1, assessment_error=True))
    assert "abundance_se_unused" not in codes(
        vitreus.harvest(tables[0].drop(columns="abundance_se"), tables[1], years=1)
    )


def test_spearing_by_site_as_rates_and_as_declared_fish(lakes):
    spearing = [{"Upper": 0.05, "lower": 0.2}, {"Upper": 100, "Lower": 300}]
    options = {"angling": 0, "years": 1, "replicates": 20_000}
    result = vitreus.harvest(lakes / "sites.csv", lakes / "moves.csv", spearing=spearing[:1], **options)
    assert value(result, "population_exploitation", site="Lower", spearing=0.08) == pytest.approx(0.2)
    assert value(result, "population_exploitation", site="Upper", spearing=0.08) == pytest.approx(0.05)
    # 300 fish are over 35% of any number under 857, and the estimate is 1,000 with an SE of 150.
    declared = vitreus.harvest(lakes / "sites.csv", lakes / "moves.csv", spearing=spearing[1], **options)
    sd = np.sqrt(np.log(1 + 0.15**2))
    wanted = norm.cdf(np.log(300 / 0.35 / 1000), -(sd**2) / 2, sd)
    assert value(declared, "population_risk", site="Lower") == pytest.approx(wanted, abs=0.01)
    assert "abundance_se_unused" not in codes(declared)
    with pytest.raises(vitreus.InputError, match="same share of all spawners"):
        vitreus.harvest(lakes / "sites.csv", lakes / "moves.csv", spearing=spearing)


def test_fish_that_summer_outside_are_caught_there_and_come_home(lakes):
    moves = pd.DataFrame({"site": ["Upper", "Lower"], "Upper": [0.7, 0], "Lower": [0, 1], "Outside": [0.3, 0]})
    inside = 0.3 / 0.6 * (1 - np.exp(-0.6))
    given = vitreus.harvest(lakes / "sites.csv", moves, outside_exploitation=0.5, years=5, replicates=10)
    assert value(given, "population_exploitation", site="Upper") == pytest.approx(0.1 + 0.9 * (0.7 * inside + 0.15))
    assert value(given, "area_exploitation", site="Upper") == pytest.approx(0.1 + 0.9 * 0.7 * inside)
    assert value(given, "abundance", site="Upper") == pytest.approx(4000)
    curve = {"alpha": 1e-9, "beta": 1e-9}
    assumed = vitreus.harvest(lakes / "sites.csv", moves, recruitment=curve, years=2, replicates=10)
    assert value(assumed, "population_exploitation", site="Upper") == pytest.approx(0.1 + 0.9 * inside)
    assert value(assumed, "abundance", site="Upper") == pytest.approx(3600 * np.exp(-0.6))
    assert "outside_exploitation_assumed" in codes(assumed) - codes(given)


def test_a_ricker_curve_settles_at_its_equilibrium_and_a_far_one_gets_a_note(lakes):
    sites = pd.read_csv(lakes / "sites.csv").assign(area_ha=[100, 25])
    curve = {"alpha": 2.768, "beta": 0.049}

    def run(per):
        options = {"recruitment": curve | {"per": per}, "mixing": False, "years": 300, "replicates": 10}
        return vitreus.harvest(sites, lakes / "moves.csv", **options)

    dense, survival = run("hectare"), 0.9 * np.exp(-0.6)
    survivors = survival * (spring := value(dense, "abundance", site="Upper"))
    assert survivors + 2.768 * survivors * np.exp(-0.049 * survivors / 100) == pytest.approx(spring)
    assert "equilibrium_far" not in codes(dense)
    assert "equilibrium_far" in codes(run("fish"))


@pytest.mark.parametrize("analysis", [vitreus.quota, vitreus.harvest])
def test_shuffled_rows_change_nothing(lakes, analysis):
    tables = [pd.read_csv(lakes / name) for name in ("sites.csv", "moves.csv")]
    first = analysis(*tables, replicates=2000)
    second = analysis(*(table[::-1] for table in tables), replicates=2000)
    pd.testing.assert_frame_equal(first.estimates, second.estimates, check_exact=True)


def test_the_summary_passes_over_blank_replicates_as_numpy_does():
    from vitreus.mixed_stock.harvest.results import _summarise

    last = np.random.default_rng(1).random((3, 57, 3))
    last[0, ::3, 1] = last[0, 1:, 2] = np.nan
    rows = pd.DataFrame(_summarise(last, ["whole", "some", "one"], 0.35)).set_index(["parameter", "site"])
    for site, values in zip(["whole", "some"], last[0].T, strict=False):
        known = values[~np.isnan(values)]
        wanted = [known.mean(), known.std(ddof=1) / len(known) ** 0.5, *np.quantile(known, [0.025, 0.975])]
        np.testing.assert_allclose(rows.loc["population_exploitation", site], wanted)
        assert rows["estimate"]["population_risk", site] == pytest.approx((known > 0.35).mean())
    assert rows.loc[[("population_exploitation", "one"), ("population_risk", "one")]].isna().all(axis=None)


@pytest.mark.parametrize(
    ("spearing", "verdict"),
    [
        ([0.3, 0.05, 0.1], "Spearing of up to 10% holds every population"),
        ([0.05, 0.1], "Spearing of up to 10%, the most tried, holds"),
        ([0.3, 0.4], "Even 30%, the lowest rate of spearing tried, does not hold"),
    ],
)
def test_the_findings_name_the_most_spearing_that_holds_the_risk(lakes, spearing, verdict):
    # Anglers take about 22% of what is left, so 10% speared comes to 30% and 30% to 45%.
    result = vitreus.harvest(lakes / "sites.csv", lakes / "moves.csv", spearing=spearing, years=1, replicates=10)
    assert result.findings[1].text.startswith(verdict)


def test_scenarios_are_set_out_in_words_and_a_curve_that_empties_the_lakes_gets_one_caution(lakes):
    curve = {"name": "ricker_low", "alpha": 1.6, "beta": 0.5}
    options = {"mixing": [True, False], "process_error": ["total_only", "none"], "process_sd": 0.5}
    tables = (lakes / "sites.csv", lakes / "moves.csv")
    result = vitreus.harvest(*tables, recruitment=["steady", curve], years=20, replicates=20, **options)
    text = report_text(result)
    assert "no | Ricker low | No random variation in mortality | 0% | 0%" in text
    assert not any(code in text for code in ("ricker_low", "total_only", "population_risk"))
    assert {"equilibrium_far", "population_lost"} <= codes(result)
    assert "population_lost" not in [note.code for note in result.warnings]
