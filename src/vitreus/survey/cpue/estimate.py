"""The catch rates of one group of sets."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import gammaincinv

from vitreus.biology.arrays import Floats
from vitreus.core.errors import AnalysisError
from vitreus.core.groups import Chart, Form, Piece
from vitreus.core.notes import Notes
from vitreus.core.results.display import number
from vitreus.core.results.estimates import rows, times_divide
from vitreus.core.wording import counted, listed, percent, with_interval
from vitreus.survey.cpue.figures import catch_rates

_FEW_SETS = 5


def form(unit: str) -> Form:
    return Form(
        ["species"],
        ("cpue", f"Fish per {unit}"),
        {"cpue": Chart("The commonest species' catch rates, with 95% intervals.", f"Fish per {unit}", "")},
        (
            "CPUE is the mean over sets of catch divided by effort, with zero for a species that a set did not catch. "
            "With strata, their means are weighted. Catches are skewed, so the t interval is set on the log scale; "
            "for a species never caught, the upper limit is that of a Poisson count.",
        ),
        {"cpue": f"Mean catch, in fish per {unit}."},
    )


def estimate(
    species: Sequence[str], counts: Floats, sets: pd.DataFrame, weights: pd.Series | None, notes: Notes
) -> Piece:
    """`counts` is (set, species), and `weights` is by stratum."""
    effort = sets["effort"].fillna(1).to_numpy()
    rates = counts / effort[:, None]
    strata = [(1.0, rates)] if weights is None else _strata(rates, sets["stratum"], weights, notes)
    if len(sets) < _FEW_SETS:
        notes.warn("few_sets", f"{counted(len(sets), 'set')} cannot show how much catches vary. Fish more sets.")

    # A stratum with one set borrows the variance among all sets.
    overall = rates.var(axis=0, ddof=1) if len(rates) > 1 else np.full(len(species), np.nan)
    mean = np.sum([share * own.mean(axis=0) for share, own in strata], axis=0)
    parts = np.array(
        [share**2 * (own.var(axis=0, ddof=1) if len(own) > 1 else overall) / len(own) for share, own in strata]
    )
    freedom = np.array([max(len(own) - 1, 1) for _, own in strata])
    with np.errstate(invalid="ignore", divide="ignore"):
        df = np.nan_to_num(parts.sum(axis=0) ** 2 / (parts**2 / freedom[:, None]).sum(axis=0), nan=1)
        values = times_divide(mean, np.sqrt(parts.sum(axis=0)), df)
    values["lower"] = np.where(mean > 0, values["lower"], 0)
    values["upper"] = np.where(mean > 0, values["upper"], gammaincinv(1, 0.975) / effort.sum())

    records = rows("cpue", {"species": species}, **values)
    common = sorted(records, key=lambda row: -row["estimate"])
    caught = listed(f"{row['species']} {with_interval(row, number)}" for row in common[:3] if row["estimate"] > 0)
    text = f"the highest catch rates are {caught}" if caught else "nothing was caught"
    return Piece(records, f"In {counted(len(sets), 'set')}, {text}.", {"cpue": partial(catch_rates, common)})


def _strata(rates: Floats, names: pd.Series, weights: pd.Series, notes: Notes) -> list[tuple[float, Floats]]:
    """Each fished stratum's share of the weight, and its sets' rates."""
    if lacking := sorted(set(names) - set(weights.index)):
        raise AnalysisError(f"The stratum {listed(lacking)} has sets but no weight. Add it to `strata`.")
    fished = weights[weights.index.isin(names) & (weights > 0)]
    if fished.empty:
        raise AnalysisError("Every stratum that has sets has a weight of 0. Correct `strata`.")
    if len(missed := weights[weights > 0].index.difference(fished.index)):
        notes.warn(
            "stratum_not_sampled",
            f"No set was in {listed(missed)}, which has {percent(1 - fished.sum() / weights.sum())} of the weight. "
            "The estimates are for the other strata only.",
        )
    if lone := [name for name in fished.index if (names == name).sum() == 1]:
        notes.warn(
            "few_sets", f"There is one set in {listed(lone)}, so the intervals are rough. Fish two in each stratum."
        )
    return [(weight / fished.sum(), rates[(names == name).to_numpy()]) for name, weight in fished.items()]
