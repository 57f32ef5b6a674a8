"""Using the app with no browser, and small tables to use it on."""

import io
import time
import tomllib
import zipfile

import numpy as np
import saving
import simulated

from vitreus.app import actions
from vitreus.app.data import references
from vitreus.app.data.files import safe_name
from vitreus.app.forms.drafts import Form
from vitreus.app.uploads import take_in


def add(visit, name, data, purpose=""):
    (folder := visit.scratch()).mkdir(parents=True)
    (path := folder / safe_name(name)).write_bytes(data.encode() if isinstance(data, str) else data)
    return take_in(visit, path, name, purpose)


def do(visit, action, **sent):
    stamp = {"stamp": visit.rows_stamp} if visit.opened else {}
    return actions.act(visit, {"action": action, **stamp, **sent})


def key(file, *sheets):
    return references.key_of((references.Part(file, sheets),))


def form(visit, analysis, **states):
    do(visit, "new", analysis=analysis)
    [name] = visit.study.record.in_hand
    for option, state in states.items():
        do(visit, "keep", name=name, option=option, state=state)
    return Form(visit.study, name)


def enter(visit, analysis, **states):
    """Put a form in the study file as a run would, without the seconds that one takes."""
    own = form(visit, analysis, **states)
    with visit.study.changing():
        visit.study.put(own.name, own.section())
        del visit.study.record.drafts[own.name]
    return own.name


def finish(visit):
    """The result that a run leads to, and its failures."""
    for _ in range(3000):
        if not visit.study.running:
            return visit.study.endings[-1][:2]
        time.sleep(0.05)
    raise TimeoutError


def written(visit):
    return tomllib.loads((visit.study.folder / "study.toml").read_text("utf-8"))


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def survey_sheets(years=(2023, 2024), aged=False):
    """A sheet of fish for each year, and one of sets. Each year's fish are the same whatever the other years."""
    sheets, sets = {}, [["Lake", "Year", "Set", "Gear Type", "Net nights"]]
    for year in years:
        rows, rng = (
            [["Lake", "Set", "Gear", "Species", "Length (mm)", "Weight (g)", "Sex", *["Age"] * aged]],
            np.random.default_rng(year),
        )
        for species, count, linf in (("Walleye", 90, 600), ("Yellow perch", 8, 300)):
            for index, fish in enumerate(simulated.fish(rng, count, linf).itertuples()):
                gear, sex = ("Fyke", "Gill")[index % 4 > 1], 1 + (fish.sex == "F")
                rows.append(
                    [
                        "Long Lake",
                        f"{year}-{index % 4}",
                        gear,
                        species,
                        fish.length,
                        fish.weight,
                        sex,
                        *[fish.age] * aged,
                    ]
                )
        sets += [["Long Lake", year, f"{year}-{net}", ("Fyke", "Gill")[net > 1], 1] for net in range(4)]
        sheets[f"Fish {year}"] = rows
    return sheets | {"Sets": sets}


def survey(**options):
    return saving.xlsx(survey_sheets(**options))
