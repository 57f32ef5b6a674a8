"""The workbook's first sheet: the findings, the cautions and the report's main tables, as numbers."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from vitreus.report.blocks import Block, Heading, Paragraph, Table
from vitreus.report.cautions import once_each
from vitreus.report.contents import Contents
from vitreus.report.first_page import heading_blocks
from vitreus.report.topics import filled_topics, front_tables, leading_findings
from vitreus.report.workbook.formats import Formats, write_headings, write_number

_TEXT_COLUMNS, _LETTERS, _LINE_POINTS = 9, 125, 15


def write_summary(sheet: Any, contents: Contents, formats: Formats) -> None:
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.set_column(0, 0, 28)
    sheet.set_column(1, 60, 13)
    row = 0
    for block in _blocks(contents):
        if isinstance(block, Heading):
            row += bool(row)
            sheet.write_string(row, 0, block.text, formats.heading if block.level else formats.title)
            row += 1
        elif isinstance(block, Paragraph):
            form = {"caution": formats.caution, "alarm": formats.alarm}.get(block.kind, formats.wrapped)
            row = _write_text(sheet, row, f"{block.lead} {block.text}".strip(), form)
        elif isinstance(block, Table):
            caption = block.caption.removesuffix(" In brackets are 95% intervals.")
            row = write_block(sheet, _write_text(sheet, row, caption, formats.caption), block, formats) + 1


def _blocks(contents: Contents) -> Iterator[Block]:
    yield from heading_blocks(contents)
    yield from (Paragraph(part.failure, "alarm", f"{part.title} failed.") for part in contents.parts if part.failure)
    for each in once_each(contents.warnings()):
        lead = "Do not use these numbers yet" if each.note.grave else "Caution"
        yield Paragraph(each.text, "alarm" if each.note.grave else "caution", f"{lead} ({'; '.join(each.sections)}):")
    for part, result in contents.finished():
        yield Heading(part.title, 1)
        told = leading_findings(result)
        yield from (Paragraph(finding.text) for finding in told)
        yield from front_tables(result)
        topics = [
            each
            for each in filled_topics(result, told, result.presentation.front, part.tables)
            if not each.topic.diagnostic
        ]
        for topic, blocks in topics:
            yield from [Heading(topic.title, 2)] * (len(topics) > 1)
            yield from blocks


def _write_text(sheet: Any, row: int, text: str, form: Any) -> int:
    sheet.merge_range(row, 0, row, _TEXT_COLUMNS - 1, "", form)
    sheet.write_string(row, 0, text, form)
    sheet.set_row(row, min(_LINE_POINTS * sum(math.ceil(len(line) / _LETTERS) or 1 for line in text.split("\n")), 400))
    return row + 1


def write_block(sheet: Any, row: int, table: Table, formats: Formats) -> int:
    """An interval's ends get columns of their own, so that they can be worked with."""
    widths = [max(1, *(len(cells[index].values) for cells in table.rows)) for index in range(len(table.headings))]
    headings = [
        text
        for heading, width in zip(table.headings, widths, strict=True)
        for text in [heading, "95% from", "to"][:width]
    ]
    right = [numeric for numeric, width in zip(table.numeric, widths, strict=True) for _ in range(width)]
    write_headings(sheet, row, headings, formats, right)
    for cells in table.rows:
        row, column = row + 1, 0
        for cell, width in zip(cells, widths, strict=True):
            for offset, value in enumerate(cell.values):
                write_number(sheet, row, column + offset, value, formats.of(cell))
            if cell.text and not cell.values:
                sheet.write_string(row, column, cell.text, formats.wrapped)
            column += width
    return _write_text(sheet, row + 1, "Its own sheet has more rows.", formats.caption) if table.footnote else row + 1
