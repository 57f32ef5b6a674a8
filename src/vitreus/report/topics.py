"""A result's topics: each with its words, figures and tables together."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from fnmatch import fnmatchcase
from functools import partial
from typing import NamedTuple

from vitreus.core.results.display import SUMMARY
from vitreus.core.results.presentation import Topic, View
from vitreus.core.results.result import Finding, Result
from vitreus.report.blocks import Block, Paragraph, Picture, Table
from vitreus.report.tables import tables_of


class Filled(NamedTuple):
    topic: Topic
    blocks: list[Block]


def topics_of(result: Result) -> Sequence[Topic]:
    """A result that was saved without topics has one, with every estimate, and its further tables at the back."""
    if result.presentation.topics:
        return result.presentation.topics
    leading = [SUMMARY] * (SUMMARY in result.tables) + list(result.estimates["parameter"].unique())
    return [
        Topic("Results", tables=[View(name) for name in leading]),
        Topic("Further tables", tables=[View(name) for name in result.tables if name != SUMMARY], diagnostic=True),
    ]


def filled_topics(
    result: Result,
    told: Collection[Finding] = (),
    shown: View | None = None,
    built: Callable[[View], list[Table]] | None = None,
) -> list[Filled]:
    """Those that have anything in them. What has been `told` or `shown` just before is not repeated."""
    topics, build = topics_of(result), built or partial(tables_of, result=result)
    titles = [topic.title for topic in topics]
    homes: dict[str, Topic] = {}
    for topic, pattern in [*((each, own) for each in topics for own in each.figures), (topics[0], "*")]:
        homes |= {name: topic for name in result.figures if name not in homes and fnmatchcase(name, pattern)}
    filled = []
    for topic in topics:
        own = [each for each in result.findings if (each.topic if each.topic in titles else titles[0]) == topic.title]
        blocks: list[Block] = [Paragraph(finding.text) for finding in own if finding not in told]
        blocks += [Picture(result.figures[name]) for name, home in homes.items() if home is topic]
        blocks += [table for view in topic.tables if view != shown for table in build(view)]
        if blocks:
            filled.append(Filled(topic, blocks))
    return filled


def leading_findings(result: Result) -> list[Finding]:
    """Those that call for a decision, or else the first."""
    return [finding for finding in result.findings if finding.decision] or list(result.findings[:1])


def front_tables(result: Result) -> list[Table]:
    return tables_of(result.presentation.front, result) if result.presentation.front else []
