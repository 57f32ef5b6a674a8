"""The explorer's record of a meeting."""

from __future__ import annotations

from vitreus.app.actions import Sent
from vitreus.app.studies.minutes import Meeting
from vitreus.app.visit import Visit
from vitreus.core.errors import InputError

_DETAILS = {"title": 120, "date": 40, "parties": 400, "notes": 900}
"""The most letters of each, so that the agreement keeps to one page."""


def _meeting(visit: Visit) -> Meeting:
    return visit.study.minutes.meetings.setdefault(visit.explored(), Meeting())


def propose(visit: Visit, sent: Sent) -> str:
    if (exploring := visit.exploring()) is None:
        raise InputError("The quotas are out of date. Run them again first.")
    position = exploring.position(sent["position"])
    with visit.study.changing():
        exploring.meeting.position = position
        return f"“{exploring.propose(str(sent['name']), position)}” is kept with the study."


def drop_proposal(visit: Visit, sent: Sent) -> None:
    with visit.study.changing():
        meeting = _meeting(visit)
        meeting.proposals = [each for each in meeting.proposals if each.name != sent["name"]]
        meeting.agreed = "" if meeting.agreed == sent["name"] else meeting.agreed


def agree(visit: Visit, sent: Sent) -> None:
    with visit.study.changing():
        meeting = _meeting(visit)
        meeting.agreed = next((each.name for each in meeting.proposals if each.name == sent["name"]), "")


def note(visit: Visit, sent: Sent) -> None:
    with visit.study.changing():
        setattr(_meeting(visit), sent["detail"], str(sent["value"])[: _DETAILS[sent["detail"]]])


ACTIONS = (propose, drop_proposal, agree, note)
