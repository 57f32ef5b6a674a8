"""The flags that every command which does work shares: how results are shown, and where work runs."""

from __future__ import annotations

from typing import Annotated

from cyclopts import Group, Parameter

from vitreus.core.shown_units import HELP

OUTPUT = Group("Output", sort_key=2)
Units = Annotated[str | None, Parameter(help=HELP, metavar="us|metric", group=OUTPUT)]
Svg = Annotated[bool, Parameter(help="Save each figure as SVG too.", group=OUTPUT, show_default=False)]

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
