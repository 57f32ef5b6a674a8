"""Derived quantities: the series that follow from the state of the stock. Leading axes broadcast."""

from __future__ import annotations

import numpy as np

from vitreus.assessment.catch_at_age.model.data import State
from vitreus.assessment.catch_at_age.model.design import Design
from vitreus.biology.arrays import Floats
from vitreus.biology.cohorts import spawners


def ssb_at_age(state: State, design: Design) -> Floats:
    biology, fishing = design.biology, state.fishing.sum(axis=-3)
    spawning = spawners(state.numbers, fishing, state.natural, biology.fishing_before, biology.natural_before)
    ssb: Floats = spawning * biology.fecundity
    return ssb


def by_year(state: State, design: Design) -> dict[str, Floats]:
    """The stock's series as (..., year), and the fleets' as (..., gear, year).

    SSB = Σ female share × maturity × weight × N: Fielder (2014), chapter 2, "Spawning stock biomass", and equation
    T2.11 in table 3.2. Here N is that left at spawning. Over the reported ages, annual mortality is
    Σ N (1 − exp(−Z)) / Σ N, exploitation is Σ C / Σ N, and F is the plain mean.
    """
    biology, numbers, fishing = design.biology, state.numbers, state.fishing.sum(axis=-3)
    reported, mean = numbers * biology.reported, biology.reported / biology.reported.sum()
    return {
        "abundance": numbers.sum(axis=-1),
        "recruitment": numbers[..., 0],
        "biomass": (numbers * biology.weight).sum(axis=-1),
        "ssb": ssb_at_age(state, design).sum(axis=-1),
        "annual_mortality": -(reported * np.expm1(-state.total)).sum(axis=-1) / reported.sum(axis=-1),
        "total_fishing_mortality": fishing @ mean,
        "fishing_mortality": state.fishing @ mean,
        "exploitation": state.own_catch @ biology.reported / reported.sum(axis=-1)[..., None, :],
    }
