"""How a result is set out for a reader: the words for its names, and the topics of its report."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from vitreus.core.shown_units import US
from vitreus.core.wording import title_of

SHARE = "share"
"""The unit of a number from 0 to 1, which is shown as a percent."""


class Label(NamedTuple):
    """A name in words. `unit` is that of the saved numbers, and `decimals` overrides the usual rounding.

    Whole numbers are shown exactly, as counts, unless they are `rough`.
    """

    words: str
    unit: str = ""
    decimals: int | None = None
    rough: bool = False


COMMON_LABELS = {
    "age": Label("Age"),
    "aic": Label("AIC", decimals=1),
    "aicc": Label("AICc", decimals=1),
    "delta": Label("Difference from the best", decimals=1),
    "df": Label("Degrees of freedom"),
    "dic": Label("DIC", decimals=1),
    "estimate": Label("Estimate"),
    "ess": Label("Effective draws", decimals=0),
    "log_likelihood": Label("Log likelihood", decimals=1),
    "lower": Label("Lower 95%"),
    "p": Label("p"),
    "parameter": Label("Quantity"),
    "r_hat": Label("R-hat", decimals=3),
    "se": Label("SE"),
    "sex": Label("Sex"),
    "site": Label("Site"),
    "species": Label("Species"),
    "summary": Label("Summary"),
    "upper": Label("Upper 95%"),
    "year": Label("Year"),
}


@dataclass(frozen=True)
class View:
    """One table of a report.

    Attributes
    ----------
    of
        Parameters of the estimates, which are set side by side; or the name of one further table.
    caption
        Without it, the result's own captions for those.
    across
        A key whose values become columns. In a further table, they hold `estimate`, or the last of `columns`.
    columns
        Those of a further table to show. Without it, all. `lower` and `upper` join `estimate`, as `x_lower` does `x`.
        For the estimates, the keys that come first.
    where
        The value, or list of values, that a row must have in each of these columns. None is a blank.
        A list for `across` is also the order of its columns.
    zeros
        Whether to show a row of estimates that are all zero.
    most
        Rows past this many are left to the workbook.
    ends
        Two columns of the estimates to show as the interval, in place of `lower` and `upper`.
    """

    of: Sequence[str]
    caption: str = ""
    across: str = ""
    columns: Sequence[str] = ()
    where: Mapping[str, Any] = field(default_factory=dict)
    intervals: bool = True
    most: int = 40
    zeros: bool = True
    ends: Sequence[str] = ()

    @property
    def names(self) -> list[str]:
        return [self.of] if isinstance(self.of, str) else list(self.of)


@dataclass(frozen=True)
class Topic:
    """The findings that name this title, with their figures and tables. Any that the result lacks are passed over.

    `figures` may have patterns, as "histories*". A `diagnostic` topic goes at the back of the report.
    """

    title: str
    figures: Sequence[str] = ()
    tables: Sequence[View] = ()
    diagnostic: bool = False
    own_page: bool = False


@dataclass(frozen=True)
class Presentation:
    """Findings and figures that no topic claims go with the first. Tables that none claims are left to the workbook.

    Attributes
    ----------
    labels
        By the name of a parameter, column, table or option. "table.column" is for a column that means something else
        in that table, and "column=value" for a value that is a code, or "column=" for a blank.
    front
        The table for a report's first page.
    about
        What the first page says of the fieldwork, before any finding.
    grids
        Further sheets for the workbook, each named by its caption. The first of its `columns` runs down the sheet,
        `across` runs across it, and the last of its `columns` fills it.
    """

    labels: Mapping[str, Label] = field(default_factory=dict)
    topics: Sequence[Topic] = ()
    front: View | None = None
    about: Sequence[str] = ()
    grids: Sequence[View] = ()

    def label(self, name: str, table: str = "") -> Label:
        found = self.labels.get(f"{table}.{name}") or self.labels.get(name) or COMMON_LABELS.get(name)
        return found or Label(title_of(name))

    def value_in_words(self, column: str, value: str) -> str:
        """Users' own labels, such as a lake's name, come back as they are."""
        if column == "parameter":
            return self.label(value).words
        return self.labels.get(f"{column}={value}", Label(value)).words

    @property
    def depends_on_units(self) -> bool:
        return any(label.unit in US for label in self.labels.values())

    def as_record(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> Presentation:
        return cls(
            {name: Label(*label) for name, label in record.get("labels", {}).items()},
            [
                Topic(**topic | {"tables": [View(**view) for view in topic["tables"]]})
                for topic in record.get("topics", ())
            ],
            View(**record["front"]) if record.get("front") else None,
            record.get("about", ()),
            [View(**view) for view in record.get("grids", ())],
        )
