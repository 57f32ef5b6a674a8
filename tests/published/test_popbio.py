"""Against `eigen.analysis` of popbio 2.8 (Stubben and Milligan)."""

import pandas as pd
import pytest
from helpers import value

import vitreus


def test_caswell_2001_example_5_1_killer_whales():
    stages = ["yearling", "juvenile", "mature", "postreproductive"]
    rates = [[0, 0.0043, 0.1132, 0], [0.9775, 0.9111, 0, 0], [0, 0.0736, 0.9534, 0], [0, 0, 0.0452, 0.9804]]
    result = vitreus.leslie(matrix=pd.DataFrame(rates, columns=stages).assign(stage=stages))
    assert value(result, "lambda") == pytest.approx(1.025441, abs=1e-6)
    assert value(result, "damping_ratio") == pytest.approx(1.04594, abs=1e-5)
    assert value(result, "stable_share", stage="juvenile") == pytest.approx(0.3160712, abs=1e-7)
    assert value(result, "reproductive_value", stage="mature") == pytest.approx(1.57132, abs=1e-5)
