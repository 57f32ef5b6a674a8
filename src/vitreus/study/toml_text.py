"""TOML as Notepad saves it and as Windows users type it."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from vitreus.core import limits
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.tables.decoding import decode
from vitreus.tables.files import read_bytes

_STRING = re.compile(r"""(?P<key>\b(?:from|file|asap|lowestoft)\s*=\s*)?"(?P<text>(?:[^"\\\n]|\\.)*)"|'[^'\n]*'|\#.*""")
# Text, or else a space that TOML does not know, as comes with lines copied from a web page or an email.
_ODD_SPACE = re.compile(
    r"""(?s:"{3}.*?"{3}|'{3}.*?'{3})|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|\#.*"""
    r"|(?P<space>[\xa0\u2000-\u200a\u202f\u205f\u3000])|(?P<unseen>[\u200b-\u200f\u2060\ufeff])"
)
TABLE_FILE = re.compile(r".*\.(csv|tsv|txt|dat|xls[xmb]?|ods)", re.IGNORECASE)
_HINTS = (
    ("[“”‘’]", 'It has curly quotes, as a word processor types them. Use straight ones: ".'),
    (r"\\", "In a path, write / for \\, or put the path in 'single quotes'."),
    (r"=.*\b(True|False|TRUE|FALSE)\b", "Write true and false in lower case."),
    (r"[=,\[]\s*\.\d", "Write a zero before the decimal point: 0.5."),
    (r"=\s*-?\d+,\d", "Write decimals with a point, and lists in brackets: [0.1, 0.2]."),
    (r"=\s*(?!true|false)[A-Za-z]", 'Put text in quotes: "like this".'),
    (r"\{[^}]*$", "Keep each { ... } on one line."),
)


def read_toml(path: Path, notes: Notes | None = None) -> dict[str, Any]:
    text, encoding, guessed = decode(read_bytes(path, limits.STUDY_BYTES), path.name)
    if guessed and notes is not None:
        (notes.inform if encoding == "cp1252" else notes.warn)(
            "encoding_guessed",
            f"{path.name} does not say how its accents are stored, and was read as {encoding}. "
            "If titles or names look wrong, save it as UTF-8.",
        )
    text = re.sub(r"\r+\n|\r", "\n", text)
    try:
        return parse_toml(text)
    except (ValueError, RecursionError) as error:
        found = re.search(r"line (\d+)", str(error))
        lines = text.rstrip().split("\n")
        number = min(int(found[1]), len(lines)) if found else len(lines)
        line = lines[number - 1].strip()
        hints = (hint for pattern, hint in _HINTS if re.search(pattern, line))
        hint = next(hints, "A line is `name = value` or a `[section]`, with every quote and bracket closed.")
        if "twice" in str(error) or "overwrite" in str(error):
            hint = "This name is given twice. Rename or delete one of them."
        reason = re.sub(r" \(at .*", "", str(error))
        raise InputError(f"{path.name}, line {number}: {reason}.\n    {line[:200]}\n{hint}") from None


def parse_toml(text: str, parse_float: Callable[[str], Any] = float) -> dict[str, Any]:
    """Parse TOML, taking a lone backslash in a path as a separator: `data\\releases.csv` has no `\\r` in it."""
    text = _ODD_SPACE.sub(lambda found: " " if found["space"] else "" if found["unseen"] else found[0], text)
    return tomllib.loads(_STRING.sub(_forward_slashes, text), parse_float=parse_float)


def _forward_slashes(found: re.Match[str]) -> str:
    text = found["text"]
    if text is None or not (found["key"] or TABLE_FILE.fullmatch(text)):
        return found[0]
    if "\\" not in re.sub(r"\\\\|\\u[0-9a-fA-F]{4}", "", text):
        return found[0]
    return found[0].replace("\\", "/")
