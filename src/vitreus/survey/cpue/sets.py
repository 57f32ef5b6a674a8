"""Sets, their catches and their strata, joined by name."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vitreus.core import limits
from vitreus.core.declarations.analysis import Plan
from vitreus.core.declarations.options import By
from vitreus.core.errors import InputError
from vitreus.core.groups import Piece, for_each_group
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.survey.cpue.estimate import estimate, form
from vitreus.survey.fish_doubts import note_tallies
from vitreus.tables.grouping import levels_of, named, split, with_named
from vitreus.tables.joins import require_known, require_once, respell
from vitreus.tables.reader import Loaded, Wanted, cross_checking


def plan_sets(sets: Wanted, catch: Wanted, strata: Wanted | None, by: By, notes: Notes) -> Plan:
    wanted = [
        (given[0], with_named(given[1], *named("by", by, required=given is sets)))
        for given in (sets, catch, strata)
        if given
    ]
    keys = [column.key for column in named("by", by)]
    with cross_checking(notes, *wanted) as (nets, caught, *weighted):
        nets.fault(
            nets.frame.index[nets.frame["effort"] == 0], "effort", "the effort is 0. Correct it, or delete the set."
        )
        for table in weighted:
            _check_strata(nets, table, _shared(nets, table, keys))
        placed = [name for name in ("site", "year") if all(table.frame[name].notna().all() for table in (nets, caught))]
        owner = _owners(nets, caught, _shared(nets, caught, [*keys, *placed]))
    if "effort" not in nets.headers:
        (notes.warn if nets.spare else notes.inform)(
            "effort_assumed",
            f"{nets.name} has no effort column, so each set counts as one unit. If it has one, name it: "
            'columns = { effort = "Your header" }',
        )
    if "count" not in caught.headers:
        note_tallies(caught, ["set", "species", *placed], notes)
    if not weighted and nets.frame["stratum"].nunique() > 1:
        notes.warn(
            "strata_unweighted",
            f"{nets.name} has strata, but all sets count alike. Unless sets were spread in proportion to each "
            "stratum's size, give their weights in `strata`.",
        )

    real = caught.frame["species"].notna().to_numpy()
    if not real.any():
        raise InputError(f"{caught.name} names no species. Add the catch.")
    species, which = levels_of(caught.frame["species"][real])
    limits.within("sets times species", len(nets.frame) * len(species), limits.ARRAY_VALUES, "Keep fewer with `where`.")
    counts = np.zeros((len(nets.frame), len(species)))
    np.add.at(counts, (owner[real], which), caught.frame["count"][real].fillna(1).to_numpy())

    def one(frame: pd.DataFrame, own: Notes) -> Piece:
        weights = None
        for table in weighted:
            shared = [key for key in keys if key in table.headers]
            rows = table.frame[(table.frame[shared] == frame[shared].iloc[0]).all(axis=1)]
            weights = rows.set_index("stratum")["weight"].sort_index()
        frame = frame.sort_values(["set", "site", "year", *keys])
        return estimate(species, counts[frame["position"]], frame, weights, own)

    groups = split(nets.frame.assign(position=np.arange(len(nets.frame))), by)
    unit = "unit of effort" if "effort" in nets.headers else "set"
    return Plan(partial(for_each_group, groups, one, form(unit), notes), notes, groups.outline())


def _shared(nets: Loaded, other: Loaded, keys: Sequence[str]) -> list[str]:
    """The `by` columns that both tables have, spelt alike."""
    shared = [key for key in keys if key in other.headers]
    for key in shared:
        if other.frame[key].dtype == "str":
            respell(other, key, list(nets.frame[key].unique()))
    return shared


def _owners(nets: Loaded, caught: Loaded, shared: Sequence[str]) -> NDArray[np.intp]:
    """The position in `nets` of each row of the catch. Sets may be numbered afresh within each group."""
    frame, names = caught.frame, ["set", *shared]
    require_once(nets, *names, mend="Give each set its own name, or put the `by` columns in both tables.")
    if nets.faults.rows(nets.headers["set"]):
        nets.faults.check()
    respell(caught, "set", list(nets.frame["set"].unique()))
    owner = pd.MultiIndex.from_frame(nets.frame[names]).get_indexer(pd.MultiIndex.from_frame(frame[names]))
    # A `where` on the sets alone leaves their catch behind, which is no fault.
    if "not meeting `where`" in nets.reading.left_out:
        frame.loc[owner < 0, ["species", "count"]] = np.nan
    elif (owner < 0).any():
        unknown = listed(frame["set"][owner < 0].unique(), 5)
        caught.fault(
            frame.index[owner < 0], "set", f"{nets.name} has no such set ({unknown}). Add it, or correct the name."
        )
    if "count" in caught.headers and not caught.faulty:
        blank = frame["species"].notna() & frame["count"].isna()
        caught.fault(frame.index[blank], "count", "there is no value. Write 0 if there were none.")
    caught.fault(
        frame.index[frame["species"].isna() & (frame["count"] > 0)], "species", "there is no value. Fill it in."
    )
    return owner


def _check_strata(nets: Loaded, strata: Loaded, shared: Sequence[str]) -> None:
    require_once(strata, "stratum", *shared)
    blank = nets.frame["stratum"].isna()
    nets.fault(nets.frame.index[blank], "stratum", f"there is no stratum, which {strata.name} calls for. Fill it in.")
    require_known(nets, "stratum", list(strata.frame["stratum"].unique()), strata.name)
