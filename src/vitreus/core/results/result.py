"""What every analysis returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import astuple, dataclass, field
from typing import TYPE_CHECKING, Any

from vitreus.core.errors import suggest
from vitreus.core.notes import Note, Reading
from vitreus.core.plotting.figure import Figure
from vitreus.core.results.presentation import Presentation
from vitreus.core.shown_units import System
from vitreus.core.subject import Subject

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr


@dataclass(frozen=True)
class Finding:
    """A conclusion in plain words. Those that call for a decision open the report. `topic` is a `Topic`'s title."""

    text: str
    decision: bool = False
    topic: str = ""


@dataclass(frozen=True)
class Origin:
    """What a result was made from. Two results with one fingerprint hold the same numbers."""

    analysis: str = ""
    options: Mapping[str, Any] = field(default_factory=dict)
    inputs: tuple[Reading, ...] = ()
    version: str = ""
    fingerprint: str = ""
    code: str = ""
    """The digest of the package's files. It is empty in a result that was saved before this was recorded."""
    libraries: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The outcome of one analysis.

    Attributes
    ----------
    estimates
        Key columns, then parameter, estimate, se, lower and upper (95%).
    tables
        Further tables by name. `result.models` and `result["models"]` reach them too.
    figures
        Figures by name, drawn when first asked for.
    draws
        Posterior draws or simulated replicates, where there are any.
    findings, method
        What was found and how, in plain words.
    captions
        What each parameter and table means.
    remarks
        The notes as objects; `notes` has them as a table.
    describes
        The species, sexes, waters and years of the fish, as far as the tables say.
    presentation
        The words and units for its names, and the topics of its report.
    units
        What its findings, notes and figures are in: "metric" or "us". Its tables are always metric.
    """

    estimates: pd.DataFrame
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    figures: Mapping[str, Figure] = field(default_factory=dict)
    draws: xr.Dataset | None = None
    findings: tuple[Finding, ...] = ()
    method: tuple[str, ...] = ()
    captions: Mapping[str, str] = field(default_factory=dict)
    remarks: tuple[Note, ...] = ()
    origin: Origin = field(default_factory=Origin)
    describes: Subject = field(default_factory=Subject)
    presentation: Presentation = field(default_factory=Presentation)
    units: System = "metric"

    @property
    def analysis(self) -> str:
        return self.origin.analysis

    @property
    def options(self) -> Mapping[str, Any]:
        return self.origin.options

    @property
    def notes(self) -> pd.DataFrame:
        """Every note: code, message and level."""
        import pandas as pd

        rows = [astuple(note) for note in self.remarks]
        return pd.DataFrame(rows, columns=["code", "message", "level"], dtype="str")

    @property
    def warnings(self) -> list[Note]:
        """The notes that put a number in doubt."""
        return [note for note in self.remarks if note.level == "warning"]

    def all_tables(self) -> dict[str, pd.DataFrame]:
        return {"estimates": self.estimates, "notes": self.notes, **self.tables}

    def __getitem__(self, name: str) -> pd.DataFrame:
        tables = self.all_tables()
        if name not in tables:
            raise KeyError(f"This result has no table '{name}'. {suggest(name, tables)}")
        return tables[name]

    def __getattr__(self, name: str) -> pd.DataFrame:
        tables: Mapping[str, pd.DataFrame] = vars(self).get("tables", {})
        if name not in tables:
            raise AttributeError(f"This result has no table '{name}'. {suggest(name, ['estimates', *tables])}")
        return tables[name]

    def __repr__(self) -> str:
        from vitreus.core.results.display import as_text

        return as_text(self)

    def _repr_html_(self) -> str:
        from vitreus.core.results.display import as_html

        return as_html(self)
