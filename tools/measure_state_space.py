"""Print how well state-space assessments recover simulated stocks: the table in docs/validation.md.

python tools/measure_state_space.py [stocks of each kind]
"""

import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
import drifting_stocks

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for by_effort in (False, True):
        count = int(sys.argv[1]) if sys.argv[1:] else 50
        found = pd.concat(drifting_stocks.recovery(seed, by_effort=by_effort) for seed in range(count))
        found["error"], found["covered"] = np.log(found["estimate"] / found["true"]), drifting_stocks.covered(found)
        last = found[(found["parameter"] == "ssb") & (found["year"] == 2020)].assign(parameter="last ssb")
        summary = pd.concat([found, last]).groupby("parameter")
        print("With effort and multinomial ages" if by_effort else "With random fishing and lognormal ages")
        print(summary.agg(bias=("error", "median"), covered=("covered", "mean"), intervals=("se", "count")).round(3))
        print(last["warnings"].explode().value_counts(), flush=True)
