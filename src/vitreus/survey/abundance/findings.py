"""The words of `abundance`: its method, captions and findings."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from vitreus.core.groups import Chart, Form
from vitreus.core.results.estimates import Row
from vitreus.core.wording import counted, listed, percent, with_interval
from vitreus.survey.abundance.model import Samples

FORM = Form(
    ["method", "occasion"],
    ("abundance", "Abundance (fish)"),
    {
        "recaptures": Chart(
            "The marked share of each catch, with 95% intervals. In a closed population it follows the line that "
            "the estimate implies.",
            "Marked fish at large",
            "Marked share of the catch",
        ),
        "abundance": Chart("Jolly-Seber abundance, with 95% intervals.", "Occasion", "Abundance (fish)"),
        "survival": Chart("Jolly-Seber survival to the next occasion, with 95% intervals.", "Occasion", "Survival"),
    },
    (
        "With M marks at large, C caught and R recaptured: petersen is MC/R; chapman (M + 1)(C + 1)/(R + 1) − 1; "
        "schnabel ΣCM/ΣR, with one more recapture in schnabel_chapman; and schumacher ΣCM²/ΣRM. These assume a closed "
        "population. jolly_seber allows deaths and arrivals, and is adjusted for bias. All assume that marks are "
        "kept and seen, and that marked fish mix with the rest and are as easily caught.",
    ),
    {
        "abundance": "The number of fish that the gear can catch.",
        "survival": "The share that are alive, and still there, at the next occasion.",
        "samples": "Each sample's catch and recaptures, and the marks released before it.",
    },
)
_whole = "{:,.0f}".format


def closed_population(records: Sequence[Row], samples: Samples) -> str:
    basis = f"{counted(samples.recaptured.sum(), 'recapture')} in {len(samples.caught)} samples"
    found = [row for row in records if np.isfinite(row["estimate"] + row["se"])]
    if not found:
        floors = [row["lower"] for row in records if np.isfinite(row["lower"])]
        least = f", except that there are probably more than {min(floors):,.0f} fish" if floors else ""
        return f"With {basis} there is no estimate{least}."
    first, *others = found
    rest = listed(f"{row['estimate']:,.0f} by {row['method']}" for row in others)
    return (
        f"From {basis}, there are {with_interval(first, _whole)} fish by "
        f"{first['method']}{f', and {rest}' if rest else ''}."
    )


def open_population(numbers: Sequence[Row], survivals: Sequence[Row], samples: Samples) -> str:
    found = [row for row in numbers if np.isfinite(row["estimate"])]
    if not found:
        return "Too few fish were caught again for jolly_seber to give an abundance."
    latest = found[-1]
    text = f"By jolly_seber there were {with_interval(latest, _whole)} fish at {samples.labels[latest['occasion'] - 1]}"
    if len(found) > 1:
        text += (
            f", the latest estimate, against {found[0]['estimate']:,.0f} at {samples.labels[found[0]['occasion'] - 1]}"
        )
    if rates := [row["estimate"] for row in survivals if np.isfinite(row["estimate"])]:
        text += f". Survival from one occasion to the next averages {percent(float(np.mean(rates)))}"
    return f"{text}."
