"""The errors that users meet. Each message names the cause and the fix."""

from __future__ import annotations

import os
from collections.abc import Iterable
from difflib import get_close_matches


class VitreusError(Exception):
    """Any error that vitreus raises on purpose."""

    exit_status = 1


class InputError(VitreusError, ValueError):
    """A table, an option or a study file cannot be used as it stands."""

    exit_status = 2


class MissingTable(InputError):
    """The table that was given is sound, but is of no use without another."""


class AnalysisError(VitreusError):
    """The input is valid, but it gives no estimate."""


class WorkerError(AnalysisError):
    """A worker or a scheduler was lost. It says nothing of the data."""


class SaveError(VitreusError):
    """A result could not be written."""


def explain(error: Exception) -> str:
    """An error as a message for the user. With VITREUS_DEBUG set, an unforeseen one is raised instead."""
    if isinstance(error, VitreusError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The computer ran out of memory. Close other programs, or ask for fewer draws or replicates."
    if os.environ.get("VITREUS_DEBUG"):
        raise error
    return (
        f"This is a fault in vitreus ({type(error).__name__}: {error}). "
        "Run it again with VITREUS_DEBUG=1 set, and report what that prints."
    )


def raise_together(problems: Iterable[str]) -> None:
    """Raise one `InputError` for all the problems, if there are any."""
    distinct = list(dict.fromkeys(problems))
    if distinct:
        raise InputError("\n".join(distinct))


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest of `choices`, or lists them when none is near."""
    known = {choice.casefold(): choice for choice in choices}
    if near := get_close_matches(word.casefold(), known, n=1):
        return f"Did you mean '{known[near[0]]}'?"
    if not known:
        return "There are none to choose from."
    shown = list(known.values())
    return f"The choices are: {', '.join(shown[:25])}{', ...' if len(shown) > 25 else '.'}"
