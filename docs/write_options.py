"""Write options.md from the analyses' declarations. `make docs` runs this, and a test fails when it is stale."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from pathlib import Path

from vitreus.core.declarations.analysis import Analysis
from vitreus.core.declarations.layout import COMMON
from vitreus.core.declarations.parameters import Parameter
from vitreus.study.catalog import ANALYSES, FIELDS

PAGE = Path(__file__).with_name("options.md")
OPENING = """\
# Options

Each name is a Python argument, a key in a study file and, with hyphens, a flag. Tables may also be given unnamed,
in the order shown. Each pair of brackets after "Columns" is one form that a table can take.
`make docs` writes this page from the declarations."""
HEADERS = """\
## Common headers

These columns are also found under other headers, whatever their case, spacing or punctuation. Most other columns have
synonyms too: `vitreus inspect` shows what is found in a file, and [`columns`](tables.md#settings) names the rest."""

ASSUMPTIONS = """\
## Assumptions

What each analysis takes a table's rows to be, in each of its forms. [Assumptions](assumptions.md) has the tests."""


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = ["| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in (header, *rows)]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]])


def written(value: object) -> str:
    """A value as a study file has it."""
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(written, value))}]"
    if isinstance(value, float):
        return f"{Decimal(repr(value)).normalize():f}"
    return f'"{value}"' if isinstance(value, str) else str(value).lower()


def default_of(parameter: Parameter) -> str:
    if parameter.required:
        return "required"
    return "" if parameter.default is None else f"`{written(parameter.default)}`"


def section(analysis: Analysis) -> list[str]:
    parts = [f"## `{analysis.name}`", " ".join(f"{analysis.summary} {analysis.description}".split())]
    for kind, positional in (("Table", True), ("Option", False)):
        chosen = [each for each in analysis.parameters.values() if each.positional == positional]
        if rows := [(f"`{each.name}`", default_of(each), each.full_help) for each in chosen]:
            parts.append(table((kind, "Default", "Meaning"), rows))
    return parts


def page() -> str:
    index = [(field, ", ".join(f"[`{name}`](#{name})" for name in names)) for field, names in FIELDS.items()]
    synonyms = [(f"`{name}`", column.synonyms) for name, column in COMMON.items()]
    parts = [OPENING, table(("Field", "Analyses"), index)]
    parts += [part for analysis in ANALYSES.values() for part in section(analysis)]
    assumed = [
        (f"`{analysis.name}`", f"`{own.name}`", " Or: ".join(dict.fromkeys(filter(None, each))))
        for analysis in ANALYSES.values()
        for own in analysis.parameters.values()
        if any(each := [layout.assumes.describe() for layout in own.layouts if layout.assumes])
    ]
    parts += [ASSUMPTIONS, table(("Analysis", "Table", "Assumes"), assumed)]
    parts += [HEADERS, table(("Column", "Other headers"), synonyms)]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8", newline="\n")
