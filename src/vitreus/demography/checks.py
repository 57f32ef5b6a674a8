"""Which fish a life history is of, and the walleye's values that stand in where nothing else is given."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import pandas as pd

from vitreus.biology.species import identity
from vitreus.core.declarations.layout import SEX, SITE, SPECIES
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row
from vitreus.core.results.result import Result
from vitreus.core.wording import listed
from vitreus.tables import labels
from vitreus.tables.headers import rank_of
from vitreus.tables.numbers import Unreadable

_WALLEYE_DEFAULTS = {
    "maturity_age": "age of first spawning",
    "eggs_per_gram": "eggs for each gram of a female",
    "catchable_length": "length at which anglers begin to catch fish",
    "survival": "distribution of adult survival",
    "k": "distribution of the growth coefficient",
    "linf": "distribution of asymptotic length",
    "t0": "distribution of the age at zero length",
    "weight_a": "standard weight",
    "weight_b": "distribution of the weight-length slope",
    "age0_lower": "lowest age-0 survival",
    "age0_upper": "highest age-0 survival",
}


def species_of(source: Result | pd.DataFrame, key: Row) -> tuple[str, ...]:
    """The species of one group of a linked result, or of one row of `waters`. Empty if not known."""
    if isinstance(source, pd.DataFrame):
        return tuple(identity(name) for name in source["species"].dropna().unique())
    known = source.describes.species
    # A result that was saved without what it describes still has its groups.
    own = (
        identity(str(value))
        for name, value in key.items()
        if identity(str(value)) in known or rank_of(name, SPECIES) is not None
    )
    return tuple(dict.fromkeys(own)) or known


def warn_of_walleye_defaults(species: Sequence[str], used: Sequence[str], notes: Notes) -> None:
    """`used` names the options whose defaults bear on the result."""
    if not used:
        return
    defaults = listed((_WALLEYE_DEFAULTS[name] for name in used), len(used))
    settings = listed((f"`{name}`" for name in used), len(used))
    if others := [name for name in species if name != "walleye"]:
        notes.warn(
            "walleye_defaults",
            f"The species is {listed(others, 3)}, but the result rests on the walleye's {defaults}. Set {settings} "
            f"for this species.",
        )
    elif not species:
        notes.inform("walleye_assumed", f"The fish were taken to be walleye, for their {defaults}.")


def males_among(keys: Sequence[Row]) -> list[bool]:
    """Which of these groups are of males. The sex is found by its values, whatever its column is called."""
    columns = [name for name in keys[0] if _holds_sexes(name, (key[name] for key in keys))] if keys else []
    return [any(_sex(key[name]) == "male" for name in columns) for key in keys]


def _holds_sexes(name: str, values: Iterable[object]) -> bool:
    """A bare M may be medium, mature or a site, so it takes an F beside it and little else, or nothing else at all."""
    words = {str(value).casefold() for value in values}
    if rank_of(name, SEX) is not None or words & {"male", "males", "♂"}:
        return True
    sexes = [_sex(word) for word in words]
    if "female" in sexes:
        return sexes.count("other") <= 1
    return sexes == ["male"] and rank_of(name, SITE) is None


def _sex(value: object) -> str | None:
    try:
        return labels.sex(value)
    except Unreadable:
        return "other"
