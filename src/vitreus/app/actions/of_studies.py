"""Moving among the tabs, and opening, naming and deleting studies."""

from __future__ import annotations

from vitreus.app.actions import Sent
from vitreus.app.visit import TABS, Visit
from vitreus.core.errors import InputError
from vitreus.study.examples import example_studies


def show(visit: Visit, sent: Sent) -> None:
    visit.tab = sent["tab"] if sent["tab"] in TABS else "start"
    visit.shown_result = str(sent.get("name", visit.shown_result))
    if sent.get("pane"):
        visit.pane = str(sent["pane"])


def open_example(visit: Visit, sent: Sent) -> None:
    from vitreus.app.studies.archive import copied
    from vitreus.app.studies.confinement import files_of, paths_in
    from vitreus.app.studies.document import analysis_of, sections_of
    from vitreus.study.toml_text import read_toml

    path = example_studies()[sent["values"]["example"]]
    sections = sections_of(document := read_toml(path))
    named = [each for name, own in sections.items() for each in paths_in(analysis_of(name, own), own, sections)]
    files = {file for each in named for file in files_of(each, path.parent)}
    visit.take(copied(path, visit.scratch(), files), document["title"].partition(":")[0])
    visit.go_to_work()


def open_study(visit: Visit, sent: Sent) -> None:
    visit.reopen(str(sent["name"]))


def close_study(visit: Visit, _: Sent) -> None:
    visit.close_study()


def delete_study(visit: Visit, sent: Sent) -> str:
    if visit.library is None or sent.get("confirmed") is not True:
        raise InputError("The study was not deleted.")
    name = str(sent["name"])
    if visit.opened and visit.opened.folder.name == name:
        was_empty = visit.opened.is_empty
        visit.close_study()
        if was_empty:
            return "Deleted."
    return f"Deleted. Until you remove it for good, its folder is in {visit.library.delete(name).parent}."


def retitle(visit: Visit, sent: Sent) -> None:
    with visit.study.changing():
        visit.study.document["title"] = " ".join(str(sent["value"]).split())[:200]
        if not visit.study.document["title"]:
            del visit.study.document["title"]


ACTIONS = (show, open_example, open_study, close_study, delete_study, retitle)
