import numpy as np
import pytest
from surveyed_lakes import survey

import vitreus


@pytest.fixture(scope="session")
def tables():
    """Two species, gears and years, with no ages, which take most of the time."""
    fish, sets = survey(np.random.default_rng(1), gears=("Fyke", "Gill net"), nets=6)
    return fish.drop(columns="age"), sets


@pytest.fixture(scope="session")
def clean(tables):
    return vitreus.lake_report(*tables)
