"""Reading a report as its reader would."""

import re
from dataclasses import replace
from pathlib import Path

from vitreus.core.plotting.figure import Figure
from vitreus.core.results.presentation import COMMON_LABELS
from vitreus.report.blocks import Heading, Paragraph, Picture, Table, flattened
from vitreus.report.contents import Contents, Part
from vitreus.report.outline import outline

ANY_PNG = (Path(__file__).parent / "data/format-1/growth/figures/growth.png").read_bytes()


def unlabelled(result):
    """The names of parameters, tables and columns that have no words. A key may be the user's own column."""
    labels, columns = {*result.presentation.labels, *COMMON_LABELS}, list(result.estimates)
    theirs = re.findall(r"'([^']*)'", repr(list(result.options.values())))
    keys = [name for name in columns[: columns.index("parameter")] if "_" not in name or name in theirs]
    names = {*columns, *result.estimates["parameter"].unique(), *result.tables}
    for table, frame in result.tables.items():
        ends = {f"{name}_{end}" for name in frame for end in ("lower", "upper", "se")}
        names |= {name for name in frame if f"{table}.{name}" not in labels and name not in ends}
    return sorted(names - labels - {*keys, *theirs})


def document_of(*results, title="", drawn=False):
    """The report of these results. Figures take long to draw, so a stand-in does unless they are to be `drawn`."""
    if not drawn:
        results = [replace(r, figures={n: Figure(f.caption, ANY_PNG) for n, f in r.figures.items()}) for r in results]
    parts = [Part(f"{each.analysis}{index}", f"Section {index}", each) for index, each in enumerate(results, 1)]
    return outline(Contents(title or "Untitled", "", parts, titled=bool(title)))


def words_of(blocks):
    """Every heading, paragraph, caption and cell, a line each."""
    lines = []
    for block in flattened(blocks):
        if isinstance(block, Heading | Paragraph):
            lines.append(f"{getattr(block, 'lead', '')} {block.text}".strip())
        elif isinstance(block, Picture):
            lines.append(block.figure.caption)
        elif isinstance(block, Table):
            lines += [block.caption, " | ".join(block.headings)]
            lines += [" | ".join(cell.text for cell in row) for row in block.rows]
    return "\n".join(lines)


def report_text(*results):
    """The report up to its method, where settings are named."""
    return words_of(document_of(*results).groups[:-1])
