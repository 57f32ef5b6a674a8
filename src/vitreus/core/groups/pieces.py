"""The groups of a table, what each one gives, and what they all share."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import pandas as pd

from vitreus.core.errors import InputError
from vitreus.core.results.estimates import VALUES, Row
from vitreus.core.results.presentation import Presentation
from vitreus.core.wording import capitalised, group_in_words

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Panel = Callable[["Axes"], None]


@dataclass(frozen=True)
class Piece:
    """What one group gives.

    Attributes
    ----------
    panels
        For each of the form's charts, what draws this group's panel.
    draws
        The keys of each fit, and its replicates by parameter.
    headline
        The rows on which it is compared with other groups, if they are not those of its estimates.
    """

    estimates: Sequence[Row]
    finding: str
    panels: Mapping[str, Panel] = field(default_factory=dict)
    tables: Mapping[str, Sequence[Row]] = field(default_factory=dict)
    draws: Sequence[tuple[Row, Mapping[str, Any]]] = ()
    headline: Sequence[Row] = ()


@dataclass(frozen=True)
class Chart:
    """Panels of one species have the same limits on the `shared` axes: "x", "y" or "xy".

    `together` then fits them to one another in any other way, as by giving them the same bins.
    """

    caption: str
    x: str
    y: str
    height: float = 3.2
    shared: str = ""
    together: Callable[[Sequence[Any]], Sequence[Panel]] | None = None


@dataclass(frozen=True)
class Form:
    """What all of an analysis's groups share.

    Attributes
    ----------
    keys
        The key columns of the estimates, after those of `by`.
    headline
        The parameter or table on which groups are compared, and its name on an axis. Its label gives its unit.
    compares
        Whether a figure sets the groups' headline estimates side by side.
    presentation
        Its labels and topics. The figure that compares groups is named "groups".
    second_headline
        What to compare where the first is blank.
    choose
        From the headline's rows and the names of `by`, the rows to compare. Without it, each combination of the
        keys is compared apart.
    subject
        The headline as a sentence's subject, with any keys in braces. Without it, its label's words.
    tested
        Whether the headline's intervals can show that groups differ. If not, the finding gives only the range.
    """

    keys: Sequence[str]
    headline: tuple[str, str]
    charts: Mapping[str, Chart]
    method: tuple[str, ...]
    captions: Mapping[str, str]
    compares: bool = True
    presentation: Presentation = field(default_factory=Presentation)
    second_headline: tuple[str, str] | None = None
    choose: Callable[[pd.DataFrame, Sequence[str]], pd.DataFrame] | None = None
    subject: str = ""
    tested: bool = True

    @property
    def headlines(self) -> list[tuple[str, str]]:
        return [self.headline, *filter(None, [self.second_headline])]


@dataclass(frozen=True)
class Groups:
    """A table's rows, split by the values in `keys`. With no `by` there is one group."""

    by: Sequence[str]
    frame: pd.DataFrame
    keys: Sequence[Row]
    positions: Sequence[Any]

    def __len__(self) -> int:
        return len(self.keys)

    def __getitem__(self, index: int) -> tuple[Row, pd.DataFrame]:
        return self.keys[index], self.frame.iloc[self.positions[index]]

    def __iter__(self) -> Iterator[tuple[Row, pd.DataFrame]]:
        return map(self.__getitem__, range(len(self)))

    def outline(self) -> dict[str, list[Any]]:
        return {name: [key[name] for key in self.keys] for name in self.by}


def label_of(key: Mapping[Any, Any]) -> str:
    return ", ".join(map(str, key.values()))


def heading_of(key: Row) -> str:
    """For the start of a line. The user's own names keep their case."""
    words = group_in_words(key)
    return capitalised(words) if words.startswith(("females", "males")) else words


def check_key_names(names: Sequence[str], taken: Sequence[str] = ()) -> None:
    """Refuse to name a key column as another column of the result is named."""
    for index, name in enumerate(names):
        if name in (*taken, *names[:index], "parameter", *VALUES):
            raise InputError(
                f"The result would have two columns '{name}'. Name it once; or rename the file's column, as in "
                f'columns = {{ my_{name} = "{name}" }}, and use that name.'
            )
