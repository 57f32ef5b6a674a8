"""The commands that are not one analysis."""

from __future__ import annotations

import importlib.util
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from vitreus.cli.flags import Jobs, Scheduler, Svg, Units
from vitreus.cli.output import paragraphs, show, tell, tell_files
from vitreus.core.declarations.spelling import Voice
from vitreus.core.errors import InputError
from vitreus.core.workers import workers
from vitreus.study import examples
from vitreus.study.typed_values import table_of


def demo(*, out: Path = Path("vitreus-demo"), force: bool = False, units: Units = None, jobs: Jobs = None) -> None:
    """Run the Inland Waterway study, from tag returns to safe quotas.

    Parameters
    ----------
    out
        The folder for the study and its results.
    force
        Run every section, even those whose saved results are up to date.
    """
    run(examples.demo_study(out), out=out, force=force, units=units, jobs=jobs)


def new(folder: Path, /, *, example: Annotated[str, Parameter(name="--from")] = examples.DEMO) -> None:
    """Start a study of your own from an example.

    Parameters
    ----------
    folder
        Where to put the commented study file and its tables.
    example
        The example to copy.
    """
    study = examples.new(folder, example)
    show(f'Wrote {study} and its tables. Put in your own data, then run:\n\n    vitreus run "{study}"')


def run(
    study: Path,
    /,
    *,
    out: Path = Path("results"),
    seed: int | None = None,
    force: bool = False,
    units: Units = None,
    svg: Svg = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Run a study file, and write its results, reports and workbook.

    Parameters
    ----------
    study
        The study file.
    out
        The folder for the results.
    seed
        A seed in place of the study's.
    force
        Run every section, even those whose saved results are up to date.
    """
    from vitreus.report.contents import Contents, Part
    from vitreus.study.file import read_study
    from vitreus.study.running import run_study

    read = read_study(study, seed, units, svg=svg)
    for note in read.notes:  # First, since a name that was misread can be why the study is refused.
        tell(f"{'Warning' if note.level == 'warning' else 'Note'}: {note.message}")
    with workers(jobs, scheduler):
        outcome = run_study(read, out, force=force, say=tell)
    warnings = Contents("", "", [Part(name, name, result) for name, result in outcome.results.items()]).warnings()
    findings = [(name, finding) for name, result in outcome.results.items() for finding in result.findings]
    chosen = [item for item in findings if item[1].decision] or findings
    show()
    paragraphs(
        f"Warning [{', '.join(names)}]: {note.message}"
        for names, note in sorted(warnings, key=lambda w: not w[1].grave)
    )
    paragraphs(f"[{name}] {finding.text}" for name, finding in chosen)
    tell_files(outcome.files)
    outcome.raise_failures()


def inspect(file: str, /, *, sheet: str | None = None, encoding: str | None = None, json: bool = False) -> None:
    """Show how a table is read, and which analyses it can feed.

    Parameters
    ----------
    file
        A CSV file or a workbook, alone or with its settings, as in file=fish.csv,where.year=2018.
    sheet
        One sheet of a workbook. Without it, every visible sheet.
    encoding
        A text file's encoding, such as cp1250, where it is guessed wrongly.
    json
        Print the account as JSON.
    """
    from vitreus.study import inspection

    given = table_of("file", file)
    table = {"sheet": sheet, "encoding": encoding} | (given if isinstance(given, dict) else {"file": given})
    found = inspection.inspect_for(table, Voice("command"))
    show(found.as_json() if json else str(found))
    if not found.feeds and found.faults:
        raise InputError(f"{Path(str(table['file'])).name} has faults to fix before any analysis can use it.")


def app(*, studies: Path | None = None, port: int | None = None, no_browser: bool = False) -> None:
    """Open the whole toolkit in a browser. It runs on this computer alone.

    Parameters
    ----------
    studies
        The folder in which studies are kept, each in a folder of its own. Without it, "vitreus studies" in Documents.
    port
        The port to listen on. Without it, a free one.
    no_browser
        Print the address, and do not open it.
    """
    if importlib.util.find_spec("shiny") is None:
        raise InputError(
            'The app needs the extra `app`. In the folder that vitreus came in, run: python -m pip install ".[app]"\n'
            "If you have no such folder, run: python -m pip install shiny"
        )
    from vitreus.app.serving import serve

    serve(port, studies, open_browser=not no_browser, say=tell)


COMMANDS: tuple[Callable[..., None], ...] = (demo, new, run, inspect, app)
