"""Measure the coverage and the warnings that docs/live-recapture.md states. The argument is how many lakes (100)."""

import re
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import vitreus
from vitreus.core.results.estimates import pick

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
from live_fish import covered, many_lakes, netted

BOTH, CONSTANT = ["occasion", "none"], {"survival_by": "none", "capture_by": "none"}
UNEVEN = [1, 2, 0.5, 1, 1]
STUDIES = {
    "default": ({}, {}),
    "sparse": ({"size": 300, "capture": 0.15, "survival": 0.8}, {}),
    "averaged": ({"survival": [0.55, 0.7, 0.6, 0.5, 0.65]}, {"survival_by": BOTH, "capture_by": BOTH}),
    "popan": ({"loss": 0.1}, {"model": "popan"}),
    "popan constant": (
        {"loss": 0.1, "intervals": UNEVEN},
        {"model": "popan", "entry_by": "none", "intervals": UNEVEN, **CONSTANT},
    ),
    "transients": ({"transients": 0.3}, CONSTANT),
    "transients allowed for": ({"transients": 0.3}, {"transients": True, **CONSTANT}),
    "trap response": ({"trap": 1.5}, CONSTANT),
}


def lakes_warned(result: vitreus.Result, code: str, count: int) -> float:
    starts = " ".join(note.message.partition(":")[0] for note in result.warnings if note.code == code)
    return 1 if "every group" in starts else len(set(re.findall(r"Lake \d+", starts))) / count


def open_populations(name: str, count: int) -> None:
    design, options = STUDIES[name]
    table, present, ever = many_lakes(np.random.default_rng(1), count, **design)
    result = vitreus.live_recapture(table, by="lake", **options)
    survival = design.get("survival", 0.6)
    truths = {"survival": np.tile(survival, count) if np.ndim(survival) else survival}
    truths |= {"capture_probability": design.get("capture", 0.4), "abundance": present, "superpopulation": ever}
    print(name)
    for parameter, truth in truths.items():
        if (rows := pick(result.estimates, parameter))["estimate"].notna().any():
            bias = np.nanmedian(rows["estimate"] / np.ravel(truth)) - 1
            print(f"  {parameter}: covers {covered(rows, truth):.1%}, median bias {bias:+.1%}")
    for code in sorted({note.code for note in result.warnings}):
        print(f"  {code}: {lakes_warned(result, code, count):.1%} of lakes")


def carried_tags(count: int) -> None:
    rng = np.random.default_rng(1)
    # A mean and SD claim that the truth is such a draw.
    studies = [netted(rng, survival=survival) for survival in rng.normal(0.6, 0.06, count)]
    table = pd.concat([own.assign(lake=f"Lake {at}") for at, (own, _) in enumerate(studies)])
    table["tag"] = table["lake"].astype(str) + "/" + table["tag"].astype(str)
    truth = np.array([present for _, present in studies])[:, 1:]
    fitted = vitreus.live_recapture(table, by="lake", **CONSTANT)
    ways = {"none": None, "mean and SD": {"mean": 0.6, "sd": 0.06}, "taken as exact": 0.6, "linked": fitted}
    for name, survival in (ways | {"no deaths": 1.0}).items():
        result = vitreus.abundance(table, survival=survival, by=["lake", "year"], method="schnabel")
        rows = result.estimates[result.estimates["year"] > 2017]
        bias, width = np.median(rows["estimate"] / truth.ravel()) - 1, np.median(rows["upper"] / rows["lower"])
        print(
            f"survival {name}: covers {covered(rows, truth):.1%}, median bias {bias:+.1%}, upper/lower {width:.2f}, "
            f"disagrees in {lakes_warned(result, 'survival_disagrees', count):.1%} of lakes"
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore", vitreus.DoubtfulResult)
    lakes = int(sys.argv[1]) if sys.argv[1:] else 100
    for study in STUDIES:
        open_populations(study, lakes)
    carried_tags(lakes)
