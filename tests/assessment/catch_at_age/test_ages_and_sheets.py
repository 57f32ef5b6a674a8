"""Ageing error, a chosen plus group, and a workbook of year-by-age sheets as input. Nothing is fitted."""

import numpy as np
import pandas as pd
import pytest
import stocks
from stocks import AGES, MATURITY, NATURAL, WEIGHT, YEARS
from unfitted import designed, said, true_state

import vitreus
from vitreus.assessment.catch_at_age.model import equations
from vitreus.assessment.catch_at_age.model.derived import by_year
from vitreus.biology.ageing_error import reading_chances

TRUE = stocks.stock()
TABLES = stocks.tables(TRUE)


def test_reading_chances_against_simulated_readings():
    ages = np.arange(6)
    read = np.random.default_rng(1).normal(ages, 0.2 * ages, (100_000, 6)).round().clip(0, 5)
    np.testing.assert_allclose(reading_chances(ages, 0.2), (read[..., None] == ages).mean(axis=0), atol=0.005)


def test_ages_are_misread_before_they_are_pooled_and_cut():
    matrix = 0.7 * np.eye(6) + 0.3 * np.eye(6, k=-1) + 0.3 * np.diag([1, 0, 0, 0, 0, 0])
    design, _ = designed(**TABLES, ageing_error=matrix, fleets={"nets": {"first_age": 2, "plus_age": 5}})
    state = true_state(design, TRUE)
    caught = state.taken[0]
    read = np.column_stack([0.7 * caught[:, 1:4] + 0.3 * caught[:, 2:5], 0.7 * caught[:, 4] + caught[:, 5]])
    shares = equations.proportions(state, design.data)[0]
    np.testing.assert_allclose(shares[:, 1:5], read / read.sum(axis=1, keepdims=True))


@pytest.mark.parametrize(
    ("changes", "wanted"),
    [
        ({"ageing_error": 8}, "write 0.08 for 8%"),
        ({"ageing_error": [[1, 0], [0, 1]]}, "2 rows, for 6 ages"),
        ({"ageing_error": [[1, 0.5], [0, 0.5]]}, "Row 1 sums to 1.5"),
        ({"plus_group": 9}, "outside the ages that could be one, 3 to 6"),
        ({"fleets": {"nets": {"catch_in": "ssb"}}}, "is for a survey with no ages"),
    ],
)
def test_bad_settings_are_named(changes, wanted):
    with pytest.raises(vitreus.InputError, match=wanted):
        designed(**TABLES | changes)


@pytest.mark.parametrize("form", ["tables", "asap"])
def test_a_plus_group_keeps_the_records_and_the_spawning_biomass(form, tmp_path):
    (tmp_path / "stock.dat").write_text(stocks.asap_text(TRUE))
    given = TABLES if form == "tables" else {"asap": tmp_path / "stock.dat"}
    whole, pooled = (designed(**given, plus_group=age, report_ages=4)[0] for age in (None, 5))
    state, observed = true_state(pooled, TRUE), pooled.data.observed
    np.testing.assert_allclose(by_year(state, pooled)["ssb"], by_year(true_state(whole, TRUE), whole)["ssb"])
    np.testing.assert_allclose(equations.log_totals(state, pooled.data) * observed.has_total, observed.log_total)
    sizes = observed.counts.sum(axis=2, keepdims=True)
    np.testing.assert_allclose(equations.proportions(state, pooled.data) * sizes, observed.counts)


def test_samples_may_be_older_than_a_biology_that_reaches_the_plus_group():
    design, _ = designed(**TABLES | {"biology": TABLES["biology"][:5]}, plus_group=5)
    np.testing.assert_allclose(design.data.observed.counts, designed(**TABLES, plus_group=5)[0].data.observed.counts)


def test_a_survey_that_has_only_part_of_the_plus_group_is_warned_of(tmp_path):
    stocks.write_lowestoft(TRUE, tmp_path)
    assert "trawl stop at age 5" in said(designed(lowestoft=tmp_path, plus_group=4)[1], "plus_group_partial", "warning")
    design, notes = designed(lowestoft=tmp_path, plus_group=4, fleets={"trawl": {"last_age": 3}})
    assert not notes.has("plus_group_partial")
    assert design.data.observed.log_total[1, 0] == pytest.approx(np.log(TRUE.index[0, :3].sum()))


def sheet(values, **more):
    grid = pd.DataFrame(np.broadcast_to(values, TRUE.catch.shape), columns=[*AGES[:-1], "6+"])
    return pd.concat([pd.DataFrame({"Year": YEARS}), grid], axis=1).assign(**more)


def book(folder, changes=None):
    totals = TRUE.index.sum(axis=1)
    sheets = {
        "Catch at age, nets": sheet(TRUE.catch, CV=0.1),
        "trawl survey": sheet(TRUE.index / totals[:, None], Total=totals, CV=0.2, Month=7, ESS=100),
        "Weight-at-age (kg)": sheet(WEIGHT),
        "Maturity": sheet(MATURITY)[:1].drop(columns="Year"),
        "M": sheet(NATURAL),
    } | (changes or {})
    with pd.ExcelWriter(folder / "stock.xlsx", engine="xlsxwriter") as writer:
        for title, table in sheets.items():
            table.to_excel(writer, sheet_name=title, index=False)
    return designed(workbook=folder / "stock.xlsx")


def test_a_workbook_gives_the_model_that_the_tables_do(tmp_path):
    effort = pd.DataFrame({"Year": YEARS, "Nets": 100 * TRUE.fishing[:, -1]})
    design, notes = book(tmp_path, {"Effort": effort, "Read me": pd.DataFrame({"By": ["A. Biologist"]})})
    wanted, _ = designed(**TABLES | {"catch": TABLES["catch"].assign(effort=effort["Nets"])})
    assert design.labels == wanted.labels
    for parts in (lambda each: each.data.observed, lambda each: each.data.gears, lambda each: each.biology):
        for found, expected in zip(parts(design), parts(wanted), strict=True):
            np.testing.assert_allclose(found, expected)
    assert "'Read me' was not read" in said(notes, "sheet_passed_over", "warning")
    assert not notes.has("weight_as_numbers")


def test_totals_that_are_headed_as_weights_are_not_counted_in_silence(tmp_path):
    changes = {
        "Totals (lb)": pd.DataFrame({"Year": YEARS, "Nets": TRUE.catch @ WEIGHT}),
        "trawl survey": sheet(TRUE.index, Yield=TRUE.index @ WEIGHT, Month=7),
    }
    warned = said(book(tmp_path, changes)[1], "weight_as_numbers", "warning")
    assert "they stand under 'Totals (lb)'" in warned
    assert "they stand under 'Yield'" in warned
    fleets = {"nets": {"catch_in": "weight"}, "trawl": {"index_in": "weight"}}
    design, notes = designed(workbook=tmp_path / "stock.xlsx", fleets=fleets)
    assert not notes.has("weight_as_numbers")
    predicted = equations.log_totals(true_state(design, TRUE), design.data)
    np.testing.assert_allclose(predicted, design.data.observed.log_total)


@pytest.mark.parametrize(
    ("changes", "wanted"),
    [
        ({"M": sheet(NATURAL).drop(3)}, "sheet 'M' has no value for age 1 in 2004"),
        ({"Maturity": sheet(100 * MATURITY)}, "an impossible maturity, 30, for age 2"),
        ({"trawl survey": sheet(1 / 6)}, "holds proportions, so it needs each year's total"),
        ({"Effort": pd.DataFrame({"Year": YEARS, "net": 5})}, "Did you mean 'nets'"),
    ],
)
def test_a_workbooks_faults_name_their_sheet(tmp_path, changes, wanted):
    with pytest.raises(vitreus.InputError, match=wanted):
        book(tmp_path, changes)
