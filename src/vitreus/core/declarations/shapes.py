"""What an option's value is made of, so that a form can ask for it with nothing typed but numbers and names.

A plain option's shape follows from its type. A `Check` comes with a shape, which says what can be written, and leaves
what is allowed to the check.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple


@dataclass(frozen=True, kw_only=True)
class Shape:
    """`help` takes the place, in a form, of words that were written for a study file."""

    help: str = ""


@dataclass(frozen=True)
class Number(Shape):
    """A `share` may be typed as a percent. `words` may stand in a number's place. `quantity` comes from `Measured`."""

    whole: bool = False
    share: bool = False
    words: tuple[str, ...] = ()
    quantity: str = ""


@dataclass(frozen=True)
class Text(Shape):
    """`among` are our names for the columns, in the analysis's tables or results, whose values it usually is."""

    among: tuple[str, ...] = ()


@dataclass(frozen=True)
class ColumnName(Shape):
    """A header of one of the analysis's tables. `also` are names that the analysis works out for itself."""

    also: tuple[str, ...] = ()


@dataclass(frozen=True)
class Choice(Shape):
    values: tuple[str | bool, ...]


@dataclass(frozen=True)
class Fixed(Shape):
    """One way of a `OneOf` that needs nothing more said."""

    value: Any


@dataclass(frozen=True)
class Source(Shape):
    """A result of one of the analyses in `links`, or with `tables` a table."""

    links: tuple[str, ...] = ()
    tables: bool = False


@dataclass(frozen=True)
class ModelFile(Shape):
    folder: bool = False
    workbook: bool = False


@dataclass(frozen=True)
class ListOf(Shape):
    """`noun` is what one item is called. Where it is `bare`, a lone item may stand without its list."""

    item: Shape
    noun: str = "another"
    bare: bool = True


class Field(NamedTuple):
    """One key of a record. Those that are not `main` wait behind a button. `also` are other spellings of the key."""

    key: str
    words: str
    shape: Shape = Number()
    help: str = ""
    needed: bool = False
    main: bool = True
    default: Any = None
    also: tuple[str, ...] = ()


@dataclass(frozen=True)
class Record(Shape):
    """A table of known keys, or with `as_list` their values in order.

    A lone value stands for the field named `bare`. One that `may_be_empty` means something with no field filled in.
    """

    fields: tuple[Field, ...]
    as_list: bool = False
    bare: str = ""
    may_be_empty: bool = False


@dataclass(frozen=True)
class ByName(Shape):
    """A value for each site, age or fleet, or for each name that the user makes up. `among` is as for `Text`."""

    noun: str
    item: Shape
    item_words: str = ""
    among: tuple[str, ...] = ()
    numbered: bool = False


@dataclass(frozen=True)
class OneOf(Shape):
    """Ways of giving it, each under its words. A value is taken as the first that it fits."""

    ways: tuple[tuple[str, Shape], ...]


@dataclass(frozen=True)
class Changes(Shape):
    """A record of some of the analysis's own options."""

    options: tuple[str, ...]
    main: int = 1


SHARE, WHOLE, YES_OR_NO = Number(share=True), Number(whole=True), Choice((True, False))
COLUMN, SITE_NAME = ColumnName(), Text(("site",))
FLEETS = ("fleet", "survey")


def mean_and_sd(number: Number, help: str = "") -> Record:
    return Record((Field("mean", "Mean", number, needed=True), Field("sd", "SD", number, needed=True)), help=help)


def by_site(item: Shape, words: str = "") -> ByName:
    return ByName("site", item, words, SITE_NAME.among)


def one_of(*ways: tuple[str, Shape], help: str = "") -> OneOf:
    return OneOf(ways, help=help)
