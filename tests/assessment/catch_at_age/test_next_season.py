"""Next season's catch options, against following each draw by hand."""

import math

import numpy as np
import pytest
import stocks
from stocks import MATURITY, NATURAL, SELECTIVITY, WEIGHT
from unfitted import designed, said

from vitreus.assessment.catch_at_age.model.advice import LastYear, next_season
from vitreus.assessment.catch_at_age.results.advice import advice_table
from vitreus.core.notes import Notes

TRUE = stocks.stock()
DESIGN, _ = designed(**stocks.tables(TRUE), spawning_time=0.3)
RECRUITS, TODAY, DRAWS = TRUE.numbers[-10:, 0], TRUE.fishing[-1, -1], 20_000


def table(catches=(), notes=None, **settings):
    parts = (TRUE.numbers[-1], TRUE.fishing[-1], np.full(6, NATURAL), SELECTIVITY, RECRUITS)
    last = LastYear(*(np.tile(part, (DRAWS, 1)) for part in parts))
    season = next_season(last, DESIGN.biology, np.random.default_rng(1), **settings)
    return advice_table(season, np.full(DRAWS, TODAY), 0.2, catches, DESIGN, notes or Notes()).set_index("option")


def follow(level, recruits, luck=lambda: 1.0):
    """The season's catch, its SSB, and the next year's. The youngest age is not mature, so one year class will do."""
    years = [TRUE.numbers[-1].tolist()]
    for fishing in (TODAY, level):
        older = [0.0] * 6
        for age, alive in enumerate(years[-1]):
            older[min(age + 1, 5)] += alive * math.exp(-NATURAL - fishing * SELECTIVITY[age])
        years.append([recruits, *(alive * luck() for alive in older[1:])])
    total = NATURAL + level * SELECTIVITY
    catch = years[1] @ (level * SELECTIVITY / total * (1 - np.exp(-total)))
    return catch, *(each @ (0.5 * WEIGHT * MATURITY * np.exp(-0.3 * total)) for each in years[1:])


@pytest.mark.parametrize("survival_sd", [0, 0.3])
def test_each_option_against_brute_force(survival_sd):
    rng, found = np.random.default_rng(2), table(survival_sd=survival_sd)
    for option, level in {"no_fishing": 0, "current_f": TODAY, "f40": 0.2}.items():
        runs = [follow(level, each, lambda: rng.lognormal(0, survival_sd)) for each in np.tile(RECRUITS, 300)]
        catch, before, after = np.transpose(runs)
        row = found.loc[option]
        assert row["chance_of_fall"] == pytest.approx((after < before).mean(), abs=0.03)
        wanted = [*np.quantile(catch, [0.025, 0.975]), *np.quantile(after, [0.025, 0.975])]
        ends = row[["catch_lower", "catch_upper", "ssb_lower", "ssb_upper"]].tolist()
        assert ends == pytest.approx(wanted, rel=0.04 if survival_sd else 1e-9)


def test_a_set_catch_is_taken_exactly_or_is_said_to_be_out_of_reach():
    catch, _, after = follow(0.45, 5e4)
    notes = Notes()
    found = table([catch, 1e9], notes, draw_recruits=lambda recent, _: np.full((len(recent), 2), 5e4)).loc["catch"]
    assert found[["catch", "fishing_mortality", "ssb"]].iloc[0].tolist() == pytest.approx([catch, 0.45, after])
    assert "100% chance that no fishing mortality up to 5 could take 1,000,000,000" in said(notes, "catch_out_of_reach")
