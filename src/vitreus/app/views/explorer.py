"""The quota explorer, and the agreement that comes of it."""

from __future__ import annotations

import datetime

from vitreus.app.exploring import accepted_in_words, risk_in_words, verdict
from vitreus.app.forms.words import warnings_of
from vitreus.app.studies.minutes import Meeting
from vitreus.app.studies.study import Study
from vitreus.app.views import Links, View, render
from vitreus.app.views.results import speaker
from vitreus.app.visit import Visit
from vitreus.core.version import VERSION

_WORDS = {"risk_in_words": risk_in_words, "accepted_in_words": accepted_in_words, "verdict": verdict}


def view(visit: Visit, links: Links) -> View:
    if not (name := visit.explored()):
        return View(render("explorer.html", name=""))
    study, exploring = visit.study, visit.exploring()
    meeting = study.minutes.meetings.get(name, Meeting())
    html = render(
        "explorer.html",
        name=name,
        study=study,
        others=visit.quota_results(),
        exploring=exploring,
        result=study.results.get(name),
        warnings_of=warnings_of,
        say=speaker(study, name),
        outdated=study.outdated(),
        meeting=meeting,
        sites=list(dict.fromkeys(line.site for proposal in meeting.proposals for line in proposal.lines)),
        links=links,
        **_WORDS,
    )
    if exploring is None:
        return View(html)
    explorer = exploring.explorer
    data = {
        "key": f"{name} {exploring.result.origin.fingerprint}",
        "sites": exploring.sites,
        "position": exploring.start().model_dump(),
        "spawners": [explorer.spawners(later).estimate.tolist() for later in range(explorer.latest + 1)],
        "angling": explorer.rules.angling,
        "proposals": {own.name: own.position.model_dump() for own in meeting.proposals if exploring.fits(own.position)},
    }
    return View(html, {"explorer": data})


def agreement(study: Study, name: str) -> str:
    meeting = study.minutes.meetings[name]
    [agreed] = [each for each in meeting.proposals if each.name == meeting.agreed]
    result = study.results.get(name) if name in study.sections else None
    is_current = result is not None and result.origin.fingerprint == agreed.fingerprint and name not in study.outdated()
    parties = [" ".join(line.split()) for line in meeting.parties.splitlines() if line.strip()][:8]
    others = [each for each in meeting.proposals if each is not agreed]
    today = datetime.date.today()
    return render(
        "agreement.html",
        study=study,
        heading=study.heading(name) if name in study.sections else name,
        meeting=meeting,
        agreed=agreed,
        others=others,
        parties=parties or ["", ""],
        is_current=is_current,
        printed=f"{today.day} {today:%B %Y}",
        version=VERSION,
        **_WORDS,
    )
