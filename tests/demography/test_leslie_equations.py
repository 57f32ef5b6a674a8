"""The life table's statistics, against projecting the population."""

import numpy as np

from vitreus.biology.life_table import schedule_of
from vitreus.demography.leslie.model import life_table_statistics
from vitreus.demography.traits import DEFAULTS

LIFE = DEFAULTS | {"linf": 700, "k": 0.15, "t0": -0.5, "weight_a": 3e-6, "weight_b": 3.2, "survival": 0.75}


def test_the_peak_spawning_age_lays_most_eggs_in_the_stable_population():
    daughters, age0, peaks = schedule_of(LIFE).daughters, np.array([1e-6, 2e-5, 5e-4]), []
    for survival in age0:
        females = np.ones_like(daughters)
        for _ in range(400):
            females = np.r_[survival * females @ daughters, 0.75 * females[:-1]]
        peaks.append(1 + (females * daughters).argmax())
    assert len(set(peaks)) == 3
    assert list(life_table_statistics(LIFE | {"age0_survival": age0})["peak_spawning_age"]) == peaks
