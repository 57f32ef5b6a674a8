"""Expected payoffs and the value of information."""

import itertools

import numpy as np
import pandas as pd
import pytest
from helpers import EXAMPLES, codes, message, value
from hypothesis import given, settings
from hypothesis import strategies as st
from reports import report_text

import vitreus
from vitreus.policy.decision import model

PAYOFFS = pd.read_csv(EXAMPLES / "saginaw-bay/published-payoffs.csv")
CHANCES = {"bykill": {"low": 0.5, "high": 0.5}, "alewife": {"scarce": 0.75, "recover": 0.25}}


def test_fielder_table_3_3():
    result = vitreus.decision(PAYOFFS, probabilities=CHANCES, fishery_value=33e6, study_cost={"bykill": 496_000})
    assert value(result, "expected_payoff", action="1.5") == pytest.approx(47_087, abs=1)
    assert list(result.summary["action"][result.summary["best"]]) == ["1.5"]
    assert value(result, "worst_regret", action="1.5") == 53_722 - 46_431
    assert value(result, "evpi", uncertainty="all") == pytest.approx(2479.875)
    assert value(result, "evpi", uncertainty="bykill") == pytest.approx(310)
    assert value(result, "evii", uncertainty="bykill") == pytest.approx(166.981, abs=0.001)
    assert value(result, "net_worth") == pytest.approx(166.981 / 47_087 * 33e6 * 50 - 496_000, rel=1e-4)
    assert all(figure.png for figure in result.figures.values())


def test_the_best_action_is_said_in_the_words_of_the_options_or_the_headers():
    words = {"action_unit": "times recent effort", "payoff_name": "harvest", "payoff_unit": "fish a year"}
    money = {"fishery_value": 33e6, "study_cost": {"bykill": 496_000}, "currency": "dollars"}
    best, study, *_ = vitreus.decision(PAYOFFS, probabilities=CHANCES, **words, **money).findings
    assert "is 1.5 times recent effort. It brings an expected harvest of 47,100 fish a year." in best.text
    assert "pays for its cost of 496,000 dollars" in study.text
    assert "a net gain of 5,360,000 dollars over 50 years" in study.text

    headers = {"action": "Bag limit (fish)", "payoff": "Yield (kg)"}
    table = {"file": PAYOFFS.rename(columns=headers), "columns": headers}
    result = vitreus.decision(table, probabilities=CHANCES, units="us")
    assert "is bag limit 1.5 fish. It brings an expected yield of 104,000 lb." in result.findings[0].text
    assert "1.5 | 104,000 | 16,100" in report_text(result)
    drawn = {text.get_text() for text in result.figures["tree"].draw().axes[0].texts}
    assert {"Yield\n(lb)", "1.5, best\nexpected: 104,000", "117,000"} <= drawn

    bare = vitreus.decision(PAYOFFS, probabilities=CHANCES)
    assert "the one that the table calls 1.5" in bare.findings[0].text
    assert "own unit, which it does not name" in bare.findings[0].text
    assert "action_unit = " in message(bare, "units_unnamed")


def random_table(seed):
    rng = np.random.default_rng(seed)
    sizes = rng.integers(1, 5, rng.integers(1, 4))
    payoffs = rng.integers(-5, 10, (rng.integers(1, 6), *sizes)) * 1.0
    return rng, payoffs, [rng.dirichlet(np.ones(size)) for size in sizes]


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.integers(0, 10**6), st.floats(0, 1))
def test_imperfect_is_at_most_partial_is_at_most_perfect(seed, accuracy):
    _, payoffs, chances = random_table(seed)
    for which in range(len(chances)):
        imperfect, partial = (model.value_of_study(payoffs, chances, which, each) for each in (accuracy, 1))
        assert 0 <= imperfect <= partial + 1e-12 <= model.value_of_knowing_all(payoffs, chances) + 2e-12


@pytest.mark.parametrize("seed", range(25))
def test_imperfect_information_equals_the_best_of_every_possible_response(seed):
    rng, payoffs, chances = random_table(seed)
    accuracy, which = rng.random(), rng.integers(len(chances))
    verdicts = len(chances[which])

    def worth(response):
        return sum(
            np.prod([own[index] for own, index in zip(chances, state, strict=True)])
            * (1 if verdicts == 1 else accuracy if verdict == state[which] else (1 - accuracy) / (verdicts - 1))
            * payoffs[(response[verdict], *state)]
            for state in np.ndindex(payoffs.shape[1:])
            for verdict in range(verdicts)
        )

    informed = max(map(worth, itertools.product(range(len(payoffs)), repeat=verdicts)))
    blind = max(worth([action] * verdicts) for action in range(len(payoffs)))
    assert model.value_of_study(payoffs, chances, which, accuracy) == pytest.approx(informed - blind, abs=1e-10)


def test_the_best_action_changes_where_it_is_said_to():
    switches = vitreus.decision(PAYOFFS, probabilities=CHANCES).switching.query("state == 'recover'")
    assert list(switches["best_above"]) == ["1", "0.5"]
    for _, row in switches.iterrows():
        for side, step in (("best_below", -1e-6), ("best_above", 1e-6)):
            chances = CHANCES | {"alewife": {"recover": (p := row["switches_at"] + step), "scarce": 1 - p}}
            summary = vitreus.decision(PAYOFFS, probabilities=chances).summary
            assert summary["action"][summary["best"]].item() == row[side]


def test_row_order_spelling_and_a_column_for_each_state_change_nothing(tmp_path):
    one = PAYOFFS.query("bykill == 'low'").drop(columns="bykill")
    chances = {"probabilities": {"alewife": CHANCES["alewife"]}}
    clean = vitreus.decision(one, **chances).estimates
    one.sample(frac=1, random_state=1).assign(alewife=lambda t: t["alewife"].str.upper()).to_csv(
        tmp_path / "p.csv", sep=";", decimal=",", index=False
    )
    pd.testing.assert_frame_equal(vitreus.decision(tmp_path / "p.csv", **chances).estimates, clean)
    wide = one.pivot_table("payoff", "action", "alewife").reset_index()
    pd.testing.assert_frame_equal(vitreus.decision(wide, **chances).estimates, clean)


def test_a_state_that_cannot_happen_is_not_spoken_for_and_changes_no_value():
    table = pd.DataFrame({"action": list("aabb"), "alewife": ["scarce", "recover"] * 2, "payoff": [100, -5, 80, 70]})
    result = vitreus.decision(table, probabilities={"alewife": {"scarce": 1, "recover": 0}}, fishery_value=1e6)
    assert "the best in every state with a probability above 0" in result.findings[1].text
    assert [value(result, "worst_regret", action=name) for name in "ab"] == [0, 20]
    assert list(result.summary["worst_regret"]) == [0, 20]
    assert not result.warnings
    sure = vitreus.decision(table.replace(-5, 75), probabilities={"alewife": {"scarce": 0.5, "recover": 0.5}})
    assert "the best in every state, so" in sure.findings[1].text


def test_among_three_states_the_others_keep_their_ratios_and_only_real_switches_are_listed():
    payoffs, chances = np.array([[10.0, 0, 0], [0, 4, 8], [9, 3, 3], [9.5, -9, -9]]), [np.array([0.2, 0.6, 0.2])]
    at_zero, at_one = model.ends_of_lines(payoffs, chances, 0, 0)
    assert list(at_zero) == pytest.approx([0, 5, 3, -9])
    assert np.array(model.switches(at_zero, at_one)) == pytest.approx(np.array([[2 / 11, 1, 2], [0.75, 2, 0]]))
    assert model.switches(np.array([5.0, 0]), np.array([5.0, 4])) == []
    assert model.switches(np.array([5.0, 5]), np.array([0.0, 9])) == []


def test_money_needs_a_positive_payoff():
    result = vitreus.decision(
        PAYOFFS.assign(payoff=-PAYOFFS["payoff"]), probabilities=CHANCES, fishery_value=1e6, study_cost=10
    )
    assert "no_money_values" in codes(result)
    assert "net_worth" not in set(result.estimates["parameter"])


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        (PAYOFFS, {"probabilities": CHANCES | {"bykill": {"low": 0.5, "high": 0.6}}}, "bykill sum to 1.1, not 1"),
        (PAYOFFS.drop(5), {}, "no payoff for 0.5 with bykill low, alewife recover"),
        (PAYOFFS.assign(payoff=PAYOFFS["payoff"].drop(5)), {}, "there is no value"),
        (PAYOFFS, {"probabilities": {"bykill": CHANCES["bykill"]}}, "the column that tells them apart"),
        (PAYOFFS.replace("recover", "recovr"), {}, "Did you mean 'recover'"),
        (PAYOFFS, {"probabilities": None}, "needs `probabilities`"),
        (PAYOFFS, {"accuracy": 95}, "such as 0.95"),
        (PAYOFFS, {"accuracy": 0.05}, "worse than a guess"),
        (PAYOFFS, {"study_cost": 10}, "fishery_value"),
        (PAYOFFS, {"accuracy": {"bykil": 0.9}}, "Did you mean 'bykill'"),
    ],
)
def test_bad_input(table, options, words):
    with pytest.raises(vitreus.InputError, match=words):
        vitreus.decision(table, **{"probabilities": CHANCES} | options)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("Max,100,50", "sums up the others"),
        ("Probability,0.8,0.2", "holds probabilities"),
        ("C,,", "there is no value"),
        ("C,-999,5", None),
    ],
)
def test_rows_that_are_no_actions(tmp_path, line, words):
    (path := tmp_path / "payoffs.csv").write_text(f"action,wet,dry\nA,100,10\nB,40,50\n{line}\n")
    chances = {"probabilities": {"spring": {"wet": 0.5, "dry": 0.5}}}
    if words is None:
        assert {"value_suspect", "no_money_values"} <= codes(vitreus.decision(path, **chances, fishery_value=1e6))
        return
    with pytest.raises(vitreus.InputError, match=words):
        vitreus.decision(path, **chances)


def test_a_tables_own_probabilities_and_columns_are_not_passed_over():
    own = vitreus.decision(PAYOFFS, probabilities=CHANCES).payoffs
    assert not vitreus.decision(own, probabilities=CHANCES).warnings
    assert "probabilities_differ" in codes(
        vitreus.decision(own.assign(probability=0.25 + 0.1 * (own["bykill"] == "low")), probabilities=CHANCES)
    )
    with pytest.raises(vitreus.InputError, match="name the column"):
        vitreus.decision(own, probabilities=CHANCES, measure="ssb")
    wide = pd.DataFrame({"action": ["A", "B"], "wet": [1, 2], "dry": [3, 1], "Expected": [2, 1.5]})
    with pytest.raises(vitreus.InputError, match="'Expected' is not among wet and dry"):
        vitreus.decision(wide, probabilities={"spring": {"wet": 0.5, "dry": 0.5}})
