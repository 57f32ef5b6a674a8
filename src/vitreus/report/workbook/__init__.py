"""The workbook: a summary to read, a list of its sheets, every table on a sheet of its own, and the notes."""

from __future__ import annotations

import io
import itertools
import re
from dataclasses import replace

import xlsxwriter

from vitreus.core.wording import in_mid_sentence, title_of
from vitreus.report.blocks import Table
from vitreus.report.contents import Contents
from vitreus.report.workbook.data import MOST_ROWS, write_grid, write_table
from vitreus.report.workbook.formats import Formats, write_headings
from vitreus.report.workbook.summary import write_block, write_summary

# Users' text stays text, whatever it starts with.
_SETTINGS = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
_LONGEST_NAME = 31


def workbook(contents: Contents) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, _SETTINGS) as book:
        formats = Formats(book)
        write_summary(book.add_worksheet("Summary"), contents, formats)
        index = book.add_worksheet("Contents")
        taken, entries = {"summary", "contents", "notes", "history"}, []
        for part, result in contents.finished():
            section, written = title_of(part.name) * (len(contents.parts) > 1), []
            for name, table in {"estimates": result.estimates, **result.tables}.items():
                sheet = book.add_worksheet(_sheet_name(section, result.presentation.label(name).words, taken))
                write_table(sheet, name, table, result, formats)
                about = result.captions.get(name, "Estimates, with standard errors and 95% intervals.")
                if len(table) > MOST_ROWS:
                    about += f" Only the first {MOST_ROWS:,} of {len(table):,} rows are here; the CSV file has all."
                written.append((sheet, name, about))
            for view in result.presentation.grids:
                sheet = book.add_worksheet(_sheet_name(section, view.caption, taken))
                written.append((sheet, view.names[0], write_grid(sheet, view, result, formats)))
            for sheet, name, about in written:
                if result.warnings:
                    sheet.set_tab_color("#E69F00")
                caution = " See the cautions under Summary." * bool(result.warnings)
                entries.append((sheet.name, part.title, about + caution, f"{part.name}/{name}.csv"))
        notes = [
            (part.title, "Caution" if note.level == "warning" else "Note", note.message, note.code)
            for part, result in contents.finished()
            for note in result.remarks
        ]
        for sheet, headings, rows in (
            (index, ["Sheet", "Section", "What it holds", "Its CSV file, in metric units"], entries),
            (book.add_worksheet("Notes"), ["Section", "Kind", "Note", "Code"], notes),
        ):
            write_headings(sheet, 0, headings, formats)
            sheet.freeze_panes(1, 0)
            for column, width in enumerate((32, 32 if sheet is index else 9, 100, 32)):
                sheet.set_column(column, column, width, formats.wrapped)
                for row, texts in enumerate(rows, 1):
                    sheet.write_string(row, column, texts[column])
        for row, (name, *_) in enumerate(entries, 1):
            index.write_url(row, 0, f"internal:'{name}'!A1", string=name)
    return buffer.getvalue()


def workbook_of(table: Table) -> bytes:
    """One of a report's tables by itself, under its caption."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, _SETTINGS) as book:
        sheet = book.add_worksheet("Table")
        sheet.set_column(0, 0, 28)
        sheet.set_column(1, 60, 13)
        sheet.write_string(0, 0, table.caption.removesuffix(" In brackets are 95% intervals."))
        write_block(sheet, 2, replace(table, footnote=""), Formats(book))
        if table.footnote:
            sheet.write_string(1, 0, table.footnote)
    return buffer.getvalue()


def _sheet_name(section: str, table: str, taken: set[str]) -> str:
    """Excel wants at most 31 characters, none of them special, and no two names alike."""
    if section:
        room = max(_LONGEST_NAME - len(table) - 2, 10)
        table = section if table == "Estimates" else f"{_cut(section, room)}, {in_mid_sentence(table)}"
    plain = " ".join(re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", table).split()) or "Table"
    for number in itertools.count(1):
        mark = f" {number}" if number > 1 else ""
        if (name := _cut(plain, _LONGEST_NAME - len(mark)) + mark).casefold() not in taken:
            break
    taken.add(name.casefold())
    return name


def _cut(text: str, most: int) -> str:
    """At the end of a word, if one fits."""
    if len(text) <= most:
        return text
    words = text[: most + 1].rpartition(" ")[0]
    return re.sub(r",?( (a|an|and|at|by|for|in|of|the|to|with))*$", "", words) or text[:most]
