"""The abundance of one population, as estimates and tables."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from vitreus.core.errors import AnalysisError
from vitreus.core.groups import Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, rows, single
from vitreus.survey.abundance import checks, figures, findings, model
from vitreus.survey.abundance.inputs.samples import Tally
from vitreus.survey.abundance.model import Samples, Values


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
    texts, panels, open_rows = [], {}, []
    if closed:
        checks.check_closed_population(closed, samples, notes)
        texts.append(findings.closed_population(closed, samples))
        panels["recaptures"] = partial(figures.recaptures, samples, closed)
    if "jolly_seber" in methods:
        numbers, survivals = _jolly_seber(samples, notes)
        open_rows = numbers + survivals
        texts.append(findings.open_population(numbers, survivals, samples))
        panels |= {
            "abundance": partial(figures.by_occasion, numbers, samples.labels),
            "survival": partial(figures.by_occasion, survivals, samples.labels),
        }
    totals = zip(samples.labels, samples.caught, samples.recaptured, samples.at_large, strict=True)
    table = [
        {"occasion": index, "sample": label, "caught": int(c), "recaptured": int(r), "marks_at_large": round(m)}
        | ({"carried_marks": round(samples.carried.alive)} if samples.carried else {})
        for index, (label, c, r, m) in enumerate(totals, 1)
    ]
    return Piece(closed + open_rows, " ".join(texts), panels, {"samples": table})


def _closed(method: str, samples: Samples, interval: str, notes: Notes) -> Values:
    checks.check_method(method, samples, interval, notes)
    if method == "schumacher":
        return model.schumacher(samples)
    if method.startswith("schnabel"):
        interval = "poisson" if interval == "t" and len(samples.caught) < 2 else interval
        return model.schnabel(samples, interval, chapman=method != "schnabel")
    last = np.flatnonzero(samples.caught)[-1]
    totals = (samples.at_large[last], samples.caught[last], samples.recaptured[last])
    return model.petersen(*totals, interval, chapman=method == "chapman")


def _jolly_seber(samples: Samples, notes: Notes) -> tuple[list[Row], list[Row]]:
    count = len(samples.caught)
    if count < 3:
        raise AnalysisError(f'jolly_seber needs three occasions, and there are {count}. Use "chapman".')
    abundance, survival = model.jolly_seber(samples)
    survival["upper"] = np.where(survival["estimate"] <= 1, np.minimum(survival["upper"], 1), survival["upper"])
    keys = {"method": ["jolly_seber"], "occasion": range(1, count + 1)}
    numbers, survivals = rows("abundance", keys, **abundance)[1:-1], rows("survival", keys, **survival)[:-2]
    checks.check_open_population(numbers, survivals, samples, notes)
    return numbers, survivals
