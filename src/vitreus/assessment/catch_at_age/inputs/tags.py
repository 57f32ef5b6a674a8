"""Tags released and returned, on the assessment's years."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.tagging.brownie.inputs import as_matrix, read_returns


class Returns(NamedTuple):
    """Tags, on the assessment's years. `open` marks the years in which returns were collected."""

    released: Floats
    returned: Floats
    open: Floats


def read_tags(tags: Table, years: range, notes: Notes) -> Returns:
    [(_, frame)] = read_returns(None, None, tags, None, None, None, notes)
    own, released, returned = as_matrix(frame)
    shared = [year for year in own if year in years]
    if not released[[own.index(year) for year in shared]].any():
        raise InputError(
            f"The tags are from {own[0]} to {own[-1]}, outside the catch's {years[0]} to {years[-1]}. Check the years."
        )
    if len(shared) < len(own):
        notes.inform("tags_left_out", f"Tags released or returned outside {years[0]} to {years[-1]} were left out.")
    place = (np.array(years)[:, None] == np.array(own)).astype(float)
    return Returns(place @ released, place @ returned @ place.T, place.sum(axis=1))
