"""What a workbook holds beside its values: errors, formulas, hidden rows, formats, and cells that have strayed."""

import datetime
import io
import re
import struct
import sys
import zipfile
from pathlib import Path

import pytest
import saving
import xlsxwriter
import xlwt

import vitreus
from vitreus.tables.workbook import archive, read_sheets

FISH = [["site", "length", "ratio"], ["A", 400, 1], ["A", 410, 2], ["B", 420, 3]]
SHEET = "xl/worksheets/sheet1.xml"


def xlsx(change, rows=FISH, **settings):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, settings) as book:
        sheet = book.add_worksheet("Fish")
        for index, row in enumerate(rows):
            sheet.write_row(index, 0, row)
        change(book, sheet)
    return buffer.getvalue()


def edited(data, part, edit):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            text = old.read(name).decode()
            assert name != part or edit(text) != text
            new.writestr(name, edit(text) if name == part else text)
    return buffer.getvalue()


def with_cell(place, xml, data=None):
    pattern = rf'<c r="{place}".*?</c>'
    return edited(data or saving.xlsx(FISH), SHEET, lambda text: re.sub(pattern, f'<c r="{place}"{xml}</c>', text))


def shown(data):
    [(_, grid)] = read_sheets(data, "book", None)
    return [[cells.text(row) for cells in grid.columns] for row in range(grid.height)], grid


@pytest.mark.parametrize(
    ("xml", "words"),
    [
        (' t="e"><f>1/0</f><v>#DIV/0!</v>', "'#DIV/0!' is a spreadsheet's error"),
        (' t="e"><v>#SPILL!</v>', "'#SPILL!' is a spreadsheet's error"),
        ("><f>B2+10</f><v />", "has no saved result"),
        (' t="str"><f>B2+10</f>', "has no saved result"),
        ('><f t="shared" si="0"/>', "has no saved result"),
        ("><f>B2+10</f><v>0</v>", "has no saved result"),
    ],
)
def test_errors_and_unsaved_formulas_are_refused_only_where_they_are_used(read, xml, words):
    with pytest.raises(vitreus.InputError, match=f"row 3, column 'length': .*{words}"):
        read(with_cell("B3", xml))
    assert list(read(with_cell("C3", xml))["length"]) == [400, 410, 420]


@pytest.mark.parametrize("xml", [' t="e"><f>NA()</f><v>#N/A</v>', ' t="str"><f>""</f><v></v>'])
def test_not_available_and_an_empty_result_are_blanks(read, xml):
    assert list(read(with_cell("B3", xml))["length"].isna()) == [False, True, False]


def test_a_result_of_zero_stands_if_it_was_calculated(read):
    rows = [["site", "count"], ["A", 1], ["B", 1]]
    zero = with_cell("B2", "><f>1-1</f><v>0</v>", saving.xlsx(rows))
    by_excel = edited(zero, "xl/workbook.xml", lambda text: text.replace(' fullCalcOnLoad="1"', ""))
    assert list(read(by_excel)["count"]) == [0, 1]
    assert list(read(with_cell("B3", "><f>1+1</f><v>2</v>", zero))["count"]) == [0, 2]


def test_unsaved_formulas_beyond_the_last_value_are_seen(read):
    with pytest.raises(vitreus.InputError, match=r"row 3, .*no saved result"):
        read(with_cell("A3", "><f>A2</f><v/>", saving.xlsx([["length"], [400], [1]])))


def test_a_formula_filled_down_past_the_data_adds_no_rows(read):
    data = xlsx(lambda _, sheet: [sheet.write_formula(row, 2, "=1/0", None, "#DIV/0!") for row in range(1, 9)])
    assert list(read(data).index) == [2, 3, 4]


@pytest.mark.parametrize(
    "style",
    [
        lambda text: re.sub(r"<(/?)(?=\w)", r"<\1x:", text).replace("xmlns=", "xmlns:x="),
        lambda text: re.sub(r' r="\w+"', "", text),
        lambda text: text.replace('"', "'"),
        lambda text: re.sub(r"(<(?:row|c|v|f)\b|</(?:row|c)>)", r"\n  \1", text),
        lambda text: re.sub(r'<c (r="\w+") ([^>]*)>', r"<c \2 \1>", text),
    ],
)
def test_marks_are_found_however_the_xml_is_written(style):
    def change(book, sheet):
        sheet.write_formula("B3", "=1/0", None, "#DIV/0!")
        sheet.write_formula("C2", "=B2")
        sheet.write("A4", 7, book.add_format({"num_format": "000"}))
        sheet.set_row(3, options={"hidden": True})

    rows, grid = shown(edited(xlsx(change), SHEET, style))
    assert rows[1:] == [["A", "400", "=formula"], ["A", "#DIV/0!", "2"], ["007", "420", "3"]]
    assert grid.hidden == [4]


def test_marks_are_found_across_the_pieces_of_a_long_sheet(monkeypatch):
    def change(_, sheet):
        for row in range(1, 200):
            sheet.write(row, 0, row)
            sheet.write_formula(row, 1, "=1/0", None, "#NUM!" if row % 3 else row)

    monkeypatch.setattr(archive, "_CHUNK", 333)
    rows, _ = shown(xlsx(change))
    assert [row[1] for row in rows[1:]] == ["#NUM!" if row % 3 else str(row) for row in range(1, 200)]


def test_hidden_rows_are_used_and_told_of(read):
    table = read(xlsx(lambda _, sheet: sheet.set_row(2, options={"hidden": True})))
    assert len(table) == 3
    assert "(row 3)" in table.attrs["notes"]["hidden_rows"]


def test_a_1904_workbook_counts_its_serials_from_1904(read):
    day = datetime.date(2021, 4, 8)
    rows = [["date"], [(day - datetime.date(1904, 1, 1)).days], [day]]
    table = read(xlsx(lambda *_: None, rows, date_1904=True, default_date_format="m/d/yy"))
    assert [each.date() for each in table["date"]] == [day, day]


def test_zero_padded_numbers_are_the_labels_shown_and_still_numbers(read):
    def change(book, sheet):
        padded = book.add_format({"num_format": "0000"})
        sheet.write_row("A2", [7, 400], padded)
        sheet.write_row("A3", [12345, 410.5], padded)

    table = read(xlsx(change, [["tag", "length"], [], [], ["0007", 420], [7, 430]]))
    assert list(table["tag"][:3]) == ["0007", "12345", "0007"]
    assert table["tag"].iloc[3] == "7"
    assert list(table["length"]) == [400, 410.5, 420, 430]


def test_a_stray_cell_on_another_sheet_stops_nothing(read):
    data = xlsx(lambda book, _: book.add_worksheet("Notes").write("Z1048576", "x"))
    assert len(read(data)) == len(read(data, sheet="Fish")) == 3
    assert "sheet 'Notes'" in dict(read_sheets(data, "book", None))["Notes"].refusal
    with pytest.raises(vitreus.InputError, match=r"sheet 'Notes'.* cell Z1048576"):
        read(data, sheet="Notes")


@pytest.mark.parametrize("stray", ["Z1048576", "XFD2"])
def test_a_sheet_that_may_be_the_table_is_never_passed_over(read, stray):
    def change(book, sheet):
        sheet.write(stray, "x")
        book.add_worksheet("Last year").write_column("A1", ["length", 300])

    with pytest.raises(vitreus.InputError, match=rf"sheet 'Fish'.* cell {stray}\."):
        read(xlsx(change))


@pytest.mark.parametrize("length", [3, 3000])
def test_the_marks_of_an_xls(length):
    book, buffer = xlwt.Workbook(), io.BytesIO()
    book.dates_1904 = True
    book.add_sheet("Hidden").visibility = 1
    sheet, padded = book.add_sheet("Fish"), xlwt.easyxf(num_format_str="000")
    for row in range(length):
        for column, (value, style) in enumerate([(row, xlwt.Style.default_style), (7, padded), (8, padded)]):
            sheet.write(row, column, value, style)
    sheet.row(length - 1).set_cell_error(3, "#DIV/0!")
    sheet.row(0).set_cell_error(3, 0x2A)
    sheet.row(1).hidden = True
    book.save(buffer)
    rows, grid = shown(buffer.getvalue())
    assert (rows[0], rows[-1]) == (["0", "007", "008", ""], [str(length - 1), "007", "008", "#DIV/0!"])
    assert (grid.hidden, grid.day_zero.year) == ([2], 1904)


def test_the_marks_of_an_ods():
    cells = [
        'table:formula="of:=1/0" office:value-type="float" office:value="0"><text:p>#DIV/0!</text:p></table:table-cell',
        'table:formula="of:=1+1"/',
        'table:formula="of:=T(1)"><text:p/></table:table-cell',
        'table:number-columns-repeated="2" office:value-type="float" office:value="7"><text:p>007</text:p>'
        "</table:table-cell",
    ]
    row = "".join(f"<table:table-cell {cell}>" for cell in cells)
    row = f'<table:table-row table:visibility="filter" table:number-rows-repeated="2">{row}</table:table-row>'
    zero = '<table:calculation-settings><table:null-date table:date-value="1904-01-01"/></table:calculation-settings>'

    def edit(text):
        return text.replace("</table:table>", f"{row}</table:table>").replace("<table:table ", f"{zero}<table:table ")

    rows, grid = shown(edited(saving.ods([list("abcde")]), "content.xml", edit))
    assert rows[1:] == [["#DIV/0!", "=formula", "", "007", "007"]] * 2
    assert (grid.hidden, grid.day_zero.year) == ([2, 3], 1904)


def test_the_marks_of_an_xlsb():
    def record(kind, body=b""):
        return (bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])) + bytes([len(body)]) + body

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    sheet = record(129) + record(148, struct.pack("<4I", 0, 1, 0, 1)) + record(145)
    for row, (flags, kind, rest) in enumerate([(0, 3, b"\x07"), (0x10, 11, b"\x17" + bytes(10))]):
        sheet += record(0, struct.pack("<IIHBBBI", row, 0, 300, 0, flags, 0, 0))
        sheet += record(5, struct.pack("<IId", 0, 0, 400)) + record(kind, struct.pack("<II", 1, 0) + rest)
    listing = record(131) + record(153, struct.pack("<II", 1, 0) + text("")) + record(143)
    listing += record(156, struct.pack("<II", 0, 1) + text("rId1") + text("Fish")) + record(144) + record(132)
    link = '<Relationships><Relationship Id="rId1" Type="{}" Target="{}"/></Relationships>'
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as book:
        book.writestr("xl/workbook.bin", listing)
        book.writestr("xl/_rels/workbook.bin.rels", link.format(f"{kinds}/worksheet", "worksheets/sheet1.bin"))
        book.writestr("xl/worksheets/sheet1.bin", sheet + record(146) + record(130))
    rows, grid = shown(buffer.getvalue())
    assert rows == [["400", "#DIV/0!"], ["400", "#REF!"]]
    assert (grid.hidden, grid.day_zero.year) == ([2], 1904)


def test_a_host_programs_path_may_hold_anything(read, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path, Path(), None])
    assert list(read(saving.xlsx(FISH))["length"]) == [400, 410, 420]


def test_a_reader_that_cannot_start_does_not_blame_the_workbook(read, monkeypatch, tmp_path):
    (tmp_path / "python_calamine.py").write_text("raise ImportError('built for another machine')")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(vitreus.AnalysisError, match=r"no fault of its own.*built for another machine"):
        read(saving.xlsx(FISH))
    monkeypatch.setattr(sys, "executable", str(tmp_path / "gone"))
    with pytest.raises(vitreus.AnalysisError, match="no fault of its own"):
        read(saving.xlsx(FISH))
