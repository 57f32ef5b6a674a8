"""The abundance of one population."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from vitreus.core.errors import AnalysisError
from vitreus.core.groups import Chart, Form, Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, rows, single
from vitreus.core.wording import counted, listed, percent, with_interval
from vitreus.survey.abundance import doubts, estimators, figures
from vitreus.survey.abundance.estimators import Samples, Values
from vitreus.survey.abundance.samples import Tally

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


def estimate(tally: Tally, methods: Sequence[str], interval: str, frame: pd.DataFrame, notes: Notes) -> Piece:
    samples = tally(frame, notes)
    count = len(samples.caught)
    if not (samples.caught * samples.at_large).any():
        raise AnalysisError("No fish were caught after any were marked. Abundance needs a second sample.")
    methods = methods or ["chapman" if count == 2 else "schnabel"]
    closed = [
        single("abundance", _closed(method, samples, interval, notes), method=method)
        for method in methods
        if method != "jolly_seber"
    ]
    texts, panels, opened = [], {}, []
    if closed:
        doubts.note_closed(closed, samples, notes)
        texts.append(_closed_finding(closed, samples))
        panels["recaptures"] = partial(figures.recaptures, samples, closed)
    if "jolly_seber" in methods:
        numbers, survivals = _jolly_seber(samples, notes)
        opened = numbers + survivals
        texts.append(_open_finding(numbers, survivals, samples))
        panels |= {
            "abundance": partial(figures.by_occasion, numbers, samples.labels),
            "survival": partial(figures.by_occasion, survivals, samples.labels),
        }
    totals = zip(samples.labels, samples.caught, samples.recaptured, samples.at_large, strict=True)
    table = [
        {"occasion": index, "sample": label, "caught": int(c), "recaptured": int(r), "marks_at_large": int(m)}
        for index, (label, c, r, m) in enumerate(totals, 1)
    ]
    return Piece(closed + opened, " ".join(texts), panels, {"samples": table})


def _closed(method: str, samples: Samples, interval: str, notes: Notes) -> Values:
    if method == "schumacher":
        if (samples.caught > 0).sum() < 3:
            notes.warn("too_few_samples", 'schumacher needs three samples, and is left blank. Use "chapman".')
        elif interval in ("poisson", "binomial"):
            notes.inform("option_unused", f"schumacher has only a t interval, not a {interval} one.")
        return estimators.schumacher(samples)
    if method.startswith("schnabel"):
        return estimators.schnabel(samples, interval, chapman=method != "schnabel")
    last = np.flatnonzero(samples.caught)[-1]
    if last > 1:
        notes.warn(
            "last_sample_only",
            f"petersen and chapman take one sample of recaptures, so only the last of {last + 1} was used, against "
            'all earlier marks. "schnabel" uses every sample.',
        )
    totals = (samples.at_large[last], samples.caught[last], samples.recaptured[last])
    return estimators.petersen(*totals, interval, chapman=method == "chapman")


def _jolly_seber(samples: Samples, notes: Notes) -> tuple[list[Row], list[Row]]:
    count = len(samples.caught)
    if count < 3:
        raise AnalysisError(f'jolly_seber needs three occasions, and there are {count}. Use "chapman".')
    abundance, survival = estimators.jolly_seber(samples)
    survival["upper"] = np.where(survival["estimate"] <= 1, np.minimum(survival["upper"], 1), survival["upper"])
    keys = {"method": ["jolly_seber"], "occasion": range(1, count + 1)}
    numbers, survivals = rows("abundance", keys, **abundance)[1:-1], rows("survival", keys, **survival)[:-2]
    doubts.note_open(numbers, survivals, samples, notes)
    return numbers, survivals


def _closed_finding(records: Sequence[Row], samples: Samples) -> str:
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
        f"{first['method']}{f', and {rest}' * bool(rest)}."
    )


def _open_finding(numbers: Sequence[Row], survivals: Sequence[Row], samples: Samples) -> str:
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
