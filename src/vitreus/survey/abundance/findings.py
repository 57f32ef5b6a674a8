"""The words of `abundance`: its method, captions and findings."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from vitreus.core.groups import Chart, Form
from vitreus.core.results.estimates import Row
from vitreus.core.results.presentation import SHARE, Label, Presentation, Topic, View
from vitreus.core.rounding import rounded
from vitreus.core.shown_units import amount_with_interval
from vitreus.core.wording import counted, percent
from vitreus.survey.abundance.model import Samples
from vitreus.survey.wording import the_others

NAMES = {
    "chapman": "Chapman",
    "petersen": "Petersen",
    "schnabel": "Schnabel",
    "schnabel_chapman": "Schnabel-Chapman",
    "schumacher": "Schumacher",
    "jolly_seber": "Jolly-Seber",
}
LABELS = {
    "abundance": Label("Abundance", "fish"),
    "survival": Label("Survival to the next sample", SHARE),
    "method": Label("Method"),
    "occasion": Label("Sample"),
    "samples": Label("Samples"),
    "sample": Label("Date or name"),
    "caught": Label("Fish caught"),
    "recaptured": Label("Recaptures"),
    "marks_at_large": Label("Marked earlier"),
    "carried_marks": Label("Of which from earlier years"),
    "options.survival": Label("Yearly survival of tags"),
    "options.period": Label("One sample is a"),
} | {f"method={name}": Label(words) for name, words in NAMES.items()}
_CHARTS = {
    "recaptures": Chart(
        "The marked share of each catch, with 95% intervals. If no fish come or go, it follows the line that the "
        "estimate implies.",
        "Marked fish at large",
        "Marked share of the catch",
        2.6,
    ),
    "abundance": Chart("Abundance at each sample, with 95% intervals.", "Sample", "Abundance (fish)", 1.6),
    "survival": Chart("Survival from each sample to the next, with 95% intervals.", "Sample", "Survival", 1.6, "y"),
}
_METHOD = (
    "With M marks at large, C caught and R recaptured, the Petersen estimate is MC/R; Chapman's is "
    "(M + 1)(C + 1)/(R + 1) − 1; Schnabel's is ΣCM/ΣR, with one more recapture in Schnabel-Chapman; and Schumacher's "
    "is ΣCM²/ΣRM. These assume a closed population. Jolly-Seber allows deaths and arrivals, and is adjusted for bias. "
    "All assume that marks are kept and seen, and that marked fish mix with the rest and are as easily caught."
)
_CARRIED = (
    " Each year's marks at large begin with the fish tagged in earlier years, times their survival since. The interval "
    "includes the error of that survival, and chance deaths."
)
_CAPTIONS = {
    "abundance": "The number of fish that the gear can catch.",
    "survival": "Survival is the share that are alive, and still there, at the next sample.",
    "samples": "Each sample's catch and recaptures, and the fish that were marked before it.",
}


def form(methods: Sequence[str], *, grouped: bool, carried: bool = False) -> Form:
    closed = View("abundance", where={"occasion": None})
    followed = [View(name, where={"method": "jolly_seber"}) for name in ("abundance", "survival")]
    # Jolly-Seber's rows are numbered, and the table of samples says when each was.
    dated = [View("samples")] * ("jolly_seber" in methods and not grouped)
    topics = [
        Topic("Abundance", ["groups", *["recaptures"] * (not grouped)], [closed]),
        Topic("From sample to sample", ["abundance", "survival"], [*followed, *dated]),
        Topic("Recaptures", ["recaptures"], [View("samples")] * (not dated and not grouped), diagnostic=True),
    ]
    only_open = list(methods) == ["jolly_seber"]
    if only_open:
        topics = topics[1:]
    return Form(
        ["method", "occasion"],
        ("abundance", "Abundance (fish)"),
        _CHARTS,
        (_METHOD + _CARRIED * carried,),
        _CAPTIONS,
        presentation=Presentation(LABELS, topics, None if only_open else closed),
        choose=_one_for_each,
        subject="The latest abundance" if only_open else "Abundance",
    )


def _one_for_each(rows: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """Each group's first closed estimate, whose default method depends on its samples; or else its latest.

    A figure with no standard error is only a floor.
    """
    rows = rows[np.isfinite(rows["se"])]
    closed = rows[rows["occasion"].isna()]
    own = closed.drop_duplicates(list(by)) if len(closed) else rows.drop_duplicates(list(by), keep="last")
    return own.assign(method=None, occasion=None)


def closed_population(records: Sequence[Row], samples: Samples) -> str:
    basis = f"{counted(samples.recaptured.sum(), 'recapture')} in {counted(len(samples.caught), 'sample')}"
    if samples.carried:
        basis += f", with about {rounded(round(samples.carried.alive))} tags of earlier years still at large"
    found = [row for row in records if np.isfinite(row["estimate"] + row["se"])]
    if not found:
        floors = [row["lower"] for row in records if np.isfinite(row["lower"])]
        least = f", except that there are probably more than {rounded(round(min(floors)))} fish" if floors else ""
        return f"With {basis} there is no estimate of abundance{least}."
    first, *others = found
    return (
        f"There are about {amount_with_interval(first, 'fish')}, by the {NAMES[first['method']]} method from "
        f"{basis}.{the_others(others, 'method', 'fish')}"
    )


def _when(label: str) -> str:
    if re.fullmatch(r"\d{4}(-\d\d)?", label):
        return f"in {label}"
    return f"on {label}" if re.fullmatch(r"\d{4}-\d\d-\d\d", label) else f"at sample {label}"


def open_population(numbers: Sequence[Row], survivals: Sequence[Row], samples: Samples) -> str:
    found = [row for row in numbers if np.isfinite(row["estimate"])]
    if not found:
        return "Too few fish were caught again for the Jolly-Seber method to give an abundance."
    when = _when(samples.labels[found[-1]["occasion"] - 1])
    text = f"There were about {amount_with_interval(found[-1], 'fish')} {when}, the latest Jolly-Seber estimate."
    if rates := [row["estimate"] for row in survivals if np.isfinite(row["estimate"])]:
        step = "year" if np.all(_gaps_in_years(samples.labels) == 1) else "sample"
        text += f" Survival from one {step} to the next averages {percent(float(np.mean(rates)))}."
    return text


def _gaps_in_years(labels: Sequence[str]) -> np.ndarray:
    return np.diff([int(label) if re.fullmatch(r"\d{4}", label) else 0 for label in labels])
