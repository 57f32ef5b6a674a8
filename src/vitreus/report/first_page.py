"""The page that can be handed over by itself: which fish, what was found, and what puts it in doubt."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import PurePath
from typing import NamedTuple

from vitreus.core.results.result import Finding, Result
from vitreus.core.subject import Subject
from vitreus.core.wording import capitalised, counted, listed
from vitreus.report.blocks import PAGE_LINES, Block, Heading, Paragraph, lines_of
from vitreus.report.cautions import Told
from vitreus.report.contents import Contents, Part
from vitreus.report.topics import front_tables

_ALARMS_ALWAYS, _CAUTIONS_ALWAYS, _FINDINGS_ALWAYS = 2, 2, 3
_ASSUMED = ("species_assumed", "walleye_assumed")
_ONLY_YEARS = re.compile(r"\d+( to \d+)?")


class FirstPage(NamedTuple):
    """`further` are the cautions that did not fit, and `fronted` the sections whose leading table did."""

    blocks: list[Block]
    told: list[Finding]
    further: list[Block]
    fronted: list[str]


def subject_line(results: Sequence[Result]) -> str:
    """'Walleye in Burt Lake, 2011 to 2013', as far as the tables say."""
    whole = Subject.of_all(result.describes for result in results)
    assumed = any(note.code in _ASSUMED for result in results for note in result.remarks)
    species = whole.species or ["walleye (assumed)"] * assumed
    fish = listed(species) if len(species) <= 3 else counted(len(species), "species", "species")
    waters = listed(whole.sites) if len(whole.sites) <= 6 else counted(len(whole.sites), "water")
    first, *others = whole.years or [0]
    years = (f"{first} to {others[-1]}" if others else str(first)) * bool(first)
    return ", ".join(filter(None, [" in ".join(filter(None, [fish, waters])), years]))


def title_of_report(contents: Contents) -> str:
    subject = subject_line([result for _, result in contents.finished()])
    if contents.titled or not subject:
        return contents.title
    if _ONLY_YEARS.fullmatch(subject):
        return f"{contents.title}, {subject}"
    return f"{contents.parts[0].title}: {subject}" if len(contents.parts) == 1 else capitalised(subject)


def heading_blocks(contents: Contents) -> list[Block]:
    results = [result for _, result in contents.finished()]
    subject = subject_line(results) * contents.titled
    subject = f"From the records of {subject}" if _ONLY_YEARS.fullmatch(subject) else subject
    files = dict.fromkeys(
        each.file for result in results for each in result.origin.inputs if PurePath(each.file).suffix
    )
    # Where the tables name no water, their own names are the best guide to it.
    source = f"Data: {listed(files, 4)}." * bool(files and not any(result.describes.sites for result in results))
    small = " ".join(filter(None, [contents.description, source]))
    return [
        Heading(title_of_report(contents), 0),
        *[Paragraph(capitalised(subject), "subject")] * bool(subject),
        *[Paragraph(small, "small")] * bool(small),
        *(Paragraph(text) for result in results for text in result.presentation.about),
    ]


def _caution(number: int, caution: Told, contents: Contents) -> Paragraph:
    several, every = len(contents.parts) > 1, len(caution.sections) == len(contents.parts)
    bears = f" [Bears on: {'every section' if every else '; '.join(caution.sections)}]"
    return Paragraph(caution.text + bears * several, "caution", f"{number}.")


def first_page(contents: Contents, alarms: Sequence[Told], cautions: Sequence[Told]) -> FirstPage:
    """What must be there is; then, while there is room, more cautions, leading tables and more findings."""
    finished, several = contents.finished(), len(contents.parts) > 1
    top = heading_blocks(contents)
    grave: list[Block] = [
        Paragraph(each.text, "alarm", _stopped(f"Do not use these numbers yet: {listed(each.sections)}"))
        for each in alarms
    ]
    top += grave[:_ALARMS_ALWAYS]
    if later := [title for each in alarms[_ALARMS_ALWAYS:] for title in each.sections]:
        lead = _stopped(f"Nor these: {listed(dict.fromkeys(later), 20)}")
        top.append(Paragraph("The next page says why.", "alarm", lead))
    top += [Paragraph(part.failure, "alarm", f"{part.title} failed.") for part in contents.parts if part.failure]
    deciding = [item for item in finished if any(finding.decision for finding in item[1].findings)]
    others = [item for item in finished if item not in deciding and item[1].findings]
    listing = [_caution(number, each, contents) for number, each in enumerate(cautions, 1)]
    findings = {part.name: [each for each in result.findings if each.decision] for part, result in deciding}
    tables: dict[str, Sequence[Block]] = {}

    def lead_with(part: Part, result: Result) -> None:
        findings[part.name] = list(result.findings[:1])

    def page(warned: int) -> list[Block]:
        blocks = [*top, *[Heading("Main findings", 1, "findings")] * bool(findings)]
        for part, _ in [*deciding, *others]:
            for index, finding in enumerate(findings.get(part.name, [])):
                blocks.append(Paragraph(finding.text, "finding", _stopped(part.title) * (several and not index)))
            blocks += tables.get(part.name, [])
        if rest := [part.title for part, _ in others if part.name not in findings]:
            blocks.append(Paragraph(f"Also in this report: {'; '.join(rest)}.", "small"))
        blocks += [Heading("Cautions", 1, "cautions"), *listing[:warned]] * bool(listing)
        if (more := len(listing) - warned) > 0:
            blocks.append(
                Paragraph(f"{counted(more, 'more caution follows', 'more cautions follow')} this page.", "caution")
            )
        return blocks

    for part, result in others[: max(_FINDINGS_ALWAYS - len(deciding), 0)]:
        lead_with(part, result)
    warned = _CAUTIONS_ALWAYS
    for part, result in deciding if several else finished:
        tables[part.name] = front_tables(result)
        if several and lines_of(page(warned)) > PAGE_LINES:
            del tables[part.name]
    while warned < len(listing) and lines_of(page(warned + 1)) <= PAGE_LINES:
        warned += 1
    for part, result in others:
        if part.name not in findings:
            lead_with(part, result)
            if lines_of(page(warned)) > PAGE_LINES:
                del findings[part.name]
    told = [finding for own in findings.values() for finding in own]
    return FirstPage(page(warned), told, [*grave[_ALARMS_ALWAYS:], *listing[warned:]], list(tables))


def _stopped(title: str) -> str:
    return title if title.endswith(("?", ".", "!")) else f"{title}."
