"""A decision's estimates and tables."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core.results.estimates import Row, single, spread, tidy
from vitreus.core.streams import stream
from vitreus.policy.decision import model
from vitreus.policy.decision.model import Payoffs, Studies

_RESAMPLES = 500
_MOST_STATES = 12


def estimates_of(payoffs: Payoffs, studies: Studies, seed: int) -> pd.DataFrame:
    """A simulation's have intervals, from resampling its replicates."""
    found = _values(payoffs.values, payoffs, studies)
    errors: list[dict[str, Any]] = [{}] * len(found)
    if (replicates := payoffs.replicates) is not None:
        rng, count = stream(seed, "resampling"), len(replicates)
        again = [
            np.tensordot(np.bincount(rng.integers(count, size=count), minlength=count) / count, replicates, 1)
            for _ in range(_RESAMPLES)
        ]
        errors = [spread(values) for _, values in _values(np.array(again), payoffs, studies)]
    return tidy(
        (single("", {"estimate": value} | error) | keys for (keys, value), error in zip(found, errors, strict=True)),
        ["action", "uncertainty"],
    )


def tables_of(estimates: pd.DataFrame, payoffs: Payoffs, studies: Studies) -> dict[str, pd.DataFrame]:
    means = model.expected(payoffs.values, payoffs.chances)
    tables = {"summary": _summary(payoffs, means), "payoffs": _cells(payoffs), "switching": _switching(payoffs)}
    if payoffs.probabilities:
        tables["studies"] = _studies(estimates, studies, float(means.max()) * bool(payoffs.possible.min() >= 0))
    return tables


def _values(values: Floats, payoffs: Payoffs, studies: Studies) -> list[tuple[Row, Any]]:
    """Each estimate's keys and value. Leading axes of `values` carry through."""
    chances = payoffs.chances
    means, regret = model.expected(values, chances), model.regret(values, chances)
    by_action = {
        "expected_payoff": means,
        "worst_regret": regret.reshape(*means.shape, -1)[..., payoffs.state_chances > 0].max(axis=-1),
    }
    found: list[tuple[Row, Any]] = [
        ({"parameter": name, "action": action}, own[..., index])
        for name, own in by_action.items()
        for index, action in enumerate(payoffs.actions)
    ]
    names = list(payoffs.probabilities)
    perfect = {name: model.value_of_study(values, chances, index) for index, name in enumerate(names)}
    imperfect = {
        name: model.value_of_study(values, chances, names.index(name), own) for name, own in studies.accuracy.items()
    }
    by_uncertainty = {"evpi": {"all": model.value_of_knowing_all(values, chances)} | perfect, "evii": imperfect}
    if studies.fishery_value:
        price = model.price_of_payoff(studies.years, studies.fishery_value, means.max(axis=-1))
        by_uncertainty["net_worth"] = {name: price * imperfect[name] - cost for name, cost in studies.cost.items()}
    return found + [
        ({"parameter": parameter, "uncertainty": name}, value)
        for parameter, own in by_uncertainty.items()
        for name, value in own.items()
    ]


def _summary(payoffs: Payoffs, means: Floats) -> pd.DataFrame:
    flat, chances, possible = payoffs.values.reshape(len(means), -1), payoffs.state_chances, payoffs.possible
    headings = [
        f"{', '.join(map(' '.join, zip(payoffs.probabilities, state, strict=True)))} ({chance:.3g})"
        for state, chance in zip(payoffs.states, chances, strict=True)
    ]
    by_state = dict(zip(headings, flat.T, strict=True)) if 1 < len(headings) <= _MOST_STATES else {}
    return pd.DataFrame(
        {"action": payoffs.actions, **by_state}
        | {"expected_payoff": means, "worst_regret": (possible.max(axis=0) - possible).max(axis=1)}
        | {"best": np.isclose(means, means.max(), rtol=1e-12, atol=0)}
    )


def _cells(payoffs: Payoffs) -> pd.DataFrame:
    keys = pd.MultiIndex.from_product(
        [payoffs.actions, *map(list, payoffs.probabilities.values())], names=["action", *payoffs.probabilities]
    )
    return keys.to_frame(index=False).assign(
        probability=np.tile(payoffs.state_chances, len(payoffs.actions)),
        payoff=payoffs.values.ravel(),
        regret=model.regret(payoffs.values, payoffs.chances).ravel(),
    )


def _switching(payoffs: Payoffs) -> pd.DataFrame:
    records = [
        (name, state, chance, at, payoffs.actions[below], payoffs.actions[above])
        for which, (name, states) in enumerate(payoffs.probabilities.items())
        for index, (state, chance) in enumerate(states.items())
        if len(states) > 1
        for at, below, above in model.switches(*model.ends_of_lines(payoffs.values, payoffs.chances, which, index))
    ]
    types = {
        "uncertainty": "str",
        "state": "str",
        "probability": "float",
        "switches_at": "float",
        "best_below": "str",
        "best_above": "str",
    }
    return pd.DataFrame(records, columns=list(types)).astype(types)


def _studies(estimates: pd.DataFrame, studies: Studies, best: float) -> pd.DataFrame:
    rows = estimates[estimates["parameter"].isin(["evpi", "evii"])].reset_index(drop=True)
    accuracy = rows["uncertainty"].map(studies.accuracy).where(rows["parameter"] == "evii", 1).astype(float)
    table = pd.DataFrame({"uncertainty": rows["uncertainty"], "accuracy": accuracy, "gain": rows["estimate"]})
    table["share"] = table["gain"] / best if best > 0 else np.nan
    if studies.fishery_value:
        table["yearly_worth"] = table["share"] * studies.fishery_value
        table["cost"] = table["uncertainty"].map(studies.cost).astype(float)
        table["net_worth"] = table["yearly_worth"] * studies.years - table["cost"]
        ends = estimates[estimates["parameter"] == "net_worth"].set_index("uncertainty")
        for end in ("lower", "upper"):
            table[f"net_worth_{end}"] = (
                table["uncertainty"]
                .map(ends[end])
                .astype(float)
                .where(table["accuracy"] == table["uncertainty"].map(studies.accuracy))
            )
    return table.drop_duplicates(["uncertainty", "accuracy"], ignore_index=True)
