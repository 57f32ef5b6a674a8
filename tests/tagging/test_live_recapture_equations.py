"""The mathematics of `live_recapture`, against brute force and closed forms."""

import itertools

import numpy as np
import pytest
from live_fish import followed
from scipy.special import gammaln
from scipy.stats import chi2, chi2_contingency, fisher_exact

from vitreus.tagging.live_recapture.model import fitting
from vitreus.tagging.live_recapture.model.averaging import averaged
from vitreus.tagging.live_recapture.model.fit_tests import fit_tests
from vitreus.tagging.live_recapture.model.homing import independent_recaptures
from vitreus.tagging.live_recapture.model.likelihood import Model
from vitreus.tagging.live_recapture.model.m_array import MArray

INTERVALS = np.array([1, 2, 0.5, 1])
SEEN, LOST, _, _ = followed(np.random.default_rng(3), size=150, intervals=INTERVALS, loss=0.1)
DATA = MArray.of(SEEN, np.ones(len(SEEN)), LOST)


def chance_of(history, lost, survival, p, entry=None):
    """Summed over every occasion at which the fish could have entered, and at which it could last have been alive."""
    count, caught = len(history), np.flatnonzero(history)
    total = 0.0
    for start, end in itertools.combinations_with_replacement(range(count), 2):
        if len(caught) and (start > caught[0] or end < caught[-1] or (lost and end > caught[-1])):
            continue
        if entry is None and start != caught[0]:
            continue
        chance = np.prod(survival[start:end]) * (1 if lost or end == count - 1 else 1 - survival[end])
        tried = range(start + (entry is None), end + 1)
        chance *= np.prod([p[at] if history[at] else 1 - p[at] for at in tried])
        total += chance * (1 if entry is None else entry[start])
    return total


def somewhere(model):
    x = model.parameters(0.6, 0.4, 0.3, 0.5)
    return x * np.random.default_rng(1).uniform(0.8, 1.2, len(x))


@pytest.mark.parametrize("popan", [False, True])
def test_the_likelihood_sums_every_life_that_a_fish_could_have_led(popan):
    model = Model(DATA, INTERVALS, True, True, popan, holds_ends=False)
    rates = model.rates(x := somewhere(model))
    given = (rates.survival**INTERVALS, rates.capture, rates.entry)
    expected = sum(np.log(chance_of(*fish, *given)) for fish in zip(SEEN, LOST, strict=True))
    if popan:
        expected += gammaln(len(SEEN) + rates.unseen + 1) - gammaln(rates.unseen + 1)
        expected += rates.unseen * np.log(chance_of(np.zeros(5), False, *given))
    assert model.log_likelihood(x) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("form", [(True, True), (False, True, True), (True, False, True, INTERVALS)])
def test_the_gradient_is_the_likelihoods(form):
    model = Model(DATA, INTERVALS, *form)
    x = somewhere(model)
    steps = [model.log_likelihood(x + step) - model.log_likelihood(x - step) for step in 1e-6 * np.eye(len(x))]
    assert model.gradient(x) == pytest.approx(np.array(steps) / 2e-6, abs=1e-4)


@pytest.mark.parametrize("form", [(True, True), (True, True, True), (False, True, True)])
def test_holding_an_end_that_cannot_be_estimated_loses_nothing(form):
    held, free = (Model(DATA, INTERVALS, *form, holds_ends=holds) for holds in (True, False))
    assert len(somewhere(held)) < len(somewhere(free))
    best = free.log_likelihood(fitting.maximise(free).x)
    assert held.log_likelihood(fitting.maximise(held).x) == pytest.approx(best, abs=1e-5)


def test_the_general_model_has_jollys_estimates_and_errors():
    seen, lost, _, _ = followed(np.random.default_rng(1), size=4000, loss=0.1)
    data = MArray.of(seen, np.ones(len(seen)), lost)
    released, m, z = data.released[:-1], data.recaptured[:-1], data.missed[:-1]
    r = released - data.never_again[:-1]
    marked = m + released * z / r
    after, error = marked - m + released, 1 / r - 1 / released
    survival = marked[1:] / after[:-1]
    variance = survival**2 * (
        ((marked - m) * after)[1:] / marked[1:] ** 2 * error[1:] + ((marked - m) / after * error)[:-1]
    )
    variance += survival * (1 - survival) / after[:-1]

    known = np.arange(5) < 4
    cjs = fitting.fit(Model(data, np.ones(5), True, True), 1, known).values
    assert cjs["survival"]["estimate"][:4] == pytest.approx(survival, abs=1e-6)
    assert cjs["survival"]["se"][:4] == pytest.approx(np.sqrt(variance), rel=1e-4)
    assert cjs["capture_probability"]["estimate"][1:5] == pytest.approx(m[1:] / marked[1:], abs=1e-6)
    numbers = fitting.fit(Model(data, np.ones(5), True, True, True), 1, known).values["abundance"]["estimate"]
    assert numbers[1:5] == pytest.approx(data.caught[1:5] * marked[1:] / m[1:], rel=2e-3)


@pytest.mark.parametrize(
    ("form", "parameters", "blank"),
    [
        ((False, False), 2, {}),
        ((True, False), 5, {}),
        ((True, True), 7, {"survival": [3], "capture_probability": [4]}),
        (
            (True, True, True),
            12,
            {"survival": [3], "capture_probability": [0, 4], "abundance": [0, 4], "superpopulation": [0]},
        ),
        ((False, True, True), 10, {"capture_probability": [0], "abundance": [0], "superpopulation": [0]}),
    ],
)
def test_what_the_design_cannot_separate_is_counted_once(form, parameters, blank):
    rank, confounded = fitting.design_limits(Model(DATA, INTERVALS, *form))
    assert rank == parameters
    assert {name: np.flatnonzero(own).tolist() for name, own in confounded.items() if own.any()} == blank


def test_the_fit_tests_are_those_of_tables_counted_fish_by_fish():
    expected = {"3.SR": 0.0, "2.CT": 0.0}
    for at in range(1, 4):
        before, after = SEEN[:, :at].any(axis=1), SEEN[:, at + 1 :].any(axis=1)
        let_go = SEEN[:, at] & (after | ~LOST)
        sides = {
            "3.SR": (let_go & ~before, let_go & before, after),
            "2.CT": (after & SEEN[:, at], after & before & ~SEEN[:, at], SEEN[:, at + 1]),
        }
        for name, (*kinds, outcome) in sides.items():
            table = np.array([[(kind & outcome).sum(), (kind & ~outcome).sum()] for kind in kinds])
            if table.any(axis=0).all():
                plain = chi2_contingency(table, correction=False)
                sparse = plain.expected_freq.min() < 2
                expected[name] += chi2.isf(fisher_exact(table).pvalue, 1) if sparse else plain.statistic
    tests = fit_tests(DATA)
    assert {name: tests[name].chi_square for name in expected} == pytest.approx(expected)
    assert (tests["3.SR"].df, tests["2.CT"].df) == (3, 2)


def test_an_average_counts_how_the_models_differ_and_is_blank_where_the_best_has_none():
    def fit(*estimates):
        return {"estimate": np.array(estimates), "se": np.full(3, 0.03), "lower": np.zeros(3), "upper": np.ones(3)}

    found = averaged("survival", [fit(0.5, 0.5, np.nan), fit(0.7, np.nan, 0.7)], np.array([0.8, 0.2]), None)
    assert found["estimate"] == pytest.approx([0.54, 0.5, np.nan], nan_ok=True)
    assert found["se"][:2] == pytest.approx([np.sqrt(0.03**2 + 0.8 * 0.04**2 + 0.2 * 0.16**2), 0.03])


def test_a_fish_that_always_does_the_same_counts_once():
    home = np.array([1.0] * 8 + [0.0] * 2)
    assert independent_recaptures(home, np.ones(10)) == pytest.approx(10)
    assert independent_recaptures(3 * home, np.full(10, 3.0)) == pytest.approx(10)
    assert independent_recaptures(np.array([2.0, 2, 1, 1, 1, 1, 0, 0]), np.full(8, 2.0)) == pytest.approx(16)
