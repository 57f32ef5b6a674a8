"""The order of a report: a first page that stands alone, each topic, the diagnostics, and the method."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

from vitreus.core.wording import listed
from vitreus.report.blocks import Block, Document, Group, Heading, Paragraph, Picture, Table
from vitreus.report.cautions import Told, once_each
from vitreus.report.contents import Contents, Part
from vitreus.report.first_page import first_page, title_of_report
from vitreus.report.method import method_blocks
from vitreus.report.topics import Filled, filled_topics


def outline(contents: Contents) -> Document:
    warnings, several = once_each(contents.warnings()), len(contents.parts) > 1
    alarms, cautions = ([each for each in warnings if each.note.grave == grave] for grave in (True, False))
    front = first_page(contents, alarms, cautions)
    body = [Group([Heading("Further cautions", 1), *front.further])] * bool(front.further)
    back: list[Group] = []
    for number, (part, result) in enumerate(contents.finished(), 1):
        shown = result.presentation.front if part.name in front.fronted else None
        topics = filled_topics(result, () if several else front.told, shown, part.tables)
        main = [each for each in topics if not each.topic.diagnostic]
        opening: list[Block] = [Heading(part.title, 1, f"section-{number}"), *_pointer(part, alarms, cautions)]
        body += _groups(main, opening * several, 1 + several, titled=len(main) > 1 or not several)
        checks = [each for each in topics if each.topic.diagnostic]
        prefix = (f"{part.title} " if part.title.endswith("?") else f"{part.title}: ") * several
        checks = [each._replace(topic=replace(each.topic, title=prefix + each.topic.title)) for each in checks]
        back += _groups(checks, [Heading("Diagnostics", 1, "diagnostics")] * (not back), 2, titled=True)
    if body and (several or front.further):
        body[0] = replace(body[0], new_page=True)
    groups = [Group(front.blocks), *body, *back, *[Group(list(method_blocks(contents)))] * bool(contents.finished())]
    return Document(title_of_report(contents), _numbered(groups))


def _groups(topics: Sequence[Filled], opening: Sequence[Block], level: int, *, titled: bool) -> Iterator[Group]:
    for index, (topic, blocks) in enumerate(topics):
        heading = [Heading(topic.title, level)] * titled
        yield Group([*(opening if index == 0 else ()), *heading, *blocks], topic.own_page)


def _pointer(part: Part, alarms: Sequence[Told], cautions: Sequence[Told]) -> list[Block]:
    """A doubtful number never comes without its note, and no note is printed twice."""
    numbers = [number for number, each in enumerate(cautions, 1) if part.title in each.sections]
    blocks: list[Block] = []
    if any(part.title in each.sections for each in alarms):
        blocks.append(Paragraph("The front of this report says why.", "alarm", "These numbers are not fit to use."))
    if numbers:
        which = f"caution{'s' * (len(numbers) > 1)} {listed(numbers, 20)}"
        blocks.append(Paragraph(f"Read these numbers with {which}, at the front of this report.", "caution"))
    return blocks


def _numbered(groups: Sequence[Group]) -> list[Group]:
    figures, tables = itertools.count(1), itertools.count(1)

    def numbered(block: Block) -> Block:
        if isinstance(block, Picture):
            return replace(block, lead=f"Figure {next(figures)}")
        return replace(block, lead=f"Table {next(tables)}") if isinstance(block, Table) and block.caption else block

    return [replace(group, blocks=[numbered(block) for block in group.blocks]) for group in groups]
