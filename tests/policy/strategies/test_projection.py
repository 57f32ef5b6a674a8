"""The projection, against arithmetic that uses none of the package's equations."""

import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, codes, message, row, value
from hypothesis import given, settings
from hypothesis import strategies as st
from reports import report_text
from stocks import MATURITY, NATURAL, WEIGHT

import vitreus
from vitreus.assessment.catch_at_age.model import equations
from vitreus.assessment.catch_at_age.model.extension import extend
from vitreus.assessment.catch_at_age.results.saved_model import saved_model_in
from vitreus.core.results.estimates import pick
from vitreus.policy.strategies.model.attack_rate import fit_attack
from vitreus.policy.strategies.model.catch_targets import catches, scales_for

CURVE = {"alpha": 6.0, "beta": 2e-5, "sd": 0.4}
STEADY = {"recruitment": CURVE | {"sd": 0}, "parameter_uncertainty": False, "replicates": 10}
PREY = {"start": 15, "growth": 0.8, "recruit_effect": 0.002, "attack_rate": 0.01, "area": 1.2e6}
STOCKING = {"fingerlings": 1e5, "alpha": 0.3, "beta": 1e-6, "wild_effect": 2e-6, "sd": 0}


def close_policies():
    """The second fishes harder in every other future and lighter in the rest, so it hardly differs on average."""
    multipliers = itertools.cycle([1.2, 0.8])
    return {"a": {"multiplier": 1}, "b": {"function": lambda _: next(multipliers)}}


def run(fit, **options):
    return vitreus.strategies(fit, **{"fleet": "nets", "recruitment": CURVE, "years": 20, "replicates": 30} | options)


def track(result, measure, policy):
    return result.trajectories.query("measure == @measure and policy == @policy")["mean"].to_numpy()


def recent_f(fit, fleet):
    return (
        fit.fleets_at_age.query("fleet == @fleet and year > 2007").groupby("age")["fishing_mortality"].mean().to_numpy()
    )


def test_with_no_noise_it_is_the_assessments_own_model(fit):
    result = run(fit, multipliers=1.5, **STEADY)
    saved, ssb = saved_model_in(fit.draws), track(result, "ssb", "1.5")
    extended = extend(saved.design, 20, 8)
    data, past = extended.design.data, equations.state_of(saved.point, saved.log_bykill, saved.design.data)
    spawners = np.r_[value(fit, "ssb", year=2015), ssb[:-1]]
    recruits = np.r_[past.parameters.recruits, np.log(6 * spawners * np.exp(-2e-5 * spawners))]
    levels = np.exp(past.log_catchability[:, -8:]).mean(axis=1) * [
        1.5 if gear == "nets" else 1 for gear in saved.design.gears
    ]
    log_q = np.hstack([past.log_catchability, np.log(levels)[:, None].repeat(20, axis=1)])
    parameters = past.parameters._replace(recruits=recruits, catchability=log_q)
    state = equations.project(parameters, equations.selectivity_of(parameters, data), np.zeros(0), data)
    assert track(result, "abundance", "1.5") == pytest.approx(state.numbers[15:].sum(axis=1), rel=1e-9)
    assert track(result, "harvest", "1.5") == pytest.approx(
        state.own_catch[saved.design.gears.index("nets"), 15:].sum(axis=1), rel=1e-9
    )
    assert ssb == pytest.approx(state.numbers[15:] @ (0.5 * WEIGHT * MATURITY), rel=1e-9)


def test_it_settles_at_the_analytic_equilibrium(fit):
    def equilibrium(fishing):
        alive = np.exp(-np.r_[0, np.cumsum(fishing + NATURAL)[:-1]])
        alive[-1] /= 1 - np.exp(-fishing[-1] - NATURAL)
        return np.log(6 * alive @ (0.5 * WEIGHT * MATURITY)) / 2e-5

    result = run(fit, multipliers=[0, 1], years=300, **STEADY)
    assert track(result, "ssb", "1")[-1] == pytest.approx(equilibrium(recent_f(fit, "nets") + recent_f(fit, "lines")))
    assert track(result, "ssb", "0")[-1] == pytest.approx(equilibrium(recent_f(fit, "lines")))
    assert value(result, "unfished_ssb") == pytest.approx(equilibrium(np.zeros(6)), rel=1e-3)
    assert [value(result, name, policy="0") for name in ("harvest", "harvest_variation")] == [0, 0]


def test_stocking_reaches_no_year_class_that_was_born_before_it_began(fit):
    policies = {"none": {"multiplier": 1, "fingerlings": 0}, "now": {"multiplier": 1, "fingerlings": 2e5}}
    plain, result, ongoing = (
        run(fit, years=2, **STEADY, **options)
        for options in (
            {"multipliers": 1},
            {"policies": policies, "stocking": STOCKING},
            {"policies": policies, "stocking": STOCKING | {"past_fingerlings": 1e5, "wild_effect": 0}},
        )
    )
    wild, none, now = track(plain, "abundance", "1"), *(track(result, "abundance", name) for name in policies)
    assert wild[0] == none[0] == now[0]
    assert now[1] > none[1] + 2e4
    assert "stocking_starts_now" in codes(result) - codes(ongoing)
    for name in policies:
        assert track(ongoing, "abundance", name)[0] - wild[0] == pytest.approx(3e4 * np.exp(-0.1))


def test_prey_stocking_growth_and_the_cut_match_a_plain_loop(fit):
    growth = {"coefficient": 2.5e-7, "limit": 360}
    rule = {"multiplier": 2, "prey_cut": 0.25, "fingerlings": 2e5}
    result = run(fit, policies={"cut": rule}, prey=PREY, stocking=STOCKING, growth=growth, **STEADY)
    last = fit.at_age.query("year == 2015")
    numbers, total = last["abundance"].to_numpy(), last["fishing_mortality"].to_numpy() + NATURAL
    crowding, prey, was, rows = list(pick(fit.estimates, "abundance")["estimate"]), 15, 15, []
    for _ in range(20):
        ssb, left = numbers @ (0.5 * WEIGHT * MATURITY), numbers * np.exp(-total)
        wild = 6 * ssb * np.exp(-2e-5 * ssb - 0.002 * was)
        stocked = 2e5 * 0.3 * np.exp(-0.2 - 2e-6 * wild) if was > 20 else 0
        numbers = np.r_[wild + stocked, left[:-2], left[-2:].sum()]
        own = recent_f(fit, "nets") * (0.5 if prey > 20 else 2)
        total, crowding = own + recent_f(fit, "lines") + NATURAL, [*crowding, numbers.sum()]
        rows.append(
            (numbers @ (own / total * (1 - np.exp(-total))), prey, 505 - 2.5e-7 * np.mean(crowding[-3:]) ** 1.6213477)
        )
        eaten = 0.01 * prey / (1 + 0.01 * prey) * numbers.sum() * 270 / 1.2e6
        was, prey = prey, max(prey + 0.8 * prey * (1 - prey / 600) - eaten, 0.01)
    harvest, prey, length = np.transpose(rows)
    for name, expected in (("harvest", harvest), ("prey", prey), ("length", length)):
        assert track(result, name, "cut") == pytest.approx(expected)
    assert 0 < value(result, "share_stocked") < 1
    assert 0 < value(result, "share_fast_growth") == pytest.approx((length > 360).mean())
    low = track(result, "ssb_share", "cut") < 0.2
    assert value(result, "sustainable_harvest") == pytest.approx((harvest * (length <= 360) * ~low).mean())


def test_a_policy_is_the_same_whichever_others_run_and_however_many_replicates(fit):
    noisy = {"catchability_sd": {"nets": 0.3, "lines": "nets"}, "prey": PREY, "stocking": STOCKING | {"sd": 0.5}}
    alone = run(fit, multipliers=1, **noisy)
    among = run(fit, multipliers=[3, 1], policies={"quota": {"catch": 1e4}}, **noisy)
    pd.testing.assert_frame_equal(
        *(each.estimates.query("policy == '1'").reset_index(drop=True) for each in (alone, among))
    )
    more = run(fit, multipliers=1, replicates=1100, **noisy)
    np.testing.assert_allclose(more.draws["ssb"][..., :30], alone.draws["ssb"], rtol=1e-12)
    assert track(more, "ssb", "1").mean() == pytest.approx(value(more, "ssb"))


def test_the_assessments_uncertainty_is_carried(fit):
    first = {"multipliers": 1, "years": 2, "replicates": 500, "recruitment": CURVE | {"sd": 0}}
    spread = [np.log(run(fit, parameter_uncertainty=each, **first).draws["ssb"]).std() for each in (False, True)]
    last = row(fit, "ssb", year=2015)
    assert spread[0] < 1e-12
    assert 0.7 < spread[1] / (last["se"] / last["estimate"]) < 1.6


def test_catch_targets_are_met_exactly_or_capped_and_counted(fit):
    policies = {
        "shared": {"catch": 9000, "fleets": {"nets": 0.3, "lines": 0.7}},
        "together": {"catch": 9000, "fleets": ["nets", "lines"]},
        "greedy": {"catch": 1e9},
    }
    result = run(fit, policies=policies)
    for policy, shares in (("shared", (0.3, 0.7)), ("together", (0.75, 0.25))):
        caught = [value(result, "fleet_harvest", policy=policy, fleet=fleet) for fleet in ("nets", "lines")]
        assert sum(caught) == pytest.approx(9000, rel=1e-10)
        assert caught[0] == pytest.approx(9000 * shares[0], rel=1e-10 if policy == "shared" else 0.02)
    assert [value(result, "share_capped", policy=policy) for policy in policies] == [0, 0, 1]
    assert "greedy (100% of years)" in message(result, "catch_capped")
    assert value(run(fit, policies={"kg": {"catch": 5000}}, harvest_in="weight"), "harvest") == pytest.approx(5000)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.integers(0, 10**6), st.integers(1, 4))
def test_any_targets_are_met_unless_their_f_is_at_its_cap(seed, groups):
    rng = np.random.default_rng(seed)
    patterns, other = rng.random((200, groups, 5)) ** 3, rng.uniform(0.05, 1, (200, 5))
    values = patterns * rng.lognormal(5, 2, (200, 1, 5))
    targets = (values / patterns).sum(axis=2) * rng.uniform(-0.1, 1.2, (200, groups)).clip(0) / groups
    scales, capped = scales_for(targets, patterns, values, other, 3.0)
    caught, at_cap = catches(scales, patterns, values, other), np.isclose(scales * patterns.max(axis=2), 3)
    assert caught[~at_cap] == pytest.approx(targets[~at_cap], rel=1e-9)
    assert (caught <= targets * (1 + 1e-9)).all()
    assert (capped == (caught < targets * (1 - 1e-9)).any(axis=1)).all()


def test_exploitation_a_ramp_and_the_same_ramp_as_a_function(fit):
    def ramp(stock):
        return 3 * min(max((stock.ssb / stock.unfished_ssb - 0.1) / 0.5, 0), 1)

    rate = {"function": lambda stock: 0.2, "returns": "exploitation"}
    policies = {
        "ramp": {"multiplier": 3, "ramp": [0.1, 0.6]},
        "own": ramp,
        "rate": {"exploitation": 0.2},
        "own rate": rate,
    }
    result = run(fit, multipliers=3, policies=policies)
    harvest = result.draws["harvest"].sel
    np.testing.assert_allclose(harvest(policy="own"), harvest(policy="ramp"))
    np.testing.assert_allclose(harvest(policy="own rate"), harvest(policy="rate"))
    assert value(result, "ssb", policy="ramp") > value(result, "ssb", policy="3")
    # With both fleets managed and one F at all reported ages, u = F/Z × A.
    dying = value(
        run(fit, fleet=["nets", "lines"], policies={"rate": {"exploitation": 0.2}}, **STEADY), "annual_mortality"
    )
    assert (1 + NATURAL / np.log(1 - dying)) * dying == pytest.approx(0.2, rel=1e-3)
    assert all(figure.png for figure in result.figures.values())
    assert result.options["policies"]["own"] == {"function": "ramp"}


def test_a_fitted_curve_and_its_prey_covariate_are_taken_over(fit):
    rng = np.random.default_rng(1)
    series = pd.DataFrame(
        {"stock": rng.uniform(2e4, 9e4, 40), "alewife": rng.uniform(0, 300, 40), "heat": rng.normal(10, 1, 40)}
    )
    log_rate = (
        np.log(6) - 2e-5 * series["stock"] - 0.002 * series["alewife"] + 0.3 * (series["heat"] - series["heat"].mean())
    )
    series["recruits"] = series["stock"] * np.exp(log_rate + rng.normal(0, 1e-6, 40))
    curve = vitreus.stock_recruit(series, covariates=["alewife", "heat"])
    prey = {key: own for key, own in PREY.items() if key != "recruit_effect"} | {"covariate": "alewife"}
    linked = run(fit, multipliers=1, prey=prey, **STEADY | {"recruitment": curve})
    assert value(linked, "ssb") == pytest.approx(value(run(fit, multipliers=1, prey=PREY, **STEADY), "ssb"), rel=1e-4)
    assessed = vitreus.stock_recruit(fit).series
    assert list(assessed["recruits"]) == pytest.approx(list(pick(fit.estimates, "recruitment")["estimate"][1:]))
    assert list(assessed["stock"]) == pytest.approx(list(pick(fit.estimates, "ssb")["estimate"][:-1]))


def test_the_attack_rate_is_recovered_from_stomachs(fit):
    density = np.geomspace(2, 500, 1500)
    eaten = np.random.default_rng(2).poisson(0.01 * density / (1 + 0.01 * density))  # Most stomachs are empty.
    prey = {key: own for key, own in PREY.items() if key != "attack_rate"}
    found = row(
        run(fit, stomachs=pd.DataFrame({"prey": density, "eaten": eaten}), prey=prey, multipliers=1), "attack_rate"
    )
    assert found["lower"] < 0.01 < found["upper"]
    rng = np.random.default_rng(3)
    fits = [fit_attack(density, rng.poisson(0.002 * density / (1 + 0.002 * density)), 1) for _ in range(200)]
    assert np.median([each.rate for each in fits]) == pytest.approx(0.002, rel=0.03)
    assert 0.92 <= np.mean([abs(np.log(each.rate / 0.002)) < 1.96 * each.log_se for each in fits]) <= 0.98


def test_states_take_their_own_settings_and_feed_a_decision(fit):
    states = {
        "prey": {"few": {"probability": 0.75, "prey": {"growth": 0}}, "many": {"probability": 0.25}},
        "young": {
            "poor": {
                "probability": 0.5,
                "recruitment": {"alpha": 3},
                "when": {"prey": {"few": {"recruitment": {"alpha": 4}}}},
            },
            "good": {"probability": 0.5},
        },
    }
    result = run(fit, multipliers=[0.5, 1, 2], states=states, prey=PREY)
    alone = run(fit, multipliers=1, prey=PREY | {"growth": 0}, recruitment=CURVE | {"alpha": 4})
    assert value(result, "sustainable_harvest", policy="1", prey="few", young="poor") == value(
        alone, "sustainable_harvest"
    )
    decided = vitreus.decision(result)
    chances = {"prey": {"few": 0.75, "many": 0.25}, "young": {"poor": 0.5, "good": 0.5}}
    assert list(decided.estimates["estimate"]) == pytest.approx(
        list(vitreus.decision(result.payoffs, probabilities=chances).estimates["estimate"])
    )
    overall = pick(result.estimates, "sustainable_harvest", policy="1").iloc[0]
    assert value(decided, "expected_payoff", action="1") == pytest.approx(overall["estimate"])
    assert row(decided, "expected_payoff", action="1")["se"] == pytest.approx(overall["se"], rel=0.12)
    certain = vitreus.decision(result, probabilities={"prey": {"many": 1, "few": 0}})
    assert value(certain, "evpi", uncertainty="prey") == 0


def test_warnings(fit):
    assert "too_few_replicates" in codes(result := run(fit, policies=close_policies(), replicates=10)) & codes(
        vitreus.decision(result)
    )
    assert not run(fit, multipliers=[0.1, 1]).warnings
    assert "no_stock_effect" in codes(run(fit, recruitment="average"))
    assert "best_at_edge" in codes(run(fit, multipliers=[0.1, 0.2, 0.3]))
    assert {"recruitment_mismatch", "unfished_low"} <= codes(run(fit, recruitment=CURVE | {"beta": 2e-3}))
    assert "never_sustainable" in codes(run(fit, growth=True))
    assert "recruitment_mismatch" in codes(run(fit, recruitment=CURVE | {"alpha": 18}))
    assert "unfished_mismatch" in codes(run(fit, unfished_ssb=100))
    alike = {"u": {"a": {"probability": 0.5}, "b": {"probability": 0.5, "growth": True}}}
    assert "states_alike" in codes(run(fit, states=alike))
    with pytest.raises(vitreus.AnalysisError, match="grows without limit"):
        run(fit, recruitment=CURVE | {"beta": 0}, unfished_ssb=1e5)
    both = vitreus.stock_recruit(fit, model=["ricker", "beverton_holt"])
    assert "fits about as well" in message(run(fit, recruitment=both), "models_close")
    with pytest.raises(vitreus.InputError, match="Take `eggs` out"):
        run(fit, recruitment=both, eggs=3)


def test_no_verdict_on_a_study_that_rests_on_monte_carlo_noise(fit):
    states = {
        "young": {
            name: {"probability": 0.5, "recruitment": {"alpha": alpha}} for name, alpha in (("few", 5), ("many", 7))
        }
    }
    result = vitreus.decision(
        run(fit, policies=close_policies(), states=states, replicates=10), fishery_value=1e6, study_cost=100
    )
    assert row(result, "net_worth")["lower"] < 0 < row(result, "net_worth")["upper"]
    assert "whether a study of young pays" in message(result, "too_few_replicates")
    assert "is not clear" in result.findings[1].text


def named(fit, weight):
    options = fit.options | {"weight_unit": weight, "number_unit": "fish"}
    return replace(fit, origin=replace(fit.origin, options=options))


def test_units_reach_the_decision_and_can_be_shown_in_us_units(fit):
    policies = {"small_quota": {"catch": 4535.9237, "ramp": [0, 0.01]}}
    given = {"multipliers": 0.01, "policies": policies, "harvest_in": "weight", "growth": {"limit": "20 in"}}
    result = run(named(fit, "kg"), **given, prey=PREY | {"area": "1000000 acres"}, units="us")
    assert (result.options["growth"]["limit"], round(result.options["prey"]["area"])) == (508, 404_686)
    assert value(result, "harvest", policy="small_quota") == pytest.approx(4535.9237)
    text = report_text(result)
    assert "for nets is 10,000 lb a year, with 'small quota' (a catch of 10,000 lb a year by nets, cut back" in text
    assert "small quota | 10,000 | 10,000 |" in text
    assert "kg" not in text
    axis = result.figures["trade_offs"].draw().axes[0].yaxis
    assert (axis.get_label_text(), axis.get_major_formatter()(453.59237, 0)) == ("Mean harvest (lb a year)", "1,000")
    assert "expected sustainable harvest of 4,540 kg a year" in vitreus.decision(result).findings[0].text
    assert "Expected spawning biomass (lb)" in report_text(vitreus.decision(result, measure="ssb", units="us"))
    with pytest.raises(vitreus.InputError, match="`payoff_unit` is for a table"):
        vitreus.decision(result, payoff_unit="fish")


def test_states_name_a_unit_only_if_their_assessments_agree(fit):
    def states(other):
        return {"u": {"a": {"probability": 0.5}, "b": {"probability": 0.5, "assessment": other}}}

    assert "kg" not in report_text(run(named(fit, "kg"), multipliers=1, states=states(fit), years=2))
    with pytest.raises(vitreus.InputError, match="different units, kg and lb"):
        run(named(fit, "kg"), states=states(named(fit, "lb")))


def test_an_assessment_saved_in_format_1_is_projected_and_refitted():
    saved = vitreus.load(ROOT / "tests/data/format-1/assessment")
    projected = run(saved, multipliers=1, **STEADY)
    assert value(projected, "ssb") == pytest.approx(82_068.55, rel=1e-6)
    assert "own numbers, which may be thousands of fish" in projected.findings[0].text
    # A simulation of that format does not say whether its harvests are in weight.
    older = vitreus.decision(replace(projected, draws=projected.draws.drop_attrs()))
    assert "own units, of numbers or of weight times numbers" in older.findings[0].text
    assert (
        not run(saved, policies={"rate": {"exploitation": 0.2}}, closed_loop=True, years=6, replicates=10)
        .refits["failed"]
        .any()
    )


TWO = {name: {"x": {"probability": 1, "recruitment": {"alpha": alpha}}} for name, alpha in (("a", 3), ("b", 4))}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"fleet": "net"}, "no fleet 'net'. Did you mean 'nets'"),
        ({"fleet": None}, "Say which `fleet`"),
        ({"policies": {"p": {"catch": 1, "fleets": ["trawl"]}}}, "policy 'p': the assessment has no fleet 'trawl'"),
        ({"policies": {"p": {"catch": 1, "multiplier": 1}}}, "give one of"),
        ({"policies": {"p": {"catch": 1, "fleets": {"nets": 0.5}}}}, "sum to 0.5"),
        ({"policies": {"p": {"ramp": [0.4, 0.1]}}}, "stops and is full"),
        ({"policies": {"p": {"prey_cut": 0.5}}}, "has no `prey`"),
        ({"policies": {"p": {"function": "rules.py"}}}, "cannot be set in a study file"),
        ({"policies": {"p": lambda stock: 1 / 0}}, "policy 'p', in 2016 .* raised ZeroDivisionError"),
        ({"policies": {"p": lambda stock: -1}}, "returned -1"),
        ({"policies": {"p": lambda stock: None}}, "returned None"),
        ({"states": {"u": {"a": {"probability": 0.5}, "b": {"probability": 0.4}}}}, "sum to 0.9"),
        ({"states": TWO}, "a and b each set recruitment"),
        ({"recruitment": {"alpha": 3}}, "needs 'beta' and 'sd'"),
        ({"prey": {"start": 1, "attack_rate": 0}}, "recruit_effect"),
        ({"policies": {"p": {"prey_cut": 25}}}, "at most 1"),
        ({"stocking": STOCKING | {"alpha": 25}}, "share of fingerlings"),
        ({"policies": {"p": {"exploitation": 0.1}}, "closed_loop": True, "years": 5}, "never refit"),
        ({"replicates": 1_000_000}, "Too many values"),
    ],
)
def test_bad_input(fit, options, words):
    with pytest.raises(vitreus.InputError, match=words):
        run(fit, **options)
