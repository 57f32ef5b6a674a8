"""What the commands print. Results go to stdout; progress and errors go to stderr."""

from __future__ import annotations

import json
import math
import re
import shutil
import sys
import textwrap
from collections.abc import Iterable
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from vitreus.core.declarations.source import SETTINGS
from vitreus.core.results.result import Result

if TYPE_CHECKING:
    from vitreus.study.folder import Written

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_NAMES = "|".join(SETTINGS[1:])
_SETTING = re.compile(rf"`({_NAMES})`|\b({_NAMES}) = |--({_NAMES.replace('_', '-')})\b")


def _plain(text: str) -> str:
    """Text from users' files must not steer the terminal."""
    return _CONTROL.sub("?", text)


def tell(text: str) -> None:
    print(_plain(text), file=sys.stderr, flush=True)


def show(text: str = "") -> None:
    print(_plain(text), flush=True)


def spelling_for(message: str) -> str:
    """If a message names a table's setting and does not spell it out, the line that shows how to give one."""
    if "file=" in message or not _SETTING.search(message):
        return ""
    return (
        "\nIn a command, a table's settings go with its name, and with no spaces, as in: "
        "file=fish.xlsx,sheet=Nets,units.length=in,columns.site=Lake,where.year=2018"
    )


def paragraphs(texts: Iterable[str]) -> None:
    """Prose, wrapped on a terminal and left in whole lines for a pipe."""
    width = min(shutil.get_terminal_size().columns, 100)
    for text in texts:
        show((textwrap.fill(text, width, break_on_hyphens=False) if sys.stdout.isatty() else text) + "\n")


def show_result(result: Result) -> None:
    from vitreus.core.results.display import leading_table

    paragraphs(f"{note.level.capitalize()}: {note.message}" for note in result.remarks)
    paged = any(topic.own_page for topic in result.presentation.topics)  # Those are too long for a terminal.
    paragraphs(finding.text for finding in result.findings if finding.decision or not paged)
    table, more = leading_table(result)
    show(f"{table.to_string(index=False)}\n{more}".rstrip())


def show_json(result: Result) -> None:
    def records(table: Any) -> list[dict[str, Any]]:
        rows = table.astype(object).where(table.notna(), None).to_dict("records")
        return [{k: str(v) if isinstance(v, float) and math.isinf(v) else v for k, v in r.items()} for r in rows]

    document = {
        "analysis": result.analysis,
        "notes": [asdict(note) for note in result.remarks],
        "findings": [finding.text for finding in result.findings],
        "estimates": records(result.estimates),
        "tables": {name: records(table) for name, table in result.tables.items()},
    }
    print(json.dumps(document, indent=1, allow_nan=False))


def tell_files(files: Iterable[Written]) -> None:
    for path, remark, replaced in files:
        tell(f"Wrote {path}{' in place of the last one' * replaced}{f'. {remark}' if remark else ''}")
