"""One open page, wired to its visit: actions come in, and views, progress and downloads go out."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

import shiny
from shiny import reactive, render, ui

from vitreus.app import sliders, views
from vitreus.app.actions import ACTIONS, VIEWS, Effect, keep_draft
from vitreus.app.runs import Run
from vitreus.app.users import Users
from vitreus.app.visit import Visit
from vitreus.core.errors import explain

if TYPE_CHECKING:
    from vitreus.mixed_stock.quota.results.explorer import Explorer

_POLL_SECONDS = 0.2


class Session:
    def __init__(self, users: Users, session: shiny.Session) -> None:
        self._users, self._session = users, session
        self._visit: Visit | None = None
        self._explorer: Explorer | None = None
        self._versions = {name: reactive.value(0) for name in (*VIEWS, "run")}
        self._wanted_rates: tuple[float, float] | None = None
        self._solver: asyncio.Task[None] | None = None
        for name, receive in (
            ("hello", self._hello),
            ("draft", self._keep),
            ("action", self._act),
            ("sliders", self._slide),
        ):
            self._on(name, receive)
        self._view("data", views.data)
        self._view("analyse", views.analyse)
        self._view("results", views.results)
        self._view("explorer", self._explorer_view)
        self._download("report", "report.html", lambda run: (run.results / "report.html").read_bytes())
        self._download("word", "report.docx", lambda run: (run.results / "report.docx").read_bytes())
        self._download("workbook", "results.xlsx", lambda run: (run.results / "results.xlsx").read_bytes())
        self._download("study", "study.zip", Run.study_zip)
        reactive.effect(self._follow_run)
        session.on_ended(self._goodbye)

    def _on(self, name: str, receive: Callable[[Any], Any]) -> None:
        @reactive.effect
        @reactive.event(self._session.input[name])
        async def _() -> None:
            try:
                await receive(self._session.input[name]())
            except Exception as error:  # Shiny would close the page, and all that was typed in it.
                await self._send(problem=explain(error), done=True)

    def _view(self, name: str, draw: Callable[[Visit], str]) -> None:
        @self._session.output(id=name)
        @render.ui
        def _() -> ui.HTML | None:
            self._versions[name]()
            return ui.HTML(draw(self._visit)) if self._visit else None

    def _download(self, name: str, filename: str, read: Callable[[Run], bytes]) -> None:
        @self._session.output(id=name, suspend_when_hidden=False)
        @render.download_link(filename=filename)
        def _() -> Iterator[bytes]:
            yield read(self._visit.last) if self._visit and self._visit.last else b""

    async def _send(self, **news: Any) -> None:
        await self._session.send_custom_message("vitreus", news)

    async def _apply(self, effect: Effect, **news: Any) -> None:
        with reactive.isolate():
            for name in (*effect.redraw, "run"):
                self._versions[name].set(self._versions[name]() + 1)
        if effect.tab:
            ui.update_navset("tab", effect.tab, session=self._session)
        await self._send(moved=bool(effect.tab), done=True, notice=effect.notice, **news)

    async def _hello(self, token: Any) -> None:
        if self._visit is None:
            self._visit = self._users.arrive(str(token))
            await self._apply(Effect(VIEWS), token=self._visit.token)

    def _goodbye(self) -> None:
        if self._visit:
            self._users.leave(self._visit)

    async def _act(self, sent: Mapping[str, Any]) -> None:
        if self._visit and (action := ACTIONS.get(sent["action"])):
            effect = await asyncio.to_thread(action, self._visit, sent)
            await self._apply(effect)

    async def _keep(self, sent: Mapping[str, Any]) -> None:
        if self._visit:
            keep_draft(self._visit, sent)

    async def _follow_run(self) -> None:
        self._versions["run"]()
        if not self._visit or not (run := self._visit.running):
            await self._send(running=None)
        elif not run.over:
            reactive.invalidate_later(_POLL_SECONDS)
            step = run.steps.get(run.news["section"])
            text = ": ".join(
                filter(None, (step.title if step else "Checking the tables and options", run.news["task"]))
            )
            await self._send(
                running={"text": text, "share": run.news["share"], "seconds": round(time.monotonic() - run.began)}
            )
        else:
            try:
                done, failures = await asyncio.to_thread(self._visit.finish)
            except Exception as error:
                self._visit.cancel()
                done, failures = False, [explain(error)]
            await self._apply(
                Effect(VIEWS[1:], "results") if done else Effect(), problem="\n".join(failures), running=None
            )

    def _explorer_view(self, visit: Visit) -> str:
        names = [name for name, result in visit.results.items() if result.analysis == "quota"]
        name = visit.shown_result if visit.shown_result in names else next(iter(names), "")
        self._explorer = visit.explorer(name) if name else None
        return views.explorer(visit, name, self._explorer)

    async def _slide(self, sent: Mapping[str, Any]) -> None:
        if self._explorer is None:
            return
        position = sliders.Sliders.of(self._explorer, sent)
        await self._send(risks=sliders.risks(self._explorer, position))
        # Safe quotas take about a second, so they follow behind, and skip any rates that the slider has passed.
        self._wanted_rates = (position.spearing, position.risk)
        if self._solver is None or self._solver.done():
            self._solver = asyncio.create_task(self._solve())

    async def _solve(self) -> None:
        while self._explorer and (rates := self._wanted_rates):
            self._wanted_rates = None
            await self._send(safe=await asyncio.to_thread(sliders.safe_quotas, self._explorer, *rates))
