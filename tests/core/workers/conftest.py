import shutil

import numpy as np
import pandas as pd
import pytest
from helpers import write_lakes

import vitreus

STUDY = """
[growth]
fish = "fish.csv"
by = "lake"
replicates = 100

[quota]
sites = "sites.csv"
movement = "moves.csv"
replicates = 4000

[harvest]
sites = "sites.csv"
movement = "moves.csv"
process_sd = 0.4
years = 10
replicates = 2500

[natural_mortality]
growth = { from = "growth" }
"""


@pytest.fixture(scope="session")
def run_alone(tmp_path_factory):
    """Whole sections, groups and replicates, with their results in `alone`. One simulated lake is too thin."""
    lakes = write_lakes(tmp_path_factory.mktemp("study"))
    rng = np.random.default_rng(1)
    age = rng.integers(1, 12, 2400)
    length = 650 * (1 - np.exp(-0.25 * (age + 0.3))) + rng.normal(0, 20, len(age))
    lake = ["Thin", *(f"Lake {number % 40}" for number in range(len(age) - 1))]
    pd.DataFrame({"lake": lake, "age": age, "length": length.round()}).to_csv(lakes / "fish.csv", index=False)
    (lakes / "study.toml").write_text(STUDY)
    with vitreus.workers(jobs=1):
        vitreus.run(lakes / "study.toml", lakes / "alone")
    return lakes


@pytest.fixture
def study(run_alone, tmp_path, monkeypatch):
    """A copy of that, in a folder that no worker is in."""
    monkeypatch.chdir(shutil.copytree(run_alone, tmp_path, dirs_exist_ok=True))
    return tmp_path


@pytest.fixture
def assert_same():
    def check(one, other):
        assert one.all_tables().keys() == other.all_tables().keys()
        for name, table in one.all_tables().items():
            pd.testing.assert_frame_equal(table, other[name], check_exact=True)
        assert one.draws is other.draws is None or one.draws.identical(other.draws)

    return check
