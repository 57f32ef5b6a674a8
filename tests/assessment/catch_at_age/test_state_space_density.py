"""The state-space model's density and options. Nothing here is compiled."""

import itertools

import drifting_stocks
import numpy as np
import pytest
from scipy.stats import multinomial, multivariate_normal, norm

import vitreus
from vitreus.assessment.catch_at_age.diagnostics.sensitivity import same_records
from vitreus.assessment.catch_at_age.inputs.alternatives import designs_of
from vitreus.assessment.catch_at_age.model import equations, state_space
from vitreus.assessment.catch_at_age.model.extension import extend
from vitreus.assessment.catch_at_age.model.simulation import observe
from vitreus.core.notes import Notes

TRUE = drifting_stocks.stock(np.random.default_rng(1), years=6, by_effort=True)
TABLES = drifting_stocks.tables(TRUE, np.random.default_rng(1), sample_size=400)
ALL = ["recruitment", "survival", "fishing", "catchability"]
WALKING_SURVEY = {"spring": {"catchability": "random_walk"}}


def design_with(notes=None, **options):
    declared = vitreus.catch_at_age.declaration
    given = declared.check(TABLES | {"max_sample_size": 1000} | options)
    return designs_of(given, declared, notes or Notes())[0]["given"]


def somewhere(design):
    return design.data.layout.centre + np.random.default_rng(2).normal(0, 0.2, len(design.labels))


def density(design, point):
    """The joint negative log density, with its constants and without the weak penalty."""
    data, fixed = design.data, design.fixed_effects
    constants = state_space.constants(equations.state_of(point, point[:0], data), data, data.state_space).sum()
    return state_space.joint(point[:fixed], point[fixed:], data) + constants - equations.weak_penalty(point, data)


@pytest.mark.parametrize(
    ("correlation", "process", "likelihood"),
    [("ar1", "random_walk", "lognormal"), ("equal", "mean", "multinomial"), ("none", "mean", "lognormal")],
)
def test_the_density_is_the_sum_of_scipys(correlation, process, likelihood):
    nets = {"correlation": correlation, "walk_groups": [1, 3], "unreported_years": [2017]}
    fleets = {"nets": nets | ({"sd_groups": [1, 2]} if likelihood == "lognormal" else {})} | WALKING_SURVEY
    design = design_with(random=ALL, recruitment_process=process, age_likelihood=likelihood, fleets=fleets)
    point = somewhere(design)
    state = equations.state_of(point, point[:0], design.data)
    effects, numbers, nets = state.effects, state.numbers, design.gears.index("nets")
    fishing, logs = state.fishing[nets], np.log(numbers)
    total = fishing + drifting_stocks.NATURAL

    mean = logs[:-1, 0] if process == "random_walk" else effects.mean_recruits
    expected = norm.logpdf(logs[1:, 0], mean, effects.recruitment_sd).sum()
    left = (numbers * np.exp(-total))[:-1]
    expected += norm.logpdf(
        logs[1:, 1:], np.log(np.c_[left[:, :3], left[:, 3:].sum(axis=1)]), effects.survival_sd
    ).sum()

    assert fishing[:, 4] == pytest.approx(fishing[:, 3])
    sds, apart = effects.fishing_sd[0, :4], np.abs(np.subtract.outer(range(4), range(4)))
    assert sds[0] == sds[1] != sds[2] == sds[3]
    rho = {"ar1": effects.correlation**apart, "equal": effects.correlation ** (apart > 0), "none": np.eye(4)}[
        correlation
    ]
    steps = np.diff(np.log(fishing[:, :4] / TRUE.effort[:, None]), axis=0)
    expected += multivariate_normal.logpdf(steps, cov=rho * np.outer(sds, sds)).sum()
    expected += norm.logpdf(
        np.diff(state.log_catchability[design.gears.index("spring")]), 0, effects.catchability_sd
    ).sum()

    for gear, name in enumerate(design.gears):
        shares = TABLES["ages"].query("fleet == @name")["proportion"].to_numpy().reshape(6, 5)
        if name == "nets":
            totals = TABLES["catch"]["catch"].to_numpy()
            taken = numbers * fishing / total * (1 - np.exp(-total))
            taken[2] /= np.exp(point[design.labels.index("nets's unreported catch in 2017")])
        else:
            totals = TABLES["surveys"].query("survey == @name")["index"].to_numpy()
            alive = numbers * np.exp(-total * (drifting_stocks.MONTHS[name] - 1) / 12)
            taken = alive * np.exp(state.log_catchability[gear])[:, None] * state.selectivity[gear]
        if likelihood == "lognormal":
            expected += norm.logpdf(np.log(totals[:, None] * shares), np.log(taken), effects.age_sd[gear]).sum()
        else:
            sd = 0.01 + np.exp(point[design.labels.index(f"{name}'s SD")])
            expected += norm.logpdf(np.log(totals), np.log(taken.sum(axis=1)), sd).sum()
            expected += multinomial.logpmf((400 * shares).round(), 400, taken / taken.sum(axis=1, keepdims=True)).sum()
    assert density(design, point) == pytest.approx(-expected, rel=1e-9)


@pytest.mark.parametrize(
    "options",
    [
        {"random": ALL, "fleets": WALKING_SURVEY, "age_likelihood": "lognormal", "ageing_error": 0.1},
        {
            "random": ["survival", "catchability"],
            "fleets": {"nets": {"catchability": "white_noise"}},
            "recruitment_sd": 1,
        },
        {"random": ["recruitment", "survival"], "fleets": {"nets": {"catchability": "white_noise"}}},
    ],
)
def test_with_random_survival_no_year_bears_on_any_but_its_neighbours(options):
    """Laplace's method takes the Hessian to be block tridiagonal, and would be silently wrong otherwise."""
    design = design_with(**options)
    point, states = somewhere(design), design.data.state_space.states

    def interaction(first, second):
        moves = [np.isin(np.arange(len(point)), states[year]) * 0.3 for year in (first, second)]
        return sum(
            (-1) ** (a + b) * density(design, point + a * moves[0] + b * moves[1]) for a in (0, 1) for b in (0, 1)
        )

    for first, second in itertools.combinations(range(6), 2):
        assert (abs(interaction(first, second)) < 1e-7) == (second > first + 1)


def test_new_years_get_random_effects_of_their_own_and_change_nothing_earlier():
    design = design_with(random=ALL, fleets={"spring": {"catchability": "white_noise"}}, age_likelihood="lognormal")
    extended, point = extend(design, 2, 3), somewhere(design)
    longer = extended.without_records()
    assert longer.fixed_effects == design.fixed_effects
    assert longer.data.state_space.states.ravel().tolist() == list(range(design.fixed_effects, len(longer.labels)))
    old, new = (
        equations.state_of(values, point[:0], each.data)
        for values, each in ((point, design), (point[extended.source], longer))
    )
    assert new.taken[:, :6] == pytest.approx(old.taken)
    assert new.log_catchability[design.gears.index("spring"), 6:] == pytest.approx(old.effects.mean_catchability[0])
    moved = point[extended.source] + np.isin(np.arange(len(longer.labels)), longer.data.state_space.states[-1])
    changed = equations.state_of(moved, point[:0], longer.data)
    assert np.log(changed.numbers / new.numbers) == pytest.approx(np.outer(np.arange(8) == 7, np.ones(5)))
    assert changed.fishing.sum(axis=0) / new.fishing.sum(axis=0) == pytest.approx(changed.numbers / new.numbers)


def test_simulated_lognormal_records_have_the_errors_that_the_density_takes():
    design = design_with(
        age_likelihood="lognormal", fleets={"nets": {"catch_in": "weight", "unreported_years": [2016]}}
    )
    state, rng = equations.state_of(somewhere(design), np.zeros(0), design.data), np.random.default_rng(1)
    errors = [
        state_space.at_age_errors(state, design.data._replace(observed=observe(state, design.data, np.ones(3), rng)))
        for _ in range(200)
    ]
    values = np.array([each.standardised for each in errors])
    assert np.abs(values.mean(axis=(0, 3))).max() < 0.12
    assert values.std() == pytest.approx(1, abs=0.02)


def test_an_sd_that_is_given_is_held():
    fleets = {
        "nets": {"fishing_sd": 0.07, "catch_sd": 0.3},
        "spring": {"catchability": "random_walk", "catchability_sd": 0.005},
    }
    design = design_with(random=ALL, recruitment_sd=0.6, survival_sd=0.2, fleets=fleets, age_likelihood="lognormal")
    effects = equations.state_of(somewhere(design), np.zeros(0), design.data).effects
    held = effects.recruitment_sd, effects.survival_sd, effects.fishing_sd[0, :4], effects.catchability_sd
    assert np.concatenate(held).tolist() == [0.6, 0.2, *[0.07] * 4, 0.005]
    assert (effects.age_sd[design.gears.index("nets")] == 0.3).all()


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"random": "survivl"}, "Did you mean 'survival'"),
        ({"recruitment_process": "random_walk"}, 'unless "recruitment" is in `random`'),
        ({"survival_sd": 0.1}, 'unless "survival" is in `random`'),
        ({"random": "catchability"}, "that of no survey, and of no fleet with effort, varies"),
        ({"random": "fishing", "fleets": {"nets": {"selectivity": "logistic"}}}, "no fleet is free to walk"),
        ({"random": "fishing", "fleets": {"spring": {"same_as": "nets"}}}, "shares the selectivity of nets"),
        ({"random": "fishing", "fleets": {"nets": {"walk_groups": [1, 5]}}}, "ages from 4 on share one walk"),
        ({"random": "fishing", "fleets": {"nets": {"flat_from": 9}}}, "flat_from has 9, outside the ages"),
        (
            {"random": "survival", "fleets": {"nets": {"correlation": "ar1"}}},
            "for a fleet whose fishing mortality walks",
        ),
        ({"random": "survival", "weights": {"survival": 2}}, "survival cannot be weighted"),
        ({"random": "survival", "intervals": "nuts"}, "cannot go with `random`"),
        ({"random": "survival", "natural_mortality": {"low": 0.1, "high": 0.3}}, "Named natural mortalities cannot"),
        ({"random": "catchability", "fleets": {"spring": {"catchability": "white_noise"}}}, "cannot be told from"),
        ({"fleets": {"nets": {"sd_groups": [1, 2]}}}, "sd_groups is for a gear that has ages"),
        ({"age_likelihood": "lognormal", "fleets": {"nets": {"sample_size": 50}}}, "sample_size has no effect"),
        ({"fleets": {"nets": {"unreported_years": [1990]}}}, "1990, when it has no catch"),
        ({"fleets": {"nets": {"unreported_years": list(range(2015, 2021))}}}, "nothing fixes the size"),
        ({"fleets": {"spring": {"unreported_years": [2016]}}}, "for a fleet with yearly catches"),
    ],
)
def test_options_that_cannot_go_together_are_named(options, complaint):
    with pytest.raises(vitreus.InputError, match=complaint):
        design_with(**options)


def test_lognormal_ages_say_what_they_leave_out():
    ages, notes = TABLES["ages"].copy(), Notes()
    ages.loc[(ages["fleet"] == "autumn") & (ages["age"] == 5) & (ages["year"] < 2019), "proportion"] = 0
    ages["proportion"] /= ages.groupby(["fleet", "year"])["proportion"].transform("sum")
    ages = ages[(ages["fleet"] != "nets") | (ages["year"] != 2016)]
    design = design_with(notes, ages=ages, surveys=TABLES["surveys"][1:], age_likelihood="lognormal")
    said = {note.code: note.message for note in notes.items}
    assert "4 of the 30 values at age of autumn are 0" in said["zeros_left_out"]
    assert "spring in 2015" in said["rows_left_out"]
    assert "nets has no ages in 2016" in said["totals_used"]
    assert "nets_catch" in design.components
    assert np.isfinite(density(design, somewhere(design)))


def test_objectives_are_compared_only_on_the_same_records():
    base = design_with(random="survival").data
    assert same_records(base, design_with(random=ALL[:3], natural_mortality=0.3).data)
    others = {"age_likelihood": "lognormal"}, {"max_sample_size": 50}, {"weights": {"nets_ages": 2}}, {"random": None}
    assert not any(same_records(base, design_with(**{"random": "survival"} | other).data) for other in others)


def test_a_model_too_large_for_its_covariance_is_refused_before_it_is_fitted(monkeypatch):
    monkeypatch.setattr("vitreus.core.limits.ARRAY_VALUES", 4 * 12_000)
    design_with(random=ALL[:3])
    rng = np.random.default_rng(1)
    longer = drifting_stocks.tables(drifting_stocks.stock(rng, years=14), rng)
    with pytest.raises(vitreus.InputError, match="pairs of parameters or records"):
        design_with(**longer, random=ALL[:3])
