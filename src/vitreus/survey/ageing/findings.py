"""The words of `ageing`: its method, captions and finding."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.groups import Chart, Form
from vitreus.core.results.estimates import Row
from vitreus.core.results.presentation import SHARE, Label, Presentation, Topic, View
from vitreus.core.rounding import rounded
from vitreus.core.wording import percent, with_interval
from vitreus.survey.ageing.inputs.readings import Panel

_LEVEL = 0.05
PRECISION = {
    "agreement_percent": Label("Agreement", "%", 0),
    "acv": Label("Average CV", "%", 1),
    "ape": Label("Average percent error", "%", 1),
    "error_cv": Label("Reading error", SHARE),
}
_LABELS = PRECISION | {
    "symmetry": Label("Tests of bias"),
    "bias": Label("Bias at each age"),
    "error_matrix": Label("Chances of each reading"),
    "reader": Label("Reader"),
    "test": Label("Test"),
    "chi_square": Label("χ²", decimals=1),
    "fish": Label("Fish"),
    "difference": Label("Difference", "years", 1),
    "read_age": Label("Read as"),
    "chance": Label("Chance", SHARE),
    "test=mcnemar": Label("McNemar"),
    "test=evans_hoenig": Label("Evans-Hoenig"),
    "test=bowker": Label("Bowker"),
}
CAPTIONS = {
    "agreement_percent": "Agreement is the percent of fish whose readings are all the same.",
    "acv": "The average CV is the spread of a fish's readings, as a percent of their mean; about 5 or less is good.",
    "ape": "The average percent error is like it, but from absolute differences.",
    "error_cv": "Reading error is the SD of one reading, as a percent of the true age.",
    "symmetry": "A small p means that the disagreements lean one way.",
    "bias": "Each reader's mean age less the one that it is compared with, at each of those ages.",
    "error_matrix": "The chance that a fish of each true age is read as each age.",
}
METHOD = (
    "The average CV and percent error of age readings are means over the fish that every reader read. Reading error is "
    "fitted by maximum likelihood, with readings normal about the true age and an SD in proportion to it. A reader is "
    "called biased by McNemar's or Evans and Hoenig's test of symmetry, at 5% over all those tests. Only known ages "
    "can show a bias that the readers share, and an age that they agreed on makes their error look too small."
)


class Comparison(NamedTuple):
    """One reader against the reference, on the fish that have both."""

    reader: str
    read: Floats
    reference: Floats
    tests: Mapping[str, Mapping[str, Any]]
    bias: Mapping[str, Any]


def form(panel: Panel) -> Form:
    base = f"'{panel.reference}'" if panel.reference else f"the first reader ('{panel.readers[0]}')"
    chart = Chart(
        f"How far each reader's ages are from those of {base}: the mean at each age, with its 95% interval where there "
        "are three fish or more. Points below the line are read too young, if those ages are right."
        + " A bias that all the readers share would not show."
        * (not panel.reference),
        "Reference age (years)" if panel.reference else "First reader's age (years)",
        "Difference (years)",
        2.8,
        "y",
    )
    table = View(list(PRECISION))
    topics = [
        Topic("Agreement among readings", ["groups", "age_bias"], [table]),
        Topic("Bias", tables=[View("symmetry"), View("bias")], diagnostic=True),
    ]
    return Form(
        [],
        ("acv", "Average CV (%)"),
        {"age_bias": chart},
        (METHOD,),
        CAPTIONS,
        presentation=Presentation(_LABELS, topics, table),
        subject="The average CV of the readings",
    )


def clearly_biased(pairs: Sequence[Comparison]) -> list[Comparison]:
    """The worst first. Bowker's test is left out: it fails an unbiased reader against true ages that are uneven."""
    level = _LEVEL / max(2 * len(pairs), 1)
    found = [pair for pair in pairs if min(pair.tests[name]["p"] for name in ("mcnemar", "evans_hoenig")) < level]
    return sorted(found, key=lambda pair: -abs((pair.read - pair.reference).mean()))


def finding(records: Sequence[Row], fish: int, readings: int, biased: Sequence[Comparison], base: str) -> str:
    acv, _, agreement, _ = records
    which = "The two" if readings == 2 else f"All {readings}"
    text = (
        f"{which} readings agree for {percent(agreement['estimate'] / 100)} "
        f"of {fish:,} fish, and their average CV is {with_interval(acv, lambda value: f'{value:.1f}%')}."
    )
    if not biased:
        return f"{text} There is no clear bias against '{base}'."
    worst, others = biased[0], len(biased) - 1
    gaps, old = worst.read - worst.reference, np.quantile(worst.reference, 0.8, method="lower")
    # Scales and worn spines go wrong in the old fish, which a mean over all ages hides.
    late = gaps[worst.reference >= old].mean()
    grows = late * gaps.mean() > 0 and abs(late) >= max(1.5 * abs(gaps.mean()), 0.5)
    return (
        f"{text} Ages under '{worst.reader}' average {_years(gaps.mean())} "
        f"{'older' if gaps.mean() > 0 else 'younger'} than under '{base}', which is more than chance."
        + f" From age {old:.0f} up the gap is {_years(late)}." * bool(grows)
        + f" {others} other {'reader is' if others == 1 else 'readers are'} biased too." * bool(others)
    )


def _years(gap: float) -> str:
    size = rounded(round(abs(gap), 2 if abs(gap) < 0.1 else 1))
    return f"{size} year{'s' * (size != '1')}"
