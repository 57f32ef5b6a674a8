"""What an analysis expects of a table. The reader, the help and the manual all work from this."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

from vitreus.core.declarations.assumptions import Assumptions

Kind: TypeAlias = Literal["label", "tag", "sex", "flag", "number", "count", "year", "date"]


@dataclass(frozen=True)
class Column:
    """One column of a table.

    Attributes
    ----------
    synonyms
        Other headers, separated by commas. Case, spacing and punctuation do not count.
    stand_ins
        Headers for something not quite the same, used with a note when there is nothing better.
    blank
        What becomes of a row with no value here: a fault, left out with a note, or kept.
    quantity
        A key of `UNITS`, for a column that can come in several.
    zero_is_blank
        Crews write 0 for a length or a weight that they did not measure.
    usually_whole
        The values are numbers of fish, if only estimated, so `19,464` is not nineteen and a bit.
    keeps_units
        A unit in the header is recognised, but the values are not converted.
    advisory
        The column is read only to check on the others, so nothing in it is ever a fault.
    forgiving
        A cell that cannot be read is left blank, and is the analysis's to report. It is not a fault.
    plus_group
        An age may be written `10+`. The table then has the flag `<name>_plus` beside it.
    duration
        Hours may be written `2:30`.
    words
        What crews write in place of a value, as "m=1, i=0".
    bare_units
        Units that, as a whole header, mean this column where nothing else does.
    """

    name: str
    kind: Kind
    synonyms: str = ""
    stand_ins: str = ""
    required: bool = True
    blank: Literal["fault", "drop", "keep"] = "fault"
    minimum: float | None = None
    maximum: float | None = None
    quantity: str | None = None
    zero_is_blank: bool = False
    usually_whole: bool = False
    keeps_units: bool = False
    advisory: bool = False
    forgiving: bool = False
    plus_group: bool = False
    words: str = ""
    bare_units: str = ""
    duration: bool = False

    def optional(self) -> Column:
        """This column where it, or any of its values, may be absent."""
        return replace(self, required=False, blank="keep")

    def as_advice(self) -> Column:
        return replace(self.optional(), advisory=True)

    def but(self, **changes: Any) -> Column:
        return replace(self, **changes)


@dataclass(frozen=True)
class Named:
    """A column that an option names, by the file's header or by our name.

    Without a `kind`, the column sorts rows into groups, and a row with no value is left out. One that is `advisory` was
    picked by the analysis and not by the user, so its assumptions are still tested on it.
    """

    option: str
    name: str
    kind: Kind | None = None
    required: bool = True
    keeps_blanks: bool = False
    advisory: bool = False

    @property
    def key(self) -> str:
        """Its name in the table that is read, which no column of a layout can have."""
        return f"{self.option}:{self.name}"


@dataclass(frozen=True)
class Wide:
    """A long table may also come with one column for each `key`, holding the `value`s.

    An empty cell is a row that the long table would not have, unless `keeps_blanks`. `besides` is a pattern for the
    headers that are never keys.
    """

    key: str
    value: str
    headers: Literal["year", "bare_year", "numbered", "age", "label"]
    keeps_blanks: bool = False
    besides: str = ""


@dataclass(frozen=True)
class Layout:
    """One form that a table can take. A `lookalike` shares its headers with a commoner kind of table."""

    columns: tuple[Column, ...]
    wide: Wide | None = None
    named: tuple[Named, ...] = ()
    hint: str = ""
    lookalike: bool = False
    assumes: Assumptions | None = None

    def naming(self, *named: Named) -> Layout:
        """This layout with the further columns that options ask for."""
        return replace(self, named=(*self.named, *named))

    @property
    def needed(self) -> list[str]:
        return [column.name for column in self.columns if column.required]

    def describe(self) -> str:
        needed = ", ".join(self.needed)
        extra = ", ".join(column.name for column in self.columns if not column.required and not column.advisory)
        if self.wide:
            needed += f"; or a column for each {self.wide.key}"
        return f"{needed}; optional: {extra}".removeprefix("; ") if extra else needed


# The field's common columns. `where` knows them by these names in every table.
SITE = Column("site", "label", "lake, lake name, site name, location, water, waterbody, stream, river")
YEAR = Column("year", "year", "yr, sample year, survey year")
DATE = Column("date", "date", "sample date, survey date, capture date, catch date, date time")
TAG = Column("tag", "tag", "tag number, tag no, tag num, tag id, tag code, pit, pit tag, floy tag, jaw tag")
SPECIES = Column("species", "label", "spp, spc, species name, species code, species cd, common name")
SEX = Column("sex", "sex", "gender, sex code")
AGE = Column(
    "age",
    "number",
    "fish age, final age, age class, otolith age",
    stand_ins="spine age, scale age, fin ray age",
    minimum=0,
    maximum=200,
)
LENGTH = Column(
    "length",
    "number",
    "tl, tlen, len, lngth, total length, length total, tot len, fish length",
    stand_ins="fl, flen, fork length, length fork",
    minimum=0,
    quantity="length",
    bare_units="mm, cm, in",
    zero_is_blank=True,
)
WEIGHT = Column(
    "weight",
    "number",
    "w, wt, rwt, wgt, mass, round weight, total weight, body weight, fish weight",
    minimum=0,
    quantity="weight",
    bare_units="g, kg, lb, oz",
    zero_is_blank=True,
)
FISH_ID = Column(
    "fish_id", "tag", "fish, fish no, fish num, fish number, id, id no, specimen, specimen id, sample id, envelope"
)
COMMON = {column.name: column for column in (SITE, YEAR, DATE, TAG, SPECIES, SEX, AGE, LENGTH, WEIGHT)}


OUTSIDE = "outside"
"""The `to_site` of fish that summer in no listed site."""
