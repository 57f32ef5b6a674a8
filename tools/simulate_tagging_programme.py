"""Write the tables of the example `tagging-programme`, by following each tagged fish. Its ABOUT.md gives the truth."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
from tagging_programme import EXAMPLE, as_counts, example_tables

FOLDER = Path(__file__).resolve().parent.parent / "src/vitreus/examples/tagging-programme"
SPAWNERS, SURVEY_CV = np.array([24_000, 9_000, 5_000]), 0.12


def main() -> None:
    rng = np.random.default_rng(1)
    tables = example_tables(rng)
    tables["recoveries"] = tables["recoveries"].drop(columns="fishery")
    releases, recoveries = as_counts(tables)
    estimates = (SPAWNERS * rng.lognormal(0, SURVEY_CV, len(SPAWNERS))).round(-1).astype(int)
    sites = {"site": EXAMPLE.sites, "year": EXAMPLE.years[-1] + 1, "abundance": estimates, "abundance_cv": SURVEY_CV}
    written = {"releases": releases, "recoveries": recoveries, "sites": pd.DataFrame(sites)}
    for name, table in (written | {name: tables[name] for name in ("homing", "telemetry", "double_tags")}).items():
        table.to_csv(FOLDER / f"simulated-{name.replace('_', '-')}.csv", index=False, lineterminator="\n")


if __name__ == "__main__":
    main()
