"""Program MARK's recoveries as a DataFrame. The analyses also take its files wherever they take a table."""

from __future__ import annotations

import os
from pathlib import Path

import pandas as pd

from vitreus.core import limits
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.tables.decoding import decode
from vitreus.tables.files import read_bytes
from vitreus.tables.mark_text import read_mark_text


def read_recoveries(path: str | os.PathLike[str]) -> pd.DataFrame:
    """Recovery matrices or LDLD histories, as the `matrix` of `brownie`. With several groups, it has `group`."""
    file = Path(path)
    text, _, _ = decode(read_bytes(file, limits.FILE_BYTES), file.name, None)
    table = read_mark_text(text, file.name, Notes())
    if "ch" in table:
        raise InputError(
            f"{file.name} holds histories of fish caught alive, not recoveries. Give it to live_recapture."
        )
    return table
