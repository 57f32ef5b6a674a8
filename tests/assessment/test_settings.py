"""What is refused before any fit, and what each setting does to the model."""

import numpy as np
import pytest
import stocks

import vitreus
from vitreus.assessment import model
from vitreus.assessment.planning import designs_of
from vitreus.core.declarations.analysis import declaration_of
from vitreus.core.notes import Notes

TRUE = stocks.stock()
TABLES = stocks.tables(TRUE)
DECLARED = declaration_of(vitreus.catch_at_age)


def design(**given):
    return designs_of(DECLARED.check(given), DECLARED, Notes())[0]["given"]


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


def selectivity(chosen, values):
    point = chosen.data.layout.centre.copy()
    point[[index for index, label in enumerate(chosen.labels) if label.startswith("nets's sel")]] = np.log(values)
    return model.state_of(point, np.zeros(0), chosen.data).selectivity[0]


def test_each_form_of_selectivity():
    age = stocks.AGES
    for settings, values, wanted in [
        ({"selectivity": "logistic"}, [2.5, 0.5], 1 / (1 + np.exp(-(age - 2.5) / 0.5))),
        ({"selectivity": "dome"}, [3, 0.4], np.exp(-(np.log(age / 3) ** 2) / 0.32)),
        ({"selectivity": "double_logistic"}, [2, 1, 5, 1], 1 / (1 + np.exp(2 - age)) / (1 + np.exp(age - 5))),
        ({"selectivity": ["free", 0.5, 1, 1, 1, 1]}, [0.25], [0.2, 0.5, 1, 1, 1, 1]),
        ({"flat_from": 3}, [0.1, 0.5], [0.1, 0.5, 1, 1, 1, 1]),
    ]:
        np.testing.assert_allclose(selectivity(design(**TABLES, **nets(**settings)), values)[0], wanted)


def test_selectivity_in_blocks_and_by_length():
    blocked = selectivity(design(**TABLES, **nets(selectivity="logistic", blocks=[2008])), [2, 1, 3, 1])
    assert blocked[[6, 7], [1, 2]] == pytest.approx([0.5, 0.5], abs=1e-12)
    biology = (
        TABLES["biology"].merge(TABLES["catch"]["year"], how="cross").eval("length = 100 * age + 2 * (year - 2001)")
    )
    by_length = design(**TABLES | {"biology": biology}, **nets(selectivity="logistic", selectivity_by="length"))
    assert selectivity(by_length, [310, 20])[[0, 5], 2] == pytest.approx([1 / (1 + np.exp(0.5)), 0.5])


def test_each_form_of_natural_mortality():
    by_year = {int(year): 0.1 + index / 100 for index, year in enumerate(stocks.YEARS)}
    assert list(design(**TABLES, natural_mortality={1: 0.335, 5: 0.152}).data.natural[3]) == [0.335] * 4 + [0.152] * 2
    assert list(design(**TABLES, natural_mortality=by_year).data.natural[:, 2]) == list(by_year.values())
    prior = design(**TABLES, natural_mortality_sd=0.1)
    point = prior.data.layout.centre + 0.2 * (np.array(prior.labels) == "natural mortality")
    state = model.state_of(point, np.zeros(0), prior.data)
    assert state.natural[0, 0] == pytest.approx(0.25 * np.exp(0.2))
    assert model.components(point, state, prior.data)[prior.components["priors"]] == pytest.approx(2)


@pytest.mark.parametrize("process", ["white_noise", "random_walk"])
def test_catchabilitys_penalty_on_a_hand_worked_case(process):
    chosen = design(
        **TABLES | {"catch": TABLES["catch"].assign(effort=5)},
        **nets(catchability=process, catch_sd=0.2, variance_ratio=0.25),
    )
    logs, point = np.random.default_rng(1).normal(-3, 0.1, 15), chosen.data.layout.centre.copy()
    point[[label.startswith("nets's catchability") for label in chosen.labels]] = logs
    deviations = np.diff(logs) if process == "random_walk" else logs - logs.mean()
    found = model.components(point, model.state_of(point, np.zeros(0), chosen.data), chosen.data)
    assert found[chosen.components["nets_catchability"]] == pytest.approx((np.log(0.1) + deviations**2 / 0.02).sum())
