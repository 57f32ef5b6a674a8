"""What each button does. An action changes the visit, and says what to redraw and where to go."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from vitreus.app.forms import Step, new_step
from vitreus.app.views import QUANTITIES
from vitreus.app.visit import Visit
from vitreus.core.declarations.source import CHOICES
from vitreus.core.errors import InputError

VIEWS = ("data", "analyse", "results", "explorer")
Sent = Mapping[str, Any]


class Effect(NamedTuple):
    redraw: tuple[str, ...] = ()
    tab: str = ""
    notice: str = ""


def _open_example(visit: Visit, sent: Sent) -> Effect:
    visit.open_example(sent["example"])
    return Effect(VIEWS, "analyse")


def _start_afresh(visit: Visit, _: Sent) -> Effect:
    visit.start_afresh()
    return Effect(VIEWS, "data")


def _show_table(visit: Visit, sent: Sent) -> Effect:
    visit.shown_table = str(sent["table"])
    return Effect(("data",))


def _remove_file(visit: Visit, sent: Sent) -> Effect:
    visit.files.remove(str(sent["file"]))
    visit.shown_table = next(iter(visit.files.tables), "")
    return Effect(VIEWS)


def _correct(visit: Visit, sent: Sent) -> Effect:
    table, values, columns = visit.files.tables[sent["table"]], sent["values"], dict[str, str]()
    for index, header in enumerate(table.account.first_values):
        if (name := str(values.get(f"column{index}", ""))) and columns.setdefault(name, header) != header:
            raise InputError(f"Both '{columns[name]}' and '{header}' are set to {name}. Choose one.")
    units = {quantity: str(unit) for quantity in QUANTITIES if (unit := values.get(quantity))}
    visit.files.correct(
        table,
        {"columns": columns, "units": units}
        | {key: str(values.get(key, "")).strip() for key in (*CHOICES, "encoding")},
    )
    return Effect(VIEWS)


def _new(visit: Visit, sent: Sent) -> Effect:
    visit.draft = new_step(
        sent["analysis"], visit.files, visit.steps, table=str(sent.get("table", "")), result=str(sent.get("result", ""))
    )
    return Effect(("analyse",), "analyse")


def _choose(visit: Visit, _: Sent) -> Effect:
    visit.draft = None
    return Effect(("analyse",), "analyse")


def _edit(visit: Visit, sent: Sent) -> Effect:
    visit.draft = visit.steps[sent["step"]]
    return Effect(("analyse",), "analyse")


def keep_draft(visit: Visit, sent: Sent) -> None:
    """The form is sent as it is typed, so that redrawing it loses nothing."""
    values = dict(sent["values"])
    if visit.draft and sent["analysis"] == visit.draft.analysis:
        was, name = visit.draft.name, str(values.pop(":name")).strip()
        visit.about["title"] = str(values.pop(":study")).strip()[:200]
        visit.draft = Step(visit.draft.analysis, name, str(values.pop(":title")).strip()[:200] or name, values)
        if (
            name == was
            and name in visit.steps
            and name not in visit.results
            and visit.steps[name].analysis == visit.draft.analysis
        ):
            visit.steps[name] = visit.draft


def _run(visit: Visit, sent: Sent) -> Effect:
    keep_draft(visit, sent)
    visit.start(visit.draft)
    return Effect()


def _run_all(visit: Visit, _: Sent) -> Effect:
    if (
        visit.draft
        and visit.draft.name in visit.results
        and visit.steps[visit.draft.name].analysis == visit.draft.analysis
    ):
        visit.steps[visit.draft.name] = visit.draft
    visit.start(None)
    return Effect()


def _cancel(visit: Visit, _: Sent) -> Effect:
    visit.cancel()
    return Effect(notice="Cancelled. Your earlier results are as they were.")


def _remove_step(visit: Visit, sent: Sent) -> Effect:
    visit.remove_step(sent["step"])
    return Effect(VIEWS[1:])


def _show_result(visit: Visit, sent: Sent) -> Effect:
    visit.shown_result = str(sent["step"])
    return Effect(("results",), "results")


def _explore(visit: Visit, sent: Sent) -> Effect:
    visit.shown_result = str(sent["step"])
    return Effect(("explorer",), "explorer")


ACTIONS: dict[str, Callable[[Visit, Sent], Effect]] = {
    action.__name__[1:]: action
    for action in (
        *(_open_example, _start_afresh, _show_table, _remove_file, _correct),
        *(_new, _choose, _edit, _run, _run_all, _cancel, _remove_step, _show_result, _explore),
    )
} | {"uploaded": lambda *_: Effect(VIEWS)}
