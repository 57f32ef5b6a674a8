"""What is read, and what is refused before any fit."""

import numpy as np
import pandas as pd
import pytest
import stocks

import vitreus
from vitreus.assessment.catch_at_age.inputs.immigrants import read_migrants
from vitreus.assessment.catch_at_age.inputs.units import Units
from vitreus.core.declarations.analysis import declaration_of
from vitreus.core.notes import Notes

TRUE = stocks.stock()
TABLES = stocks.tables(TRUE)
DECLARED = declaration_of(vitreus.catch_at_age)


def edited(name, at, column, value):
    table = TABLES[name].copy()
    table.loc[at, column] = value
    return {name: table}


def nets(**settings):
    return {"fleets": {"nets": settings}}


@pytest.mark.parametrize(
    ("changes", "wanted"),
    [
        (edited("ages", 0, "age", 9), "row 0, column 'age': 9 is not among the ages of the biology DataFrame, 1 to 6"),
        (edited("surveys", 2, "year", 1903), "row 2, column 'year': 1903 is not among the years of the catch"),
        (edited("ages", 0, "proportion", 0.9), "those of nets in 2001 sum to 1.\\d+, not 1"),
        (edited("ages", 7, "fleet", "net"), "Did you mean 'nets'"),
        (edited("surveys", 4, "index", 0), "row 4, column 'index': an index of 0 has no logarithm"),
        (
            {"catch": TABLES["catch"].assign(effort=[None, *[5] * 14])},
            "row 0, column 'effort': there is a catch with no effort",
        ),
        ({"biology": TABLES["biology"].drop(2)}, "has no row for age 3"),
        ({"biology": TABLES["biology"].drop(columns="M")}, "Give natural mortality"),
        (
            {"ages": TABLES["ages"].query("age < 6").rename(columns={"proportion": "count"}).assign(count=9)},
            "its ages stop at 5",
        ),
        ({"fleets": {"net": {}}}, "no fleet or survey 'net'. Did you mean 'nets'"),
        (nets(selectivity="logistik"), "Did you mean 'logistic'"),
        (nets(selectivity="dome", selectivity_by="length"), "needs a length column"),
        (nets(selectivity=[0, 1, 1, 1, 1, 1]), "is 0 at age 1, where it has fish"),
        (nets(blocks=[1990]), "a block begins in 1990"),
        (nets(catchability_sd=0.1), "has no effect"),
        ({"weights": {"nets_age": 2}}, "Did you mean 'nets_ages'"),
        ({"natural_mortality": [0.2, 0.3]}, "2 values for 6 ages"),
        ({"retrospective": 14}, "would leave under 4"),
        ({"sensitivity": {"low": {"natural_mortalty": 0.1}}}, "sensitivity 'low'.*Did you mean 'natural_mortality'"),
        ({"asap": "stock.dat"}, "given more than once"),
    ],
)
def test_bad_input_is_named(changes, wanted):
    with pytest.raises(vitreus.InputError, match=wanted):
        DECLARED.prepare(TABLES | changes)


def headed(weight="weight", catch="catch", **more):
    return TABLES | {
        "biology": TABLES["biology"].assign(**more).rename(columns={"weight": weight}),
        "catch": {"file": TABLES["catch"].rename(columns={"catch": catch}), "columns": {"catch": catch}},
    }


@pytest.mark.parametrize(
    ("given", "numbers", "biomass"),
    [
        (headed("weight_kg"), "", ""),
        (headed("weight_kg", "Catch (number)"), "", ""),
        (headed("weight_kg", "Catch (thousands)"), "thousand fish", "tonnes"),
        (headed("Weight (lb)", "Harvest (fish)"), "fish", "lb"),
        (headed("Weight (g)") | {"number_unit": "thousands"}, "thousand fish", "kg"),
        (headed("weight_kg", "Catch (t)") | nets(catch_in="weight"), "thousand fish", "tonnes"),
        (headed("weight_kg", "Catch (lb)") | nets(catch_in="weight"), "", ""),
        (headed("weight_kg", "Catch (fish)", weight_spawning=900), "fish", ""),
        (
            headed(catch="Catch (fish)") | {"biology": {"file": TABLES["biology"], "units": {"weight": "lb"}}},
            "fish",
            "lb",
        ),
    ],
)
def test_units_are_named_only_where_something_says(given, numbers, biomass):
    units = Units.in_options(DECLARED.prepare(given).origin.options)
    assert (units.numbers, units.biomass) == (numbers, biomass)


def test_units_that_disagree_name_nothing():
    job = DECLARED.prepare(headed("weight_kg", weight_spawning_g=900))
    assert job.plan.notes.has("units_differ")
    assert job.origin.options["weight_unit"] is None
    with pytest.raises(vitreus.InputError, match="`weight_unit` says lb and the header 'weight_kg' says kg"):
        DECLARED.prepare(headed("weight_kg") | {"weight_unit": "lb"})
    young, old = TABLES["biology"][:3], TABLES["biology"][3:]
    stacked = {"biology": [young.rename(columns={"weight": "weight_kg"}), old]}
    assert DECLARED.prepare(TABLES | stacked).origin.options["weight_unit"] is None


def test_a_truncated_asap_file_names_the_line_and_what_was_expected(tmp_path):
    lines = stocks.asap_text(TRUE).splitlines()
    for keep in range(1, len(lines) - 3):
        (tmp_path / "stock.dat").write_text("\n".join(lines[:keep]))
        with pytest.raises(vitreus.InputError, match=rf"stock.dat, line {keep}: the file ends where .+ was expected"):
            DECLARED.prepare({"asap": tmp_path / "stock.dat"})


def test_an_asap_feature_that_is_not_supported_is_named(tmp_path):
    (tmp_path / "stock.dat").write_text(stocks.asap_text(TRUE, discards=5))
    with pytest.raises(vitreus.InputError, match="uses discards, which vitreus does not support"):
        DECLARED.prepare({"asap": tmp_path / "stock.dat"})


def test_a_lowestoft_folder_that_lacks_a_file_or_a_value(tmp_path):
    stocks.write_lowestoft(TRUE, tmp_path)
    lines = (tmp_path / "cn.dat").read_text().splitlines()
    lines[7] = lines[7].rpartition(" ")[0]
    (tmp_path / "cn.dat").write_text("\n".join(lines))
    with pytest.raises(
        vitreus.InputError, match=r"cn.dat, line 9: .* fewer than the 6 values expected for the row for 2003"
    ):
        DECLARED.prepare({"lowestoft": tmp_path})
    (tmp_path / "mo.dat").unlink()
    with pytest.raises(vitreus.InputError, match="no file of maturity"):
        DECLARED.prepare({"lowestoft": tmp_path})


def test_immigrants_on_a_hand_worked_case():
    table = pd.DataFrame({"year": [1, 2, 3, 4], "age": 5, "abundance": 8000, "share": [0.01, 0.02, 0.06, 0.01]})
    migrants = read_migrants(table.assign(reporting_rate=0.5), range(2, 5), range(4, 8), Notes())
    np.testing.assert_allclose(migrants, np.outer([0.03, 0.06, 0.06], [0, 4000, 2000, 2000]))
