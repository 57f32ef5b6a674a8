"""The report as a Word file, with Word's own headings, captions and tables, so that it can be edited."""

from __future__ import annotations

import io
import re
from typing import Any
from xml.sax.saxutils import escape

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Inches, Pt, RGBColor

from vitreus.report.blocks import PAGE_WIDTH, Block, Document, Heading, Paragraph, Picture, Table

_W = nsdecls("w")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_INK, _SOFT, _BLUE = "1C2530", "414B57", "005C90"
# Size, colour, bold, and the space before and after, in points.
_STYLES = {
    "Normal": (10, _INK, False, 0, 4.5),
    "Title": (18, _INK, True, 0, 3),
    "Subtitle": (11, _INK, False, 0, 4),
    "Heading 1": (13, _BLUE, True, 11, 4),
    "Heading 2": (11, _INK, True, 9, 3),
    "Caption": (8.5, _SOFT, False, 4, 4),
    "Footer": (8.5, _SOFT, False, 0, 0),
    "Small": (8.5, _SOFT, False, 0, 4),
    "Note": (8.5, _INK, False, 0, 4),
    "Caution": (10, _INK, False, 0, 4.5),
    "Alarm": (10, _INK, False, 0, 4.5),
    "Table Text": (8.5, _INK, False, 1.5, 1.5),
}
_KINDS = {"subject": "Subtitle", "small": "Small", "note": "Note", "caution": "Caution", "alarm": "Alarm"}
_RULES = {"Caution": ("left", 24, "E69F00"), "Alarm": ("left", 24, "B43C00"), "Heading 1": ("bottom", 4, _BLUE)}
_TWIPS_A_LETTER, _CELL_MARGIN = 88, 80
_TABLE_STYLE = f"""<w:style {_W} w:type="table" w:customStyle="1" w:styleId="ReportTable"><w:name w:val="Report Table"/>
<w:tblPr><w:tblStyleRowBandSize w:val="1"/><w:tblBorders><w:top w:val="single" w:sz="4" w:color="{_SOFT}"/>
<w:bottom w:val="single" w:sz="4" w:color="{_SOFT}"/></w:tblBorders><w:tblCellMar>
<w:left w:w="{_CELL_MARGIN}" w:type="dxa"/><w:right w:w="{_CELL_MARGIN}" w:type="dxa"/></w:tblCellMar></w:tblPr>
<w:tblStylePr w:type="firstRow"><w:tcPr><w:tcBorders><w:bottom w:val="single" w:sz="4" w:color="{_SOFT}"/>
</w:tcBorders></w:tcPr></w:tblStylePr>
<w:tblStylePr w:type="band2Horz"><w:tcPr><w:shd w:val="clear" w:color="auto" w:fill="F3F5F7"/></w:tcPr></w:tblStylePr>
</w:style>"""


def word_file(document: Document) -> bytes:
    file = _styled(document.title)
    for number, group in enumerate(document.groups):
        together = number > 0 and group.fits
        for index, block in enumerate(group.blocks):
            opens = number > 0 and index < 3 and isinstance(block, Paragraph) and block.kind in ("caution", "alarm")
            keep = (together or opens) and index < len(group.blocks) - 1
            _add(file, block, keep=keep, new_page=group.new_page and not index)
    buffer = io.BytesIO()
    file.save(buffer)
    return buffer.getvalue()


def _styled(title: str) -> Any:
    file = docx.Document()
    about = file.core_properties
    about.title, about.author, about.comments, about.last_modified_by = _clean(title)[:255], "", "", ""
    for name in ("created", "modified"):  # These are the template's dates.
        about._element.remove(about._element.find(qn(f"dcterms:{name}")))
    page = file.sections[0]
    page.top_margin = page.bottom_margin = Inches(0.75)
    page.left_margin = page.right_margin = Inches((8.5 - PAGE_WIDTH) / 2)
    styles: Any = file.styles
    # The template has a hundred table styles, which would be searched for every paragraph and saved in every file.
    for element in styles.element.xpath("w:style[@w:type='table' and not(@w:default)]"):
        styles.element.remove(element)
    for name, (size, colour, bold, before, after) in _STYLES.items():
        style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        for element in style.element.xpath("w:pPr/w:pBdr | w:pPr/w:contextualSpacing | w:rPr"):
            element.getparent().remove(element)
        font, form = style.font, style.paragraph_format
        font.name, font.size, font.bold, font.color.rgb = "Arial", Pt(size), bold, RGBColor.from_string(colour)
        form.space_before, form.space_after, form.line_spacing = Pt(before), Pt(after), 1.1 if size == 10 else 1
        if name in _RULES:
            side, width, shade = _RULES[name]
            rule = f'<w:pBdr {_W}><w:{side} w:val="single" w:sz="{width}" w:space="3" w:color="{shade}"/></w:pBdr>'
            style.element.pPr.find(qn("w:spacing")).addprevious(parse_xml(rule))
    styles.element.append(parse_xml(_TABLE_STYLE))
    footer = page.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    footer._p.append(_field("PAGE", "1"))
    return file


def _clean(text: str) -> str:
    return _NOT_IN_XML.sub("?", text)


def _field(code: str, text: str, *, bold: bool = False) -> Any:
    run = f"<w:r>{'<w:rPr><w:b/></w:rPr>' * bold}<w:t>{text}</w:t></w:r>"
    return parse_xml(f'<w:fldSimple {_W} w:instr="{code}">{run}</w:fldSimple>')


def _paragraph(file: Any, style: str, *, keep: bool, new_page: bool = False) -> Any:
    paragraph = file.add_paragraph()
    paragraph._p.style = style.replace(" ", "")
    paragraph.paragraph_format.keep_with_next = keep or None
    paragraph.paragraph_format.page_break_before = new_page or None
    return paragraph


def _write(paragraph: Any, text: str) -> None:
    for index, piece in enumerate(re.split(r"`(\w+)`", _clean(text))):
        run = paragraph.add_run(piece)
        if index % 2:
            run.font.name = "Courier New"


def _caption(paragraph: Any, lead: str, text: str) -> None:
    """The number is a field, so Word renumbers and can list the figures and tables."""
    kind, number = lead.split()
    paragraph.add_run(f"{kind} ").bold = True
    paragraph._p.append(_field(f"SEQ {kind} \\* ARABIC", number, bold=True))
    paragraph.add_run(". ").bold = True
    _write(paragraph, text)


def _add(file: Any, block: Block, *, keep: bool, new_page: bool) -> None:
    match block:
        case Heading(text, level):
            _write(_paragraph(file, f"Heading {level}" if level else "Title", keep=True, new_page=new_page), text)
        case Paragraph(text, kind, lead):
            paragraph = _paragraph(file, _KINDS.get(kind, "Normal"), keep=keep, new_page=new_page)
            if lead:
                paragraph.add_run(f"{_clean(lead)} ").bold = True
            _write(paragraph, text)
        case Picture(figure, lead):
            paragraph = _paragraph(file, "Table Text", keep=True, new_page=new_page)
            paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
            picture = paragraph.add_run().add_picture(io.BytesIO(figure.png), *map(Inches, block.inches))
            picture._inline.attrib.update(dict.fromkeys(("distT", "distB", "distL", "distR"), "0"))
            picture._inline.docPr.set("descr", _clean(figure.caption))
            _caption(_paragraph(file, "Caption", keep=keep), lead, figure.caption)
        case Table():
            if block.caption:
                _caption(_paragraph(file, "Caption", keep=True, new_page=new_page), block.lead, block.caption)
            # python-docx takes a millisecond for each cell, and so the table is written as XML.
            file.element.body.sectPr.addprevious(parse_xml(_table(block, keep=keep or len(block.rows) <= 16)))
            after = _paragraph(file, "Small", keep=keep)
            _write(after, block.footnote)
            if not block.footnote:
                after.paragraph_format.line_spacing = Pt(2)


def _widths(table: Table) -> list[int]:
    """In twentieths of a point. Numbers and headings' words get all that they need, and long text what is left."""
    needed, wanted = [], []
    for index, (heading, numeric) in enumerate(zip(table.headings, table.numeric, strict=True)):
        texts = [row[index].text for row in table.rows]
        longest = max(len(text) + 0.7 * text.count("%") for text in texts)  # That sign is wider than a digit.
        word = 1.15 * max(map(len, heading.split()), default=0)
        needed.append(max(word, longest if numeric else min(longest, 18 if index == 0 else 12)))
        wanted.append(max(needed[-1], 1.05 * longest, 1.1 * len(heading) if len(heading) < 24 else len(heading) / 1.7))
    room = (1440 * PAGE_WIDTH - 2 * _CELL_MARGIN * len(needed)) / _TWIPS_A_LETTER
    share = min(max((room - sum(needed)) / max(sum(wanted) - sum(needed), 1e-9), 0), 1)
    letters = [least + share * (most - least) for least, most in zip(needed, wanted, strict=True)]
    scale = min(room / sum(letters), 1.15)
    return [round(scale * each * _TWIPS_A_LETTER) + 2 * _CELL_MARGIN for each in letters]


def _table(table: Table, *, keep: bool) -> str:
    widths, numeric = _widths(table), table.numeric

    def row(texts: Any, *, head: bool) -> str:
        cells = "".join(
            f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/><w:vAlign w:val="{"bottom" if head else "top"}"/>'
            f'</w:tcPr><w:p><w:pPr><w:pStyle w:val="TableText"/>{"<w:keepNext/>" * (keep or head)}'
            f'<w:jc w:val="{"right" if right else "left"}"/></w:pPr><w:r>{"<w:rPr><w:b/></w:rPr>" * head}'
            f'<w:t xml:space="preserve">{escape(_clean(text))}</w:t></w:r></w:p></w:tc>'
            for text, width, right in zip(texts, widths, numeric, strict=True)
        )
        return f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * head}</w:trPr>{cells}</w:tr>"

    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    rows = "".join(row([cell.text for cell in cells], head=False) for cells in table.rows)
    return (
        f'<w:tbl {_W}><w:tblPr><w:tblStyle w:val="ReportTable"/><w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
        '<w:tblLook w:val="0420" w:firstRow="1" w:noHBand="0" w:noVBand="1"/></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>{row(table.headings, head=True)}{rows}</w:tbl>"
    )
