"""The fit that is reported is the best that was found, and is told as of the last catch. All share one compilation."""

import io

import numpy as np
import pandas as pd
import pytest
import stocks
from helpers import codes, message, value
from python_calamine import CalamineWorkbook
from stocks import MATURITY, WEIGHT
from unfitted import designed, said, true_state

import vitreus
from vitreus.assessment.catch_at_age.checks import warn_of_hidden_spawners
from vitreus.assessment.catch_at_age.diagnostics import examination
from vitreus.assessment.catch_at_age.diagnostics.retrospective import peeled
from vitreus.assessment.catch_at_age.diagnostics.search import better_than
from vitreus.assessment.catch_at_age.model import equations, fitting
from vitreus.assessment.catch_at_age.model.starting_values import flat_topped
from vitreus.biology.ageing_error import reading_chances
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import pick
from vitreus.inference.optimiser import Optimum
from vitreus.report.contents import Contents, Part
from vitreus.report.workbook import workbook

TRUE = stocks.stock()
TABLES = stocks.tables(TRUE)
SSB = 0.5 * TRUE.numbers @ (WEIGHT * MATURITY)


def false_minimum(design):
    """A stock twice as large as the best, which passes for converged."""
    start = fitting.refit(design, design.data.layout.centre).optimum.point + 0.7 * (np.arange(len(design.labels)) < 15)
    level = (np.arange(len(start)) < 15)[None] * 1.0
    return fitting.refit(design, start, np.linalg.svd(level)[2][1:].T)


@pytest.mark.parametrize("search", [{"jitter": 1}, {"profile": True}, {"reweight": True}, {"retrospective": 1}])
def test_everything_is_from_the_best_minimum_that_any_search_finds(monkeypatch, search):
    monkeypatch.setattr(examination, "fit", false_minimum)
    result = vitreus.catch_at_age(**TABLES, **search, reference_points=False)
    np.testing.assert_allclose(pick(result.estimates, "ssb")["estimate"], SSB, rtol=2e-3)
    assert result.draws["ssb"].median("replicate")[-1].item() == pytest.approx(SSB[-1], rel=0.05)
    assert [note.code for note in result.warnings] == ["better_minimum"]
    assert "everything here is from that one" in message(result, "better_minimum")


def test_a_distant_refit_is_followed_back_even_if_it_fits_worse():
    design, _ = designed(**TABLES)
    false = false_minimum(design)
    best = better_than(false, [false.optimum.point + 1.0 * (np.arange(len(design.labels)) < 20)])
    np.testing.assert_allclose(best.state.numbers, TRUE.numbers, rtol=2e-3)
    assert better_than(best, [false.optimum.point]) is None


@pytest.mark.parametrize("form", ["free", "double_logistic", [0.1, 1, "free", "free", "free", "free"]])
def test_no_selectivity_can_fall_in_the_flat_topped_start(form):
    design, _ = designed(**TABLES, fleets={"trawl": {"selectivity": form}})
    start, held = flat_topped(design.data, design.data.layout.centre)
    oldest = [label.endswith(("(age 5)", "(falling midpoint)")) for label in design.labels]
    moved = start - 3 * (oldest & ~held)
    selectivity = equations.state_of(moved, np.zeros(0), design.data).selectivity[1, 0]
    assert selectivity[3:].min() > 0.9 * selectivity.max()


@pytest.mark.parametrize(("fleet", "survey", "hidden"), [(0.05, 0.05, True), (0.05, 0.7, False), (1, 0.05, False)])
def test_spawners_that_no_gear_sees_are_warned_of(fleet, survey, hidden):
    design, notes = designed(**TABLES)[0], Notes()
    state = true_state(design, TRUE)
    state.selectivity[0, :, 3:], state.selectivity[1, :, 3:] = fleet, survey
    warn_of_hidden_spawners(state, design, notes)
    share = 0.5 * TRUE.numbers[-1, 3:] @ WEIGHT[3:] / SSB[-1]
    assert (f"{share:.0%} of it in 2015 is in fish of age 4, 5 and 6" in said(notes, "hidden_spawners")) == hidden
    assert notes.has("hidden_spawners") == hidden


def until(catch, survey):
    """The tables as they stood when the catch and the survey reached these years."""
    ages, totals = TABLES["ages"], TABLES["catch"]
    return TABLES | {
        "catch": totals.assign(catch=totals["catch"].where(totals["year"] <= catch))[totals["year"] <= survey],
        "ages": ages[ages["year"] <= np.where(ages["fleet"] == "nets", catch, survey)],
        "surveys": TABLES["surveys"].query(f"year <= {survey}"),
    }


def test_a_peel_is_the_assessment_of_a_year_earlier():
    (design, _), (earlier, _) = designed(**until(2014, 2015)), designed(**until(2013, 2014))
    point = design.data.layout.centre + np.random.default_rng(1).normal(0, 0.2, len(design.labels))
    peel = peeled(fitting.Fit(design, Optimum(point, 0, point, np.zeros(0))), 1)
    own = point[[design.labels.index(label) for label in earlier.labels]]
    found, wanted = (
        equations.components(at, equations.state_of(at, np.zeros(0), each.data), each.data)[:-1]
        for at, each in ((point, peel), (own, earlier))
    )
    np.testing.assert_allclose(found, wanted)


def test_the_headline_is_of_the_last_year_with_a_catch():
    result = vitreus.catch_at_age(**until(2014, 2015))
    stock, mortality, advice, fleets, per_recruit = (finding.text for finding in result.findings)
    assert stock.startswith("In 2014 the spawning biomass")
    assert "For 2015, which has no catch yet" in stock
    assert all("2015" not in text for text in (mortality, advice, fleets, per_recruit))


def test_misread_ages_give_back_the_stock_once_the_error_is_given():
    chances = reading_chances(stocks.AGES, 0.2)
    misread = TRUE._replace(catch=TRUE.catch @ chances, index=TRUE.index @ chances)
    result = vitreus.catch_at_age(**stocks.tables(misread), ageing_error=0.2, advice_catches=30_000)
    np.testing.assert_allclose(pick(result.estimates, "recruitment")["estimate"], TRUE.numbers[:, 0], rtol=5e-3)
    assert "better_minimum" not in codes(result)

    advice = result["advice"].set_index("option")
    assert advice["fishing_mortality"]["f40"] == pytest.approx(value(result, "f40"))
    assert advice["fishing_mortality"]["current_f"] == pytest.approx(TRUE.fishing[-1, -1], rel=0.05)
    assert advice["catch"]["catch"] == pytest.approx(30_000)

    book = CalamineWorkbook.from_filelike(io.BytesIO(workbook(Contents("Stock", "", [Part("stock", "Stock", result)]))))
    sheets = {"Numbers at age": result["at_age"]["abundance"].to_numpy().reshape(15, 6), "F at age": TRUE.fishing}
    sheets |= {"Observed, nets": misread.catch, "Fitted, nets": misread.catch, "Observed, trawl": misread.index}
    for title, wanted in sheets.items():
        headings, *rows = book.get_sheet_by_name(title).to_python()
        grid = pd.DataFrame(rows, columns=headings).set_index("Year")
        assert (list(grid.index), list(grid)) == (list(stocks.YEARS), [f"Age {age}" for age in stocks.AGES])
        np.testing.assert_allclose(grid, wanted, rtol=0.01)
