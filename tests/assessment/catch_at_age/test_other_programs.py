"""Each line, file and setting of ASAP3 and ICES inputs is honoured, named in a note, or refused. Nothing is fitted."""

import numpy as np
import pytest
import stocks
from stocks import MATURITY, NATURAL, WEIGHT
from unfitted import designed, said, true_state

import vitreus
from vitreus.assessment.catch_at_age.model import equations

TRUE = stocks.stock()
ONES = np.ones_like(TRUE.catch)


def asap(folder, **changes):
    (folder / "stock.dat").write_text(stocks.asap_text(TRUE, **changes))
    return designed(asap=folder / "stock.dat")


def priors(design):
    return equations.priors(true_state(design, TRUE), design.data)


def test_the_first_year_is_drawn_to_a_decline_from_mean_recruitment(tmp_path):
    expected = [np.exp(np.log(TRUE.numbers[:, 0]).mean())]
    survival = np.exp(-TRUE.fishing[0] - NATURAL)
    for age in range(5):
        expected.append(expected[-1] * survival[age])
    expected[-1] /= 1 - survival[-1]
    wanted = np.log(expected).sum() + (np.log(TRUE.numbers[0] / expected) ** 2).sum() / 2 / np.log(1 + 0.3**2)
    assert priors(asap(tmp_path, first_year=[2, 0.3])[0]) == pytest.approx(2 * wanted)


def test_the_first_year_is_drawn_to_the_guesses_at_every_age(tmp_path):
    wanted = (np.log(TRUE.numbers[0] / 1000) ** 2).sum() / 2 / np.log(1 + 0.3**2)
    assert priors(asap(tmp_path, first_year=[1, 0.3], first_year_flag=2)[0]) == pytest.approx(wanted)


def test_the_likelihood_constants_are_not_constant(tmp_path):
    design, _ = asap(tmp_path, constants=1, recruit_lambda=0.5)
    assert priors(design) == pytest.approx(0.5 * np.log(TRUE.numbers[:, 0]).sum())


def test_a_fixed_stock_size_holds_mean_recruitment_or_is_warned_of(tmp_path):
    assert np.exp(asap(tmp_path, scale_phase=-1)[0].data.penalties.level_mean) == pytest.approx(1e5)
    ages = np.arange(400)
    spawners = np.exp(-NATURAL * (ages + 0.25)) @ (2 * WEIGHT * MATURITY)[ages.clip(max=5)]
    penalties = asap(tmp_path, scale_phase=-1, curve=[0, 1e5, 1, 5, 0])[0].data.penalties
    assert np.exp(penalties.level_mean) == pytest.approx(1e5 / spawners)
    assert penalties.level_precision > 1e6
    design, notes = asap(tmp_path, scale_phase=-1, curve=[1, 1e5, 0.7, 5, 0])
    assert not design.data.penalties.level_precision
    assert "stock size, and any prior on that, is not used" in said(notes, "asap_differs", "warning")
    _, notes = asap(tmp_path, recruit_lambda=1, curve=[1, 1e5, 0.7, 5, 0])
    assert said(notes, "asap_differs", "warning").endswith("may differ from ASAP's.")


@pytest.mark.parametrize(("month", "time"), [(0.5, 0), (0, 0), (-2, 0), (182, 1)])
def test_an_impossible_month_is_warned_of_until_it_is_given(tmp_path, month, time):
    design, notes = asap(tmp_path, month=month)
    assert f"the month {month}," in said(notes, "month_impossible", "warning")
    assert (design.data.gears.time[1] == time).all()
    assert not designed(asap=tmp_path / "stock.dat", fleets={"trawl": {"month": 7}})[1].has("month_impossible")


def test_an_index_needs_weights_only_in_its_own_years(tmp_path):
    weights = WEIGHT * ONES
    weights[3] = -999
    design, _ = asap(tmp_path, index_units=1, other_weights=weights, index_matrix=3)
    np.testing.assert_allclose(design.data.gears.total_weight[1], WEIGHT * ONES)
    weights[5] = -999
    with pytest.raises(vitreus.InputError, match="weight matrix 3 is missing in 2006, where trawl needs it"):
        asap(tmp_path, index_units=1, other_weights=weights, index_matrix=3)


def test_yield_has_the_weights_of_all_catch(tmp_path):
    design, _ = asap(tmp_path, other_weights=3 * WEIGHT * ONES, all_catch_matrix=3)
    np.testing.assert_allclose(design.biology.catch_weight, 3 * WEIGHT * ONES)


def test_what_asap_allows_is_read(tmp_path):
    totals = TRUE.catch @ WEIGHT * (stocks.YEARS != 2006)
    design, notes = asap(tmp_path, link=-2, totals=totals, q_steps=1, curve=[1, 1e5, 1, 5, 1])
    assert not design.data.gears.effort[0, 5]
    assert "the ages of nets in 2006 are not used" in said(notes, "asap_passed_over")
    assert "ignore its guesses" in said(notes, "asap_differs", "warning")
    # The index skips 2004, and ASAP takes one step over the gap.
    assert design.data.penalties.walk[1, 2:5].tolist() == [1, 0, 1]


@pytest.fixture
def folder(tmp_path):
    stocks.write_lowestoft(TRUE, tmp_path)
    return tmp_path


def rewrite(path, change):
    path.write_text(change(path.read_text()))


def survey(name, ages, rows):
    return f"{name}\n2001 2015\n1 1 0 0\n{ages}\n" + "".join(f"1 {value}\n" for value in rows)


@pytest.mark.parametrize("name", ["sw", "nm", "cn", "survey"])
def test_decimal_commas_are_refused(folder, name):
    rewrite(folder / f"{name}.dat", lambda text: text.replace(".", ","))
    with pytest.raises(vitreus.InputError, match=rf"{name}.dat, line \d+: '\d+,\d+' has a comma in it"):
        designed(lowestoft=folder)


def test_files_are_known_by_what_they_hold_and_the_rest_are_named(folder):
    usual, _ = designed(lowestoft=folder)
    rewrite(folder / "cn.dat", lambda text: text.replace(" ", ","))
    rewrite(folder / "sw.dat", lambda text: text.replace("A title", "Mean weight in the stock"))
    rewrite(folder / "nm.dat", lambda text: text.replace("1 2", "1 5", 1))
    (folder / "dw.dat").write_text((folder / "mo.dat").read_text().replace("1 2", "1 3", 1))
    for old, new in {"survey": "ple4_ISIS.txt", "sw": "a.txt", "nm": "b", "cn": "CANUM_2016.txt"}.items():
        (folder / f"{old}.dat").rename(folder / new)
    (folder / "format.txt").write_text("Notes")
    design, notes = designed(lowestoft=folder)
    np.testing.assert_equal(tuple(design.data), tuple(usual.data))
    np.testing.assert_equal(tuple(design.biology), tuple(usual.biology))
    assert "ple4_ISIS.txt as surveys" in said(notes, "files_recognised")
    assert "dw.dat and format.txt" in said(notes, "files_not_read")
    (folder / "ple4_ISIS.txt").unlink()
    assert designed(lowestoft=folder)[1].has("no_survey")


@pytest.mark.parametrize(
    ("name", "change", "code"),
    [
        ("cn", lambda text: text + "1 2 3 4 5 6\n", "lines_not_read"),
        ("mo", lambda text: text.rstrip() + " 1\n", "values_not_read"),
        ("survey", lambda text: text.replace("\n1 5\n", "\n1 4\n"), "values_not_read"),
        ("survey", lambda text: text.replace("\n101\n", "\n102\n"), "survey_count"),
        ("survey", lambda text: text + survey("Fry", "0 0", range(1, 16)), "survey_left_out"),
    ],
)
def test_whatever_is_not_read_is_warned_of(folder, name, change, code):
    rewrite(folder / f"{name}.dat", change)
    assert said(designed(lowestoft=folder)[1], code, "warning")


def test_a_second_tuning_file_is_warned_of(folder):
    (folder / "old.dat").write_text((folder / "survey.dat").read_text())
    assert "old.dat was not read" in said(designed(lowestoft=folder)[1], "files_not_read", "warning")


def test_age_minus_one_is_an_index_of_spawning_biomass_and_a_name_keeps_its_hash(folder):
    ssb = TRUE.numbers * np.exp(-0.2 * TRUE.fishing - 0.5 * NATURAL) @ (WEIGHT * MATURITY)
    more = survey("Eggs #1", "-1 -1", ssb) + "# A remark\n" + survey("Eggs #2", "-1 -1", 2 * ssb)
    rewrite(folder / "survey.dat", lambda text: text + more)
    design, _ = designed(lowestoft=folder)
    assert design.gears[2:] == ["Eggs #1", "Eggs #2"]
    np.testing.assert_allclose(equations.log_totals(true_state(design, TRUE), design.data)[2], np.log(ssb))
    np.testing.assert_allclose(design.data.observed.log_total[3], np.log(2 * ssb))


@pytest.mark.parametrize(
    ("settings", "taken"), [({"plus_age": 5}, 6), ({"plus_age": 5, "last_age": 6}, 6), ({"last_age": 3}, 3)]
)
def test_a_surveys_ages_can_be_widened_and_narrowed(folder, settings, taken):
    rows = "".join(f"1 {' '.join(map(str, [*row[:4], row[4:].sum()]))}\n" for row in TRUE.index)
    (folder / "survey.dat").write_text(f"Surveys\n101\ntrawl\n2001 2015\n1 1 0.4 0.6\n1 5\n{rows}")
    design, _ = designed(lowestoft=folder, fleets={"trawl": settings})
    state, data = true_state(design, TRUE), design.data
    for totals in (equations.log_totals(state, data), data.observed.log_total):
        np.testing.assert_allclose(totals[1], np.log(TRUE.index[:, :taken].sum(axis=1)))
    np.testing.assert_allclose(equations.proportions(state, data)[1], data.observed.counts[1] / 50)
    with pytest.raises(vitreus.InputError, match=r"its records stop at age 5. Set plus_age = 5"):
        designed(lowestoft=folder, fleets={"trawl": {"last_age": 6}})
