"""The marks of an xlsx workbook (ECMA-376, part 1, chapter 18).

Parsing the XML a second time would double the wait. So each piece is searched for the few bytes that a mark needs,
and only the cells found in that way are looked at.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator

from vitreus.core import limits
from vitreus.tables.cell_errors import UNSAVED, is_error_cell
from vitreus.tables.workbook.archive import Archive
from vitreus.tables.workbook.marks import (
    DAY_ZERO_1904,
    ERROR_CODES,
    SOME_ERROR,
    Book,
    Marks,
    column_letters,
    column_number,
    digits_shown,
)

_YES = ("1", "true")
_ENDS = 100_000
_PREFIX = re.compile(rb"<(\w+:)(?:row|sheetData)\b")
_IRREGULAR = re.compile(rb'<(?:c|row)(?! r=")[\s>/]|>\s+<[cfv][\s>]')
_OPENING = re.compile(rb"<(c|row)(?=[\s>/])([^>]*)>")
_REFERENCE = re.compile(rb'\sr="([A-Z]*)(\d+)"')
_DIMENSION = re.compile(rb'<dimension ref="[A-Z]+\d+:([A-Z]{1,3})(\d{1,10})"')
_CELL = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,10})"([^>/]*)>')
_HIDDEN = re.compile(rb'<row r="(\d+)"[^>]*\shidden="(?:1|true)"')
_ERROR = re.compile(rb"<v>(#(?!N/A<)[^<]*)</v>")
_NO_RESULT = re.compile(rb"<f\b[^>]*(?:/>|>[^<]*</f>)(<v ?/>|<v></v>|<v>0</v>|)</c>")
_RESULT = re.compile(rb'<c r="([A-Z]+)\d+"[^>]*><f\b[^>]*(?:/>|>[^<]*</f>)<v>(?!0<)[^<]')
# Of a given style, and with fewer digits than that shows.
_SHORT = rb'<c r="([A-Z]++)(\d++)"(?: [^s]\w*+="\w*+")*+%b[^>/]*+>(?:<f\b[^>]*(?:/>|>[^<]*</f>))?<v>\d{1,%d}[.<]'


def read_marks(archive: Archive, path: str, book: Book, wanted: str | None) -> None:
    """Fill in `book`. `path` is the part that lists the sheets."""
    links, elements = archive.links(path), list(archive.elements(path))
    settings = {key: value for e in elements if e.tag in ("workbookPr", "calcPr") for key, value in e.attrib.items()}
    if settings.get("date1904") in _YES:
        book.day_zero = DAY_ZERO_1904
    # A program that cannot calculate saves 0 for each formula, and asks Excel to work them out on opening.
    uncalculated = settings.get("fullCalcOnLoad") in _YES or settings.get("calcOnSave", "1") not in _YES
    styles = _padding_styles(archive, links.get("styles", "xl/styles.xml"))
    sheets = [(e.get("name", ""), links.get(e.get("id", ""), "")) for e in elements if e.tag == "sheet"]
    named = [part for title, part in sheets if wanted and title.strip().casefold() == wanted.strip().casefold()]
    with_new_errors = []
    for index, (_, part) in enumerate(sheets):
        if part in archive.parts and (part in named or not named):
            scan = _Scan(book.sheets[index], styles, uncalculated)
            scan.read(archive.pieces(part))
            scan.judge_zeros(archive.pieces(part))
            with_new_errors += [part] * scan.new_errors
    archive.check_sizes(but=[part for _, part in sheets])
    if with_new_errors:
        # The library refuses a whole sheet for one error that it does not know, such as #SPILL!.
        book.data = archive.edited(with_new_errors, lambda piece: piece.replace(b' t="e"', b' t="str"'))


def _padding_styles(archive: Archive, path: str) -> dict[int, int]:
    """The digits shown by each cell style that pads with zeros."""
    groups = {element.tag: element for element in archive.elements(path)}
    digits = {each.get("numFmtId"): digits_shown(each.get("formatCode", "")) for each in groups.get("numFmts", ())}
    styles = enumerate(groups.get("cellXfs", ()))
    return {index: shown for index, style in styles if (shown := digits.get(style.get("numFmtId")))}


class _Scan:
    """One pass over a sheet's XML."""

    def __init__(self, marks: Marks, styles: dict[int, int], uncalculated: bool) -> None:
        self._marks, self._styles, self._uncalculated = marks, styles, uncalculated
        self._zeros: dict[bytes, list[int]] = defaultdict(list)
        self._row = self._column = 0
        self.new_errors = False

    def read(self, pieces: Iterator[bytes]) -> None:
        marks, filled, suspect = self._marks, 0, False
        for piece in map(self._regular, pieces):
            if size := _DIMENSION.search(piece, 0, 5000):
                width = column_number(size[1]) + 1
                suspect = width > limits.COLUMNS or width * int(size[2]) > limits.WORKBOOK_CELLS
            # Rows come in order, so the ends of a piece show how far it reaches unless a cell has strayed.
            self._measure(piece if suspect or len(piece) < 2 * _ENDS else piece[:_ENDS] + b">" + piece[-_ENDS:])
            marks.filled = filled = filled + piece.count(b"</c>")
            if marks.extent > limits.WORKBOOK_CELLS:
                continue
            # One byte is found many times faster than a word.
            if b"#" in piece:
                self._errors(piece)
            if b"f" in piece and b"<f" in piece:
                self._formulas(piece)
            if b"h" in piece and (b'hidden="1' in piece or b'hidden="t' in piece):
                marks.hidden += [int(row) - 1 for row in _HIDDEN.findall(piece)]
            self._padded(piece)

    def judge_zeros(self, pieces: Iterator[bytes]) -> None:
        """Where other formulas of the column have results, the program supplied them, and 0 is one too."""
        for piece in pieces if self._zeros else ():
            for letters in set(_RESULT.findall(self._regular(piece))):
                self._zeros.pop(letters, None)
        for letters, rows in self._zeros.items():
            self._marks.texts[column_number(letters), UNSAVED] += rows

    def _regular(self, piece: bytes) -> bytes:
        """The piece as Excel would write it: no prefixes or indents, and each row and cell led by its place."""
        if prefix := _PREFIX.search(piece, 0, _ENDS):
            piece = piece.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</")
        if not _IRREGULAR.search(piece, 0, _ENDS):
            return piece
        return _OPENING.sub(self._placed, re.sub(rb">\s+<", b"><", piece.replace(b"'", b'"')))

    def _placed(self, tag: re.Match[bytes]) -> bytes:
        given = _REFERENCE.search(tag[2])
        if tag[1] == b"row":
            self._row, self._column = int(given[2]) if given else self._row + 1, -1
            return b'<row r="%d"%b>' % (self._row, tag[2])
        self._column = column_number(given[1]) if given else self._column + 1
        row = int(given[2]) if given else self._row
        return b'<c r="%b%d"%b>' % (column_letters(self._column).encode(), row, tag[2])

    def _measure(self, text: bytes) -> None:
        if cells := _CELL.findall(text):
            for letters, row in {letters: row for letters, row, _ in cells}.items():
                self._marks.reach(int(row) - 1, column_number(letters))

    def _errors(self, piece: bytes) -> None:
        for found in _ERROR.finditer(piece):
            letters, row, attributes = _cell_at(piece, found.start())
            if b't="e"' in attributes:
                text = found[1].decode(errors="replace")
                self.new_errors |= text not in ERROR_CODES.values()
                self._marks.texts[column_number(letters), text if is_error_cell(text) else SOME_ERROR].append(row)

    def _formulas(self, piece: bytes) -> None:
        for found in _NO_RESULT.finditer(piece):
            zero = found[1] == b"<v>0</v>"
            if zero and not self._uncalculated:
                continue
            letters, row, attributes = _cell_at(piece, found.start())
            if zero:
                if b't="s"' not in attributes:
                    self._zeros[letters].append(row)
            elif not (found[1] and b't="str"' in attributes):  # That is the result "", a true blank.
                self._marks.texts[column_number(letters), UNSAVED].append(row)

    def _padded(self, piece: bytes) -> None:
        for style, digits in self._styles.items():
            if (styled := b' s="%d"' % style) not in piece:
                continue
            rows = defaultdict(list)
            for letters, row in re.findall(_SHORT % (styled, digits - 1), piece):
                rows[letters].append(int(row) - 1)
            for letters, own in rows.items():
                self._marks.padded[column_number(letters), digits] += own


def _cell_at(piece: bytes, position: int) -> tuple[bytes, int, bytes]:
    """The column's letters, the row and the attributes of the cell that holds this byte."""
    cell = _CELL.match(piece, piece.rfind(b"<c", 0, position))
    if cell is None:
        raise ValueError("A cell does not say where it is, though those before it did.")
    return cell[1], int(cell[2]) - 1, cell[3]
