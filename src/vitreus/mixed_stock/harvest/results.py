"""Running every scenario, and summing up its last year."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from vitreus.biology.arrays import Array, Floats
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, key_column, pick, proportion, rows, tidy
from vitreus.core.results.result import Result
from vitreus.core.streams import BLOCK, blocks
from vitreus.core.workers import each
from vitreus.mixed_stock.harvest import figures
from vitreus.mixed_stock.harvest.checks import check_outcomes
from vitreus.mixed_stock.harvest.findings.conclusions import findings
from vitreus.mixed_stock.harvest.findings.method import method
from vitreus.mixed_stock.harvest.findings.outcome import Outcome, Settings
from vitreus.mixed_stock.harvest.findings.presentation import captions, presentation
from vitreus.mixed_stock.harvest.model import Scenario, Stock, Year, project
from vitreus.mixed_stock.lakes import shuffled_draws
from vitreus.mixed_stock.quota.model.equations import TOLERANCE

_MEASURES = ("population_exploitation", "area_exploitation", "abundance")


@dataclass(frozen=True)
class _Run:
    last: Floats  # (measure, scenario, replicate, site)
    paths: Floats  # (scenario, year, quantile, site), from the first block
    impossible: float


def simulate(
    stock: Stock,
    sites: list[str],
    scenarios: Sequence[Scenario],
    keys: Sequence[Mapping[str, Any]],
    settings: Settings,
    far: Sequence[str],
    notes: Notes,
) -> Result:
    """`keys` holds each scenario's values for the key columns, and `far` names curves that do not suit the lakes."""
    run = _run(stock, scenarios, settings)
    records = [
        dict(key) | row
        for index, key in enumerate(keys)
        for row in _summarise(run.last[:, index], sites, settings.limit)
    ]
    estimates = tidy(records, [*keys[0], "site"])
    outcome = Outcome(estimates, _paths(run.paths, keys, sites), sites, [dict(key) for key in keys], settings)
    check_outcomes(run.last[2], run.impossible, keys, sites, far, notes)
    labels = {name: ("scenario", [key[name] for key in keys]) for name in keys[0]}
    draws = xr.Dataset(
        {name: (("scenario", "replicate", "site"), values) for name, values in zip(_MEASURES, run.last, strict=True)},
        labels | {"site": sites},
    )
    return Result(
        estimates,
        {"summary": _summary(outcome), "trajectories": outcome.paths},
        figures.of_harvest(outcome),
        draws,
        findings(outcome, stock),
        method(outcome, stock, scenarios),
        captions(outcome),
        presentation=presentation(outcome),
    )


def _run(stock: Stock, scenarios: Sequence[Scenario], settings: Settings) -> _Run:
    order = np.resize(shuffled_draws(len(stock.movement), settings.seed), settings.replicates)
    tasks = [(block, order[block * BLOCK :][:size]) for block, size in blocks(settings.replicates)]
    last = np.empty((len(_MEASURES), len(scenarios), settings.replicates, len(stock.abundance)))
    impossible = np.zeros(len(scenarios))
    for block, found in enumerate(each("Simulating harvest", partial(_block, stock, scenarios, settings), tasks)):
        last[:, :, block * BLOCK : (block + 1) * BLOCK] = found[0]
        impossible += found[1]
        if not block:
            paths = found[2]
    return _Run(last, paths, float(impossible.max() / last[0, 0].size))


def _block(
    stock: Stock, scenarios: Sequence[Scenario], settings: Settings, task: tuple[int, Array]
) -> tuple[Array, ...]:
    """The last year's measures, its counts of catches that exceed the deaths, and the first block's paths."""
    block, draws = task
    paths = np.empty((len(scenarios), 0 if block else settings.years, 3, len(stock.abundance)))
    ranks = np.round(np.array([0.5, 0.025, 0.975]) * (len(draws) - 1)).astype(int)
    for year, outcomes in enumerate(project(stock, scenarios, draws, settings.years, settings.seed, block)):
        if not block:
            # Single precision sorts twice as fast, and is ample for a quantile of some thousand replicates.
            springs = np.array([outcome.spring for outcome in outcomes], np.float32)
            springs.sort()
            paths[:, year] = springs[..., ranks].transpose(0, 2, 1)
    last = np.transpose([_measures(outcome) for outcome in outcomes], (1, 0, 3, 2))
    return last, [outcome.summer.catch_exceeds_deaths.sum() for outcome in outcomes], paths


def _measures(year: Year) -> list[Floats]:
    # A rate for a population that has died out means nothing.
    spawners = np.where(year.spring > 1e-100, year.spring, np.nan)
    return [year.population_catch / spawners, year.area_catch / spawners, year.spring]


def _summarise(last: Floats, sites: list[str], limit: float) -> list[Row]:
    """One scenario's rows, from (measure, replicate, site). Replicates whose rate is blank are passed over."""
    ordered = np.sort(last.transpose(0, 2, 1))
    known = ~np.isnan(ordered)
    count = np.where(known[..., 1], known.sum(axis=-1), np.nan)
    mean = ordered.sum(axis=-1, where=known) / count
    error = np.sqrt(((ordered - mean[..., None]) ** 2).sum(axis=-1, where=known) / (count - 1) / count)
    # The quantiles are read off the sorted values, since `nanquantile` loops over the series in Python.
    place = (np.nan_to_num(count, nan=1) - 1)[..., None] * [0.025, 0.975]
    below, above = (np.take_along_axis(ordered, near(place).astype(int), -1) for near in (np.floor, np.ceil))
    ends = np.where(known[..., 1:2], below + (above - below) * (place % 1), np.nan)
    records = []
    for index, name in enumerate(_MEASURES):
        lower, upper = ends[index].T
        records += rows(name, {"site": sites}, estimate=mean[index], se=error[index], lower=lower, upper=upper)
        if name != "abundance":
            risk = proportion((ordered[index] > limit + TOLERANCE).sum(axis=-1), count[index])
            records += rows(name.replace("exploitation", "risk"), {"site": sites}, **risk)
    return records


def _paths(paths: Floats, keys: Sequence[Mapping[str, Any]], sites: list[str]) -> pd.DataFrame:
    scenario, site, year = np.indices((len(keys), len(sites), paths.shape[1])).reshape(3, -1)
    table = {name: key_column([key[name] for key in keys])[scenario] for name in keys[0]}
    median, lower, upper = paths[scenario, year, :, site].T
    values = {
        "site": np.array(sites)[site],
        "year": year + 1,
        "median": median,
        "lower": lower,
        "upper": upper,
    }
    return pd.DataFrame(table | values)


def _summary(outcome: Outcome) -> pd.DataFrame:
    """The main scenario at each rate of spearing."""
    keys = {name: value for name, value in outcome.main.items() if name != "spearing"}
    names = ["population_exploitation", "population_risk", "area_exploitation", "abundance"]
    columns = {name: pick(outcome.estimates, name, **keys).reset_index(drop=True) for name in names}
    table = columns["abundance"][["spearing", "site"]].assign(**{n: c["estimate"] for n, c in columns.items()})
    return table.assign(abundance=table["abundance"].round())
