"""The groups of a table, what each one gives, and what they all share."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import pandas as pd

from vitreus.core.errors import InputError
from vitreus.core.results.estimates import VALUES, Row
from vitreus.core.results.presentation import Presentation

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Piece:
    """What one group gives.

    Attributes
    ----------
    panels
        For each of the form's charts, what draws this group's panel.
    draws
        The keys of each fit, and its replicates by parameter.
    """

    estimates: Sequence[Row]
    finding: str
    panels: Mapping[str, Callable[[Axes], None]] = field(default_factory=dict)
    tables: Mapping[str, Sequence[Row]] = field(default_factory=dict)
    draws: Sequence[tuple[Row, Mapping[str, Any]]] = ()


@dataclass(frozen=True)
class Chart:
    caption: str
    x: str
    y: str
    height: float = 3.2


@dataclass(frozen=True)
class Form:
    """What all of an analysis's groups share.

    Attributes
    ----------
    keys
        The key columns of the estimates, after those of `by`.
    headline
        The parameter on which groups are compared, and its name on an axis.
    compares
        Whether a figure sets the groups' headline estimates side by side.
    presentation
        Its labels and topics. The figure that compares groups is named "groups".
    """

    keys: Sequence[str]
    headline: tuple[str, str]
    charts: Mapping[str, Chart]
    method: tuple[str, ...]
    captions: Mapping[str, str]
    compares: bool = True
    presentation: Presentation = field(default_factory=Presentation)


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


def check_key_names(names: Sequence[str], taken: Sequence[str] = ()) -> None:
    """Refuse to name a key column as another column of the result is named."""
    for index, name in enumerate(names):
        if name in (*taken, *names[:index], "parameter", *VALUES):
            raise InputError(
                f"The result would have two columns '{name}'. Name it once; or rename the file's column, as in "
                f'columns = {{ my_{name} = "{name}" }}, and use that name.'
            )
