"""Measure the coverage of every link between analyses, with more studies than the tests have time for.

python tools/measure_links.py [words in the names of the trials to run]
"""

import sys
import time
import warnings
from importlib import import_module
from pathlib import Path

from vitreus.core.notes import DoubtfulResult

TRIALS = [
    ("catch_curve_to_demography", 1000),
    ("condition_to_demography", 1000),
    ("growth_to_demography_and_mortality", 600),
    ("one_survey_to_demography", 200),
    ("age_key_to_catch_curve", 400),
    ("abundance_to_quota_and_harvest", 1),
    ("abundance_to_quota_and_harvest", 2),
    ("abundance_to_safe_harvest_and_on", 600, 20),
    ("catch_curve_to_movement_and_on", 30),
    ("catch_at_age_to_recruitment_and_strategies", 60),
    ("stock_recruit_to_strategies", 80, "ricker"),
    ("stock_recruit_to_strategies", 80, "beverton_holt"),
    ("strategies_to_decision", 100),
]


def main(words: list[str]) -> None:
    sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
    trials = import_module("links.trials")
    warnings.simplefilter("ignore", DoubtfulResult)
    for name, *arguments in TRIALS:
        if not words or any(word in name for word in words):
            start, shares = time.process_time(), getattr(trials, name)(*arguments)
            found = "; ".join(f"{what} {share:.1%}" for what, share in shares.items())
            print(name, *arguments, f"({time.process_time() - start:.0f} s): {found}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
