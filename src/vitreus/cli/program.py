"""The `vitreus` program: its commands, and how it ends."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from cyclopts import App, CycloptsError, Group, Parameter, UnusedCliTokensError

from vitreus.cli import studies
from vitreus.cli.analyses import command_for
from vitreus.cli.output import spelling_for, tell
from vitreus.core.errors import VitreusError, explain
from vitreus.core.own_process import do_without_dask, sweep_seldom
from vitreus.core.version import VERSION
from vitreus.study.catalog import ANALYSES

_INTERRUPTED = 130


def build(wanted: str = "") -> App:
    """The program. Only the `wanted` analysis gets its options worked out, which keeps start-up short."""
    app = App(
        name="vitreus",
        help="From field spreadsheets to harvest decisions. Start with: vitreus demo",
        version=VERSION,
        help_format="plaintext",
        default_parameter=Parameter(negative=()),
        result_action="return_value",
        suppress_keyboard_interrupt=False,
    )
    whole, single = Group("Studies", sort_key=0), Group("Analyses", sort_key=1)
    for order, command in enumerate(studies.COMMANDS):
        app.command(command, group=whole, sort_key=order)
    for order, analysis in enumerate(ANALYSES.values()):
        name = analysis.name.replace("_", "-")
        function = command_for(analysis) if name == wanted else lambda: None
        text = f"{analysis.summary}\n\n{' '.join(analysis.description.split())}"
        app.command(function, name=name, help=text, group=single, sort_key=order)
    return app


def run_command(arguments: Sequence[str]) -> int:
    """Run one command, and return its exit status."""
    arguments = [word.replace("_", "-") for word in arguments[:1]] + list(arguments[1:])
    name = arguments[0] if arguments else ""
    takes_tables = name.replace("-", "_") in ANALYSES
    try:
        build(name)(arguments, exit_on_error=False, print_error=False)
    except CycloptsError as error:
        message = str(error)
        if takes_tables and (spelling := spelling_for(message)):
            message = message.partition(" Did you mean")[0] + spelling
        if isinstance(error, UnusedCliTokensError):
            message += "\nIf a file's name has spaces, put it in double quotes."
        tell(f"Error: {message}\nSee: vitreus {f'{name} ' if error.command_chain else ''}--help")
        return 2
    except BrokenPipeError:
        raise
    except Exception as error:
        message = explain(error)
        tell(f"Error: {message}{spelling_for(message) * takes_tables}")
        return error.exit_status if isinstance(error, VitreusError) else 1
    return 0


def main() -> NoReturn:
    sweep_seldom()
    if not any(word.startswith("--scheduler") for word in sys.argv):
        do_without_dask()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # Old Windows consoles lack many characters.
    try:
        status = run_command(sys.argv[1:])
        sys.stdout.flush()
    except KeyboardInterrupt:
        tell("Stopped. Finished results are kept, and the next run goes on from them.")
        # A compiler thread cannot be interrupted, and an ordinary exit would wait for it.
        os._exit(_INTERRUPTED)
    except BrokenPipeError:
        os._exit(0)  # The reader has seen enough, as with `| head`.
    sys.exit(status)
