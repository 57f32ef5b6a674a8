"""The attack rate on prey, fitted to what stomachs held."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from vitreus.biology.arrays import Floats
from vitreus.biology.predation import holling
from vitreus.core.errors import InputError


class Attack(NamedTuple):
    rate: float
    log_se: float
    df: int


def fit_attack(prey: Floats, eaten: Floats, handling: float) -> Attack:
    """The a of eaten = a A / (1 + a h A): Fielder (2014), equation T2.8.

    The fit is the project's own: by quasi-likelihood, with a variance in step with the mean, which holds however many
    stomachs are empty.
    """

    def scores(log_rate: float) -> Floats:
        mean = holling(prey, np.exp(log_rate), handling)
        terms: Floats = (eaten - mean) * (1 - handling * mean)
        return terms

    highest = np.log(100 / max(handling * prey.min(), 1e-12))
    if scores(highest).sum() >= 0:
        raise InputError(
            f"The stomachs do not fix an attack rate: a handling time of {handling:g} allows at most one prey in that "
            f"many days, and they held up to {eaten.max():g} a day. Lower prey.handling, or give prey.attack_rate."
        )
    log_rate = float(brentq(lambda own: scores(own).sum(), -60, highest))
    slope = (scores(log_rate + 1e-5) - scores(log_rate - 1e-5)).sum() / 2e-5
    log_se = np.sqrt((scores(log_rate) ** 2).sum() * len(prey) / (len(prey) - 1)) / abs(slope)
    return Attack(float(np.exp(log_rate)), float(log_se), len(prey) - 1)
