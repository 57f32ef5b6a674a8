"""The flags that say where work runs, which every command that does work shares."""

from __future__ import annotations

from typing import Annotated

from cyclopts import Group, Parameter

_GROUP = Group("Where it runs", sort_key=9)
Jobs = Annotated[
    int | None,
    Parameter(
        help="How many of this computer's cores to use. Without it, all, for work that is long enough.", group=_GROUP
    ),
]
Scheduler = Annotated[
    str | None,
    Parameter(
        help="The address of a Dask scheduler whose workers are to do the work.", metavar="ADDRESS", group=_GROUP
    ),
]
