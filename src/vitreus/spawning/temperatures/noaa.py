"""What is peculiar to NOAA's daily records (GHCN-Daily): quality flags, and a row for each kind of reading."""

from __future__ import annotations

from dataclasses import replace

from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import counted, listed
from vitreus.spawning.temperatures.layouts import ELEMENTS
from vitreus.tables.faults import rows_named
from vitreus.tables.reader import Loaded

_FAILED = list("DGIKLMNORSTWXZ")
"""Each names a check that the value failed. One that passed them all has a blank."""


def widened(table: Loaded, groups: list[str]) -> Loaded:
    """A table with a row for each element, as one with a column for each. A day keeps its first row's number."""
    frame, keys = table.frame, ["date", "station", *groups]
    elements = frame["element"].str.upper()
    if not (wanted := elements.isin(ELEMENTS.values())).any():
        raise InputError(f"{table.name} has no row of {listed(ELEMENTS.values(), last='or')}. Add the temperatures.")
    frame, elements = frame[wanted], elements[wanted]
    # A reading that is given twice makes a second row for its day, and is refused as any repeated date is.
    frame = frame.assign(copy=frame.groupby([*keys, "element"], dropna=False).cumcount())
    days = frame.groupby([*keys, "copy"], dropna=False)
    wide, day = frame[days.cumcount() == 0].copy(), days.ngroup()
    headers = {name: header for name, header in table.headers.items() if name not in ("value", "quality")}
    for name, element in ELEMENTS.items():
        if (own := elements == element).any():
            for ours, theirs in ((name, "value"), (f"{name}_quality", "quality")):
                wide[ours] = day[wide.index].map(frame.loc[own, theirs].set_axis(day[own]))
                headers |= {ours: table.headers[theirs]} if theirs in table.headers else {}
            if "value" in table.reading.units:
                table.reading.units[name] = table.reading.units["value"]
    return replace(table, frame=wide, headers=headers)


def drop_flagged(table: Loaded, columns: list[str], notes: Notes) -> None:
    """Empty the readings that failed one of NOAA's checks."""
    frame, rows = table.frame, []
    for name in columns:
        source = next((each for each in (f"{name}_quality", "quality") if each in table.headers), None)
        if source is None:
            continue
        # Attributes are the flags of measurement, quality and source, with commas between.
        flags = frame[source].fillna("").astype(str).str.replace(r"^[^,]*,([^,]*).*", r"\1", regex=True).str.strip()
        failed = flags.isin(_FAILED)
        noaa = frame[source].astype(str).str.contains(",").any() or "element" in table.headers
        # Another agency's G may mean good, but then few readings would have a blank.
        if noaa or ((failed | (flags == "")).all() and failed.mean() < 0.5):
            rows += frame.index[failed & frame[name].notna()].tolist()
            frame[name] = frame[name].mask(failed)
        elif flags.nunique() > 1:
            notes.warn(
                "quality_flags_unread",
                f"{table.name}: '{table.headers[source]}' has flags that are not NOAA's "
                f"({listed(sorted(set(flags) - {''}))}), and every reading was used. Keep the sound ones with `where`.",
            )
    if rows:
        notes.inform(
            "quality_flagged",
            f"{table.name}: took as missing {counted(len(rows), 'temperature')} that failed NOAA's quality checks "
            f"({rows_named(rows, 5)}).",
        )
