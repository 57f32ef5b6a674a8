"""From the bytes of a text file to its text."""

from __future__ import annotations

import codecs
import re

from vitreus.core.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "mac_roman", "cp850"]
_CODE_PAGES += ["gb18030", "cp932", "cp949", "big5"]
# What Western text never has: a capital or a symbol inside a word, or a run of accented letters.
_NOT_WESTERN = re.compile(r"[a-z][À-ÞŽŠŒ]|[a-z][ƒ„…†‡ˆ‰‹˜›¡-©¬¯³¶¸¹¼-¿÷][a-z]|[^\x00-\x7f]{4}|\ufffd")
_BINARY = re.compile(r"[\x01-\x08\x0e-\x19\ufffd]")


def decode(data: bytes, name: str, encoding: str | None = None) -> tuple[str, str, bool]:
    """The text, its encoding, and whether that encoding is only a guess."""
    encoding = encoding or _marked(data)
    guessed = False
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeError as error:
        if encoding:
            raise InputError(
                f"{name} is not valid {encoding} text ({error}). Open it in Excel and save it as CSV UTF-8."
            ) from None
        (text, encoding), guessed = _unmarked(data), True
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    nuls = 0 if text.startswith("%PDF") else text.count("\0")
    # A stray NUL stands in what is otherwise text. Other kinds of file have control characters of every sort.
    if 0 < nuls < len(text) / 3 and len(_BINARY.findall(text[:100_000])) <= min(len(text), 100_000) / 1000:
        row = len(re.findall(r"\r*\n|\r", text[: text.index("\0")])) + 1
        raise InputError(f"{name}, row {row}: there is a NUL character, a sign of a damaged file. Retype the row.")
    if "\0" in text or text.startswith("%PDF"):
        raise InputError(f"{name} is neither text nor a workbook. Save the table as CSV or xlsx.")
    return text, (encoding or "utf-8").removesuffix("-sig"), guessed


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 with no mark: in Latin text every second byte is zero.
    start = data[:2000]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) <= len(start) / 40:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _unmarked(data: bytes) -> tuple[str, str]:
    """Text that is not UTF-8. Detectors guess wildly from a few accents, so Western European stands if it can."""
    mixed = data.decode("utf-8", errors="surrogateescape")
    strays = re.compile("[\udc80-\udcff]")
    sample = "".join([line for line in mixed.splitlines(keepends=True) if not line.isascii()][:500])[:50_000]
    if len(re.findall("[\xa0-\u017f\u2010-\u2026]", sample)) >= len(strays.findall(sample)):
        # Rows in two encodings, as when one file is pasted onto another.
        return strays.sub(
            lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"), mixed
        ), "utf-8 and cp1252"
    raw, encoding = sample.encode("utf-8", "surrogateescape"), "cp1252"
    if _NOT_WESTERN.search(raw.decode(encoding, "replace")):
        from charset_normalizer import from_bytes

        best = from_bytes(raw, cp_isolation=_CODE_PAGES, enable_fallback=False).best()
        encoding = best.encoding if best else encoding
    return data.decode(encoding, "replace"), encoding
