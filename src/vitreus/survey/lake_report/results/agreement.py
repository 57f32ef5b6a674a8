"""How well the readers agree on each species, by `ageing`."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import pandas as pd

from vitreus.core.errors import AnalysisError
from vitreus.core.groups import Piece
from vitreus.core.notes import Note, Notes
from vitreus.survey.ageing.findings import PRECISION
from vitreus.survey.ageing.results import estimate
from vitreus.survey.lake_report.inputs.readers import Readings
from vitreus.survey.lake_report.results.ledger import Place
from vitreus.tables.labels import in_order

_FEWEST = 10
_BEAR_ON_GROWTH = ("reader_bias", "values_suspect")


class Agreement(NamedTuple):
    """By species. The lakes and years of a report are taken together, since the readers are the same."""

    readings: Readings
    pieces: dict[str, Piece]
    raised: list[tuple[Note, Place]]

    def table(self) -> pd.DataFrame:
        ends = {"estimate": "", "lower": "_lower", "upper": "_upper"}
        return pd.DataFrame(
            {"species": species}
            | {
                row["parameter"] + ending: row[end]
                for row in sorted(piece.estimates, key=lambda row: list(PRECISION).index(row["parameter"]))
                for end, ending in ends.items()
            }
            for species, piece in self.pieces.items()
        )


def agreement_of(readings: Readings | None, site: str | None) -> Agreement | None:
    if readings is None:
        return None
    fish = readings.fish[readings.fish["site"].isin([site, ""])] if site else readings.fish
    twice = fish.drop(columns=["site", "species"]).count(axis=1) > 1
    pieces, raised = {}, []
    for species in in_order(fish["species"][twice].unique()):
        notes, own = Notes(), fish[twice & (fish["species"] == species)]
        if len(own) >= _FEWEST:
            with suppress(AnalysisError):
                pieces[species] = estimate(readings.panel, own, notes)
                raised += [(note, Place("", 0, "", species)) for note in notes.items if note.code in _BEAR_ON_GROWTH]
    return Agreement(readings, pieces, raised) if pieces else None
