"""The first tab: the jobs, and the studies to take up again."""

from __future__ import annotations

import datetime
import functools

from vitreus.app import jobs
from vitreus.app.views import Links, View, render
from vitreus.app.visit import Visit
from vitreus.study.examples import example_studies
from vitreus.study.toml_text import read_toml


@functools.cache
def _examples() -> dict[str, str]:
    return {name: read_toml(path)["title"] for name, path in example_studies().items()}


def _when(time: datetime.datetime) -> str:
    days = (datetime.date.today() - time.date()).days
    return f"{('Today', 'Yesterday')[days]}, {time:%H:%M}" if days in (0, 1) else f"{time.day} {time:%B %Y}"


def view(visit: Visit, _: Links) -> View:
    study = None if visit.has_analyses else visit.opened
    added = list(study.files.stamps) if study else []
    return View(
        render(
            "start.html",
            visit=visit,
            jobs=jobs.JOBS,
            added=added,
            fed=[key for key, job in jobs.JOBS.items() if study and added and jobs.fits(study, job)],
            recent=visit.library.listing() if visit.library else [],
            when=_when,
            examples=_examples(),
        )
    )
