"""Trying an analysis on one table, to learn whether it would run."""

from __future__ import annotations

import re
from typing import NamedTuple

from vitreus.core.declarations.analysis import Analysis
from vitreus.core.declarations.parameters import Parameter
from vitreus.core.declarations.source import TableSource
from vitreus.core.declarations.spelling import Spelling, Voice
from vitreus.core.errors import MissingTable, VitreusError
from vitreus.core.notes import Note, Notes, Reading
from vitreus.core.wording import listed
from vitreus.core.workers import in_this_process
from vitreus.study.catalog import FIELDS
from vitreus.tables.reader import read_table

# These take a moment, and so are run. The others are taken as far as the checks of their input.
_QUICK = (*FIELDS["Surveys"], "degree_days")
_MOST_ROWS_RUN = 20_000
_ABOUT_VALUES = ("units_suspect", "values_suspect")


class Trial(NamedTuple):
    """With no `reading` it would stop, on `error`; `readable` is whether it got past reading the table."""

    reading: Reading | None
    needs: str = ""
    warnings: tuple[Note, ...] = ()
    error: str = ""
    readable: bool = False


def try_table(analysis: Analysis, parameter: Parameter, source: TableSource, voice: Voice) -> Trial:
    tables = [each.name for each in analysis.parameters.values() if each.layouts]
    others = [each.name for each in analysis.parameters.values() if each.required and each is not parameter]
    spelling = Spelling(voice, list(analysis.parameters), {parameter.name: source})
    needs, refusal = listed(others), ""
    if not others and parameter.name not in tables[:1] and analysis.name in _QUICK:
        needs = tables[0]
    elif not others:
        try:
            return _alone(analysis, parameter, source, voice)
        except MissingTable:
            needs = tables[1]
        except VitreusError as error:
            about_options = source.name not in str(error) or re.match(r"[^:]*(needs|Give) .*[`“-]", str(error))
            if analysis.name not in _QUICK and about_options:
                needs = "further tables or options"
            else:
                refusal = str(error)
    notes = Notes()
    try:
        table = read_table(source, parameter.layouts, notes)
    except VitreusError as error:
        return Trial(None, error=spelling(str(error)))
    if refusal:
        # A message that names rows is about a fault in them.
        return Trial(None, error=refusal, readable=not re.search(r", rows? \d", refusal))
    return Trial(table.reading, needs, _warnings(notes.items, spelling))


def _alone(analysis: Analysis, parameter: Parameter, source: TableSource, voice: Voice) -> Trial:
    quick = analysis.name in _QUICK
    few = {"replicates": 10} if quick and "replicates" in analysis.parameters else {}
    job = analysis.prepare({parameter.name: source} | few, voice)
    reading, warnings = job.origin.inputs[0], _warnings(job.plan.notes.items, job.spelling)
    if not quick:  # Only what is about the table, since most tables that these can read are not meant for them.
        warnings = tuple(note for note in warnings if note.message.startswith(source.name))
    elif reading.rows <= _MOST_ROWS_RUN:
        with in_this_process():
            warnings += tuple(note for note in job.run().warnings if note.code in _ABOUT_VALUES)
    return Trial(reading, "", warnings)


def _warnings(notes: list[Note], spelling: Spelling) -> tuple[Note, ...]:
    return tuple(Note(note.code, spelling(note.message)) for note in notes if note.level == "warning")
