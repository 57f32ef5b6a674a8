"""What each setting does to the model's equations."""

import numpy as np
import pytest
import stocks

import vitreus
from vitreus.assessment.catch_at_age.inputs.alternatives import designs_of
from vitreus.assessment.catch_at_age.model import equations
from vitreus.core.declarations.analysis import declaration_of
from vitreus.core.notes import Notes

TRUE = stocks.stock()
TABLES = stocks.tables(TRUE)
DECLARED = declaration_of(vitreus.catch_at_age)


def design(**given):
    return designs_of(DECLARED.check(given), DECLARED, Notes())[0]["given"]


def nets(**settings):
    return {"fleets": {"nets": settings}}


def selectivity(chosen, values):
    point = chosen.data.layout.centre.copy()
    point[[index for index, label in enumerate(chosen.labels) if label.startswith("nets's sel")]] = np.log(values)
    return equations.state_of(point, np.zeros(0), chosen.data).selectivity[0]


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
    state = equations.state_of(point, np.zeros(0), prior.data)
    assert state.natural[0, 0] == pytest.approx(0.25 * np.exp(0.2))
    assert equations.components(point, state, prior.data)[prior.components["priors"]] == pytest.approx(2)


@pytest.mark.parametrize("process", ["white_noise", "random_walk"])
def test_catchabilitys_penalty_on_a_hand_worked_case(process):
    chosen = design(
        **TABLES | {"catch": TABLES["catch"].assign(effort=5)},
        **nets(catchability=process, catch_sd=0.2, variance_ratio=0.25),
    )
    logs, point = np.random.default_rng(1).normal(-3, 0.1, 15), chosen.data.layout.centre.copy()
    point[[label.startswith("nets's catchability") for label in chosen.labels]] = logs
    deviations = np.diff(logs) if process == "random_walk" else logs - logs.mean()
    found = equations.components(point, equations.state_of(point, np.zeros(0), chosen.data), chosen.data)
    assert found[chosen.components["nets_catchability"]] == pytest.approx((np.log(0.1) + deviations**2 / 0.02).sum())
