"""Sets, their catches and their strata, joined by name."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vitreus.biology.arrays import Floats
from vitreus.core import limits
from vitreus.core.declarations.options import By
from vitreus.core.errors import InputError
from vitreus.core.groups import Groups
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.survey.fish_checks import warn_of_tallies
from vitreus.tables.grouping import levels_of, named, split, with_named
from vitreus.tables.joins import require_known, require_once, respell
from vitreus.tables.reader import Loaded, Wanted, cross_checking


class Survey(NamedTuple):
    """What all groups share. `counts` is (set, species), and a group's sets give their rows in `position`."""

    species: Sequence[str]
    counts: Floats
    strata: Loaded | None
    keys: Sequence[str]
    has_effort: bool

    def weights_for(self, sets: pd.DataFrame) -> pd.Series | None:
        """Each stratum's weight in the group that these sets belong to."""
        if self.strata is None:
            return None
        frame, shared = self.strata.frame, [key for key in self.keys if key in self.strata.headers]
        in_group = (frame[shared] == sets[shared].iloc[0]).all(axis=1)
        weights: pd.Series = frame[in_group].set_index("stratum")["weight"].sort_index()
        return weights


def read_survey(sets: Wanted, catch: Wanted, strata: Wanted | None, by: By, notes: Notes) -> tuple[Survey, Groups]:
    wanted = [
        (given[0], with_named(given[1], *named("by", by, required=given is sets)))
        for given in (sets, catch, strata)
        if given
    ]
    keys = [column.key for column in named("by", by)]
    with cross_checking(notes, *wanted) as (nets, caught, *strata_tables):
        nets.fault(
            nets.frame.index[nets.frame["effort"] == 0], "effort", "the effort is 0. Correct it, or delete the set."
        )
        for table in strata_tables:
            _check_strata(nets, table, _shared(nets, table, keys))
        placed = [name for name in ("site", "year") if all(table.frame[name].notna().all() for table in (nets, caught))]
        set_index = _set_of_each_catch(nets, caught, _shared(nets, caught, [*keys, *placed]))
    if "effort" not in nets.headers:
        (notes.warn if nets.spare else notes.inform)(
            "effort_assumed",
            f"{nets.name} has no effort column, so each set counts as one unit. If it has one, name it: "
            'columns = { effort = "Your header" }',
        )
    if "count" not in caught.headers:
        warn_of_tallies(caught, ["set", "species", *placed], notes)
    if not strata_tables and nets.frame["stratum"].nunique() > 1:
        notes.warn(
            "strata_unweighted",
            f"{nets.name} has strata, but all sets count alike. Unless sets were spread in proportion to each "
            "stratum's size, give their weights in `strata`.",
        )

    has_species = caught.frame["species"].notna().to_numpy()
    if not has_species.any():
        raise InputError(f"{caught.name} names no species. Add the catch.")
    species, which = levels_of(caught.frame["species"][has_species])
    limits.within("sets times species", len(nets.frame) * len(species), limits.ARRAY_VALUES, "Keep fewer with `where`.")
    counts = np.zeros((len(nets.frame), len(species)))
    np.add.at(counts, (set_index[has_species], which), caught.frame["count"][has_species].fillna(1).to_numpy())

    groups = split(nets.frame.assign(position=np.arange(len(nets.frame))), by)
    return Survey(species, counts, strata_tables[0] if strata_tables else None, keys, "effort" in nets.headers), groups


def _shared(nets: Loaded, other: Loaded, keys: Sequence[str]) -> list[str]:
    """The `by` columns that both tables have, spelt alike."""
    shared = [key for key in keys if key in other.headers]
    for key in shared:
        if other.frame[key].dtype == "str":
            respell(other, key, list(nets.frame[key].unique()))
    return shared


def _set_of_each_catch(nets: Loaded, caught: Loaded, shared: Sequence[str]) -> NDArray[np.intp]:
    """The position in `nets` of each row of the catch. Sets may be numbered afresh within each group."""
    frame, names = caught.frame, ["set", *shared]
    require_once(nets, *names, fix="Give each set its own name, or put the `by` columns in both tables.")
    if nets.faults.rows(nets.headers["set"]):
        nets.faults.check()
    respell(caught, "set", list(nets.frame["set"].unique()))
    set_index = pd.MultiIndex.from_frame(nets.frame[names]).get_indexer(pd.MultiIndex.from_frame(frame[names]))
    # A `where` on the sets alone leaves their catch behind, which is no fault.
    if "not meeting `where`" in nets.reading.left_out:
        frame.loc[set_index < 0, ["species", "count"]] = np.nan
    elif (set_index < 0).any():
        unknown = listed(frame["set"][set_index < 0].unique(), 5)
        caught.fault(
            frame.index[set_index < 0], "set", f"{nets.name} has no such set ({unknown}). Add it, or correct the name."
        )
    if "count" in caught.headers and not caught.faulty:
        blank = frame["species"].notna() & frame["count"].isna()
        caught.fault(frame.index[blank], "count", "there is no value. Write 0 if there were none.")
    caught.fault(
        frame.index[frame["species"].isna() & (frame["count"] > 0)], "species", "there is no value. Fill it in."
    )
    return set_index


def _check_strata(nets: Loaded, strata: Loaded, shared: Sequence[str]) -> None:
    require_once(strata, "stratum", *shared)
    blank = nets.frame["stratum"].isna()
    nets.fault(nets.frame.index[blank], "stratum", f"there is no stratum, which {strata.name} calls for. Fill it in.")
    require_known(nets, "stratum", list(strata.frame["stratum"].unique()), strata.name)
