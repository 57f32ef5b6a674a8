"""The report as one HTML file that needs nothing else."""

from __future__ import annotations

import re

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from vitreus.core.wording import listed
from vitreus.report.blocks import Document, Heading, flattened


def templates(*packages: str) -> Environment:
    """The report's templates and filters, and those of these packages. All text is escaped."""
    environment = Environment(
        loader=ChoiceLoader([PackageLoader(name) for name in (*packages, "vitreus.report")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"listed": listed, "prose": _prose, "kind": lambda block: type(block).__name__}
    return environment


def report(document: Document) -> str:
    links = [block for block in flattened(document.groups) if isinstance(block, Heading) and block.anchor]
    return templates().get_template("report.html").render(document=document, links=links)


def _prose(text: str) -> Markup:
    """Escaped text, with `names` set as code."""
    return Markup(re.sub(r"`(\w+)`", r"<code>\1</code>", str(escape(text))))
