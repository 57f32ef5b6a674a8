"""A simulation's estimates, tables and draws."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from vitreus.biology.arrays import Floats
from vitreus.core.errors import AnalysisError
from vitreus.core.results.estimates import Row, pick, plus_minus, single, tidy, times_divide
from vitreus.policy.strategies.model.attack_rate import Attack
from vitreus.policy.strategies.model.data import State
from vitreus.policy.strategies.model.measures import TRACKED
from vitreus.policy.strategies.model.simulation import Future, Runs

_NEEDS = {
    "length": "growth",
    "share_fast_growth": "growth",
    "share_unsustainable": "growth",
    "prey": "prey",
    "share_stocked": "stocking",
}
_SUMMARY = ("sustainable_harvest", "harvest", "harvest_variation", "ssb", "share_low_ssb", "share_fast_growth")


def _stacked(runs: Runs, futures: Sequence[Future], take: Any) -> Floats:
    """As (policy, state, replicate)."""
    policies = range(len(runs.tallies) // len(futures))
    return np.array(
        [[take(runs.tallies[place, index], future) for index, future in enumerate(futures)] for place in policies]
    )


def measures_of(runs: Runs, futures: Sequence[Future]) -> dict[str, Floats]:
    """Each performance measure that the model has the parts for, as (policy, state, replicate)."""
    absent = _absent(futures)
    measures = {
        name: _stacked(runs, futures, lambda own, _, name=name: own.measures[name])
        for name in runs.tallies[0, 0].measures
        if name not in absent
    }
    if not np.isfinite(measures["abundance"]).all():
        raise AnalysisError("The simulated stock grew without limit. Check the recruitment and stocking curves' units.")
    return measures


def _absent(futures: Sequence[Future]) -> set[str]:
    return {name for name, part in _NEEDS.items() if not any(each.state.parts[part] for each in futures)}


def estimates_of(
    measures: Mapping[str, Floats],
    runs: Runs,
    futures: Sequence[Future],
    names: Sequence[str],
    attacks: Sequence[Attack],
) -> pd.DataFrame:
    """`names` are the policies'."""
    states = [each.state for each in futures]
    designs = [each.assessed.saved.design for each in futures]
    fleets = {
        design.gears[gear].casefold(): design.gears[gear] for design in designs for gear in design.fleets
    }.values()
    by_fleet = {
        name: _stacked(runs, futures, lambda own, future, name=name: own.by_fleet @ future.assessed.marks([name]))
        for name in fleets
    }
    series: list[tuple[str, str | None, Floats]] = [(name, None, values) for name, values in measures.items()]
    series += [("fleet_harvest", name, values) for name, values in by_fleet.items()]

    chances = np.array([state.probability for state in states])
    records = []
    for parameter, fleet, values in series:
        for name, own in zip(names, values, strict=True):
            cases = [
                ({}, chances @ own),
                *((state.keys, each) for state, each in zip(states, own, strict=True) if state.keys),
            ]
            records += [_mean(parameter, each) | {"policy": name, "fleet": fleet, **keys} for keys, each in cases]
    records += [_mean("unfished_ssb", own) | dict(state.keys) for state, own in zip(states, runs.unfished, strict=True)]
    records += [
        single("attack_rate", times_divide(each.rate, each.rate * each.log_se, each.df)) | dict(state.keys)
        for state, each in zip(states, attacks, strict=True)
        if each.df
    ]
    return tidy(records, ["policy", *states[0].keys, "fleet"])


def tables_of(
    estimates: pd.DataFrame, measures: Mapping[str, Floats], runs: Runs, futures: Sequence[Future], names: list[str]
) -> dict[str, pd.DataFrame]:
    states = [each.state for each in futures]
    chances, uncertainties = np.array([state.probability for state in states]), list(states[0].keys)
    overall = estimates[estimates[uncertainties].isna().all(axis=1)]
    summary = pd.DataFrame(
        {"policy": names} | {name: pick(overall, name)["estimate"].to_numpy() for name in _SUMMARY if name in measures}
    )
    cells = [{"action": name, **state.keys} for name in names for state in states]
    tables = {
        "summary": summary,
        "payoffs": pd.DataFrame(cells).assign(
            probability=np.tile(chances, len(names)), payoff=measures["sustainable_harvest"].mean(axis=2).ravel()
        ),
        "trajectories": _trajectories(runs, futures, names, _absent(futures)),
    }
    if any(runs.refits.values()):
        tables["refits"] = _refits(runs, futures, names)
    return tables


def draws_of(measures: Mapping[str, Floats], states: Sequence[State], names: Sequence[str]) -> xr.Dataset:
    return xr.Dataset(
        {name: (("policy", "state", "replicate"), values) for name, values in measures.items()},
        {"policy": names, "state": [state.label for state in states]},
    )


def _mean(parameter: str, values: Floats) -> Row:
    found = plus_minus(values.mean(), values.std(ddof=1) / np.sqrt(len(values)))
    ends = np.clip([found["lower"], found["upper"]], 0, 1 if parameter.startswith("share") else np.inf)
    return single(parameter, found | {"lower": ends[0], "upper": ends[1]})


def _trajectories(runs: Runs, futures: Sequence[Future], names: Sequence[str], absent: set[str]) -> pd.DataFrame:
    own = [index for index, name in enumerate(TRACKED) if name not in absent]
    years = futures[0].assessed.traits.first_year + np.arange(len(runs.tallies[0, 0].sums))
    keys = pd.DataFrame({"policy": name, **each.state.keys} for name in names for each in futures)
    tallies = [runs.tallies[key] for key in sorted(runs.tallies)]
    values = np.array([[each.sums / runs.unfished.shape[1], *each.bands] for each in tallies])[..., own]
    table = keys.iloc[np.arange(len(keys)).repeat(len(own) * len(years))].reset_index(drop=True)
    table["measure"] = np.tile(np.array(TRACKED)[own].repeat(len(years)), len(keys))
    table["year"] = np.tile(years, len(keys) * len(own))
    return table.assign(
        **dict(zip(("mean", "p10", "median", "p90"), values.transpose(1, 0, 3, 2).reshape(4, -1), strict=True))
    )


def _refits(runs: Runs, futures: Sequence[Future], names: Sequence[str]) -> pd.DataFrame:
    records = []
    for (place, index), outcomes in sorted(runs.refits.items()):
        table = pd.DataFrame(outcomes, columns=["year", "converged", "ratio"])
        for year, rows in table.groupby("year"):
            errors = 100 * (rows["ratio"] - 1)
            records.append(
                {
                    "policy": names[place],
                    **futures[index].state.keys,
                    "year": futures[index].assessed.traits.first_year + int(str(year)),
                }
                | {"refits": len(rows), "failed": int((~rows["converged"]).sum())}
                | {"bias_percent": errors.median(), "error_percent": errors.abs().median()}
            )
    return pd.DataFrame(records)
