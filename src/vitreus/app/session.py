"""One open page, wired to its visit: actions come in, and views, progress and downloads go out."""

from __future__ import annotations

import asyncio
import time
from collections.abc import AsyncIterator, Awaitable, Callable, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import shiny
from shiny import reactive, render
from starlette.requests import Request
from starlette.responses import Response

from vitreus.app import actions, downloads, views
from vitreus.app.users import Users
from vitreus.app.visit import TABS, Visit
from vitreus.core.errors import InputError, explain

if TYPE_CHECKING:
    from vitreus.app.exploring import Exploring
    from vitreus.app.studies.minutes import Position

_POLL_SECONDS = 0.2
_Receiver = Callable[[Any], Awaitable[None]]


class Session:
    """Its messages are dealt with in order, and off the event loop, so that one page never holds up another.

    Between messages it looks for what has changed without it: a run, a table's checks, or another tab's work.
    """

    def __init__(self, users: Users, session: shiny.Session) -> None:
        self._users, self._session = users, session
        self._visit: Visit | None = None
        self._inbox: asyncio.Queue[tuple[_Receiver, Any]] = asyncio.Queue()
        self._drawn: object = None
        self._dealt_with = self._checks_seen = 0
        self._told_of_run = False
        self._unsolved: tuple[Exploring, Position] | None = None
        self._solver: asyncio.Task[None] | None = None
        for name, receive in (("hello", self._hello), ("action", self._act), ("sliders", self._slide)):
            self._on(name, receive)
        for name, filename in views.WHOLE.items():
            self._download(name, filename)
        self._links = {name: f"session/{session.id}/download/{name}?w=" for name in views.WHOLE}
        self._links["files"] = session.dynamic_route("files", self._answer)  # type: ignore[arg-type]
        self._task = asyncio.create_task(self._serve())
        session.on_ended(self._goodbye)

    def _on(self, name: str, receive: _Receiver) -> None:
        @reactive.effect
        @reactive.event(self._session.input[name])
        def _() -> None:
            self._inbox.put_nowait((receive, self._session.input[name]()))

    def _download(self, name: str, filename: str) -> None:
        @self._session.output(id=name, suspend_when_hidden=False)
        @render.download_link(filename=filename)
        async def _() -> AsyncIterator[bytes]:
            yield await asyncio.to_thread(downloads.whole, self._visit, name) if self._visit else b""

    async def _answer(self, request: Request) -> Response:
        if self._visit is None:
            return Response(status_code=404)
        return await asyncio.to_thread(downloads.answer, self._visit, request.query_params)

    async def _send(self, **news: Any) -> None:
        await self._session.send_custom_message("vitreus", news)

    def _goodbye(self) -> None:
        self._inbox.put_nowait((self._leave, None))  # After whatever was typed last.

    async def _leave(self, _: None) -> None:
        if self._visit:
            self._users.leave(self._visit)
        raise asyncio.CancelledError

    async def _serve(self) -> None:
        while True:
            try:
                with suppress(TimeoutError):
                    receive, sent = await asyncio.wait_for(self._inbox.get(), _POLL_SECONDS)
                    await receive(sent)
                if self._visit and self._inbox.empty():
                    await self._catch_up(self._visit)
            except Exception as error:  # Shiny would close the page, and all that was typed in it.
                with suppress(Exception):
                    await self._send(problem=views.problem(error), seq=self._dealt_with, failed=True)

    async def _hello(self, sent: Any) -> None:
        if self._visit is not None:
            return
        said: Mapping[str, Any] = sent if isinstance(sent, dict) else {"visit": sent}
        visit = self._visit = self._users.arrive(str(said.get("visit")), str(said.get("token")))
        await self._send(token=visit.token, links=self._links)
        if visit.library and said.get("study"):
            await asyncio.to_thread(actions.act, visit, {"action": "open_study", "name": said["study"]})
            visit.tab = said["tab"] if said.get("tab") in TABS else visit.tab
            visit.awaiting = visit.place

    async def _act(self, sent: Mapping[str, Any]) -> None:
        """What is only typed is not drawn back, since the page has it already."""
        if (visit := self._visit) is None:
            return
        was_current = self._drawn == _stamp(visit)
        self._dealt_with, self._drawn = int(sent.get("seq", 0)), None
        notice = await asyncio.to_thread(actions.act, visit, sent)
        if sent.get("quiet") and was_current:
            self._drawn = _stamp(visit)
            await self._send(seq=self._dealt_with)
        elif notice:
            await self._send(notice=notice)

    async def _catch_up(self, visit: Visit) -> None:
        study = visit.opened
        run = study.running if study else None
        if study and visit.endings_seen < len(study.endings):
            await self._tell_ending(visit, *study.endings[-1])
            visit.endings_seen = len(study.endings)
        if run:
            section = run.document.get(run.news["section"], {})
            doing = section.get("title", run.news["section"]) or "Checking the tables and options"
            text, seconds = ": ".join(filter(None, (doing, run.news["task"]))), round(time.monotonic() - run.began)
            await self._send(running={"text": text, "share": run.news["share"], "seconds": seconds})
        if self._drawn != (stamp := _stamp(visit)):
            self._drawn = stamp  # Even if it cannot be drawn, or that would be tried five times a second.
            self._checks_seen = visit.checks.finished if visit.checks else 0
            await self._send(**await asyncio.to_thread(views.page, visit, self._links), seq=self._dealt_with)
        elif visit.checks and visit.checks.finished != self._checks_seen:
            self._checks_seen = visit.checks.finished
            await self._send(checks=await asyncio.to_thread(views.checks, visit))
        if self._told_of_run and not run:
            await self._send(running=None)
        self._told_of_run = bool(run)

    async def _tell_ending(self, visit: Visit, shown: str, failures: list[str], remarks: list[str]) -> None:
        """The user is taken to the result, unless they have gone on to something else."""
        waited, visit.awaiting, self._drawn = visit.awaiting, None, None
        has_moved = waited is None or waited[0] != visit.tab or not set(waited[1]) >= set(visit.place[1])
        if shown and not has_moved and visit.tab in ("analyse", "start", "data"):
            visit.tab, visit.shown_result = "results", shown
        elif shown and visit.tab not in ("results", "explorer"):
            remarks = ["The run has finished. See Results.", *remarks]
        await self._send(problem=views.problem(InputError("\n".join(failures))), remarks=" ".join(remarks))

    async def _slide(self, sent: Mapping[str, Any]) -> None:
        def work(visit: Visit) -> dict[str, Any]:
            with visit.held():
                if (exploring := visit.exploring()) is None:
                    raise InputError("The quotas are out of date. Run them again first.")
                self._unsolved = exploring, exploring.position(sent)
                return exploring.risks(self._unsolved[1])

        if self._visit:
            try:
                await self._send(risks=await asyncio.to_thread(work, self._visit))
            except InputError as error:
                await self._send(refused=str(error))
            # Safe quotas take about a second, so they follow behind, and skip any positions that have been passed.
            if self._solver is None or self._solver.done():
                self._solver = asyncio.create_task(self._solve())

    async def _solve(self) -> None:
        def work(exploring: Exploring, position: Position) -> dict[str, Any]:
            with exploring.study.changing(quietly=True):
                exploring.meeting.position = position
            return exploring.safe(position)

        while unsolved := self._unsolved:
            self._unsolved = None
            try:
                await self._send(safe=await asyncio.to_thread(work, *unsolved))
            except Exception as error:
                await self._send(problem=explain(error))


def _stamp(visit: Visit) -> object:
    return visit.version, visit.opened.version if visit.opened else None
