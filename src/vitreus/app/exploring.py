"""What the quota explorer shows for one position of its controls."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from vitreus.app.forms.words import spoken, warnings_of
from vitreus.app.studies.document import STUDY_FILE
from vitreus.app.studies.minutes import Line, Meeting, Position, Proposal
from vitreus.app.studies.study import Study
from vitreus.core.errors import InputError
from vitreus.core.results.result import Result
from vitreus.core.wording import counted, listed, percent
from vitreus.study.file import read_study

if TYPE_CHECKING:
    from vitreus.mixed_stock.quota.results.explorer import Explorer

MOST_PROPOSALS = 12


class Exploring:
    """One `quota` result that is up to date, and its draws."""

    def __init__(self, study: Study, name: str, result: Result) -> None:
        from vitreus.mixed_stock.quota.results.explorer import Explorer

        self.study, self.name, self.result = study, name, result
        section = read_study(study.folder / STUDY_FILE).sections[name]
        linked = {own: found for own in section.links.values() if (found := study.results.get(own))}
        with study.files.reading():
            self.explorer: Explorer = Explorer(section.analysis.check(section.with_results(linked)))
        self.sites = list(self.explorer.sites)

    @property
    def meeting(self) -> Meeting:
        return self.study.minutes.meetings.setdefault(self.name, Meeting())

    def start(self) -> Position:
        """Where the meeting left off, or else the result's own spearing with the usual quotas."""
        explorer, kept = self.explorer, self.study.minutes.meetings.get(self.name, Meeting()).position
        if kept and self.fits(kept):
            return kept
        usual = explorer.usual(0, explorer.speared)
        return Position(
            risk=explorer.rules.risk,
            speared=dict(zip(self.sites, explorer.speared, strict=True)),
            quotas=dict(zip(self.sites, usual, strict=True)),
        )

    def fits(self, position: Position) -> bool:
        same = set(position.speared) == set(position.quotas) == set(self.sites)
        return same and position.later <= self.explorer.latest

    def position(self, sent: Mapping[str, Any]) -> Position:
        try:
            position = Position.model_validate(sent)
        except ValidationError:
            raise InputError("Give numbers of fish of 0 or more, and an accepted risk of at most 50%.") from None
        if not self.fits(position):
            raise InputError("The quotas have been run again since this page was drawn. Reload it.")
        if position.risk < self.explorer.least_risk - 1e-12:
            least = f"{100 * self.explorer.least_risk:.3g}%"
            raise InputError(f"These draws cannot judge a risk below {least}. Run the quotas with more replicates.")
        spawners = self.explorer.spawners(position.later).estimate
        if over := [
            site
            for site, fish in zip(self.sites, spawners, strict=True)
            if position.speared[site] >= fish > 0 or position.speared[site] > fish
        ]:
            raise InputError(f"That would spear every spawner at {listed(over)}. Type fewer fish.")
        return position

    def _speared(self, position: Position) -> tuple[float, ...]:
        return tuple(position.speared[site] for site in self.sites)

    def season(self, later: int) -> str:
        year = self.explorer.spawners(later).season
        return (
            str(year)
            if year is not None
            else f"{counted(later, 'year')} after the estimates"
            if later
            else "The estimates' own"
        )

    def lines(self, position: Position) -> list[Line]:
        spawners, quotas = self.explorer.spawners(position.later), [int(position.quotas[site]) for site in self.sites]
        chances, rates = self.explorer.risks(position.later, self._speared(position), quotas)

        def dated(index: int) -> str:
            age = round(spawners.age[index])
            old = f"{counted(age, 'year')} old" if age else "this season's"
            if spawners.forecast[index]:
                return f"forecast for {spawners.season}"
            if spawners.undated[index] or spawners.season is None:
                return f"no year; taken as {old}"
            return f"{spawners.season - age}, {old}"

        return [
            Line(
                site=site,
                estimate=spawners.estimate[index],
                dated=dated(index) if spawners.estimate[index] else "",
                speared=int(position.speared[site] + 1e-6),
                quota=quotas[index],
                chance=chances[index],
                rate=rates[index],
            )
            for index, site in enumerate(self.sites)
        ]

    def risks(self, position: Position) -> dict[str, Any]:
        lines = self.lines(position)
        over = [line.site for line in lines if line.chance > position.risk]
        rows = [
            line.model_dump()
            | {"text": risk_in_words(line, position.risk), "loss": percent(line.rate) if line.estimate else ""}
            for line in lines
        ]
        usual = self.explorer.usual(position.later, self._speared(position))
        return {
            "rows": rows,
            "accepted": position.risk,
            "verdict": verdict(over, position.risk),
            "over": bool(over),
            "usual": usual,
        }

    def safe(self, position: Position) -> dict[str, Any]:
        quotas, overfished = self.explorer.safe(position.later, self._speared(position), position.risk)
        note = (
            f"Spearing alone puts {listed(overfished)} over the accepted risk, so every lake that holds those fish is "
            "closed."
        )
        return {"quotas": quotas, "note": note * bool(overfished), "position": position.model_dump()}

    def propose(self, name: str, position: Position) -> str:
        """Returns its name. One that is taken is refused, since the record of what was proposed must not change."""
        proposals = self.meeting.proposals
        taken = {each.name.casefold() for each in proposals}
        numbered = (f"Proposal {number}" for number in range(len(taken) + 1, 2 * len(taken) + 2))
        name = " ".join(name.split())[:60] or next(own for own in numbered if own.casefold() not in taken)
        if name.casefold() in taken:
            raise InputError(f"There is already a proposal named '{name}'. Give this one another name, or remove that.")
        if len(proposals) >= MOST_PROPOSALS:
            raise InputError(f"There is room for {MOST_PROPOSALS} proposals. Remove one first.")
        proposals.append(
            Proposal(
                name=name,
                position=position,
                lines=self.lines(position),
                season=self.season(position.later),
                limit=self.explorer.rules.limit,
                fingerprint=self.result.origin.fingerprint,
                cautions=[spoken(note.message, self.result.analysis) for note in warnings_of(self.result)],
                unfit=any(note.grave for note in self.result.warnings),
            )
        )
        return name


def accepted_in_words(risk: float) -> str:
    return f"{100 * risk:.4g}%"


def risk_in_words(line: Line, accepted: float) -> str:
    return percent(line.chance) + ", over" * (line.chance > accepted) if line.estimate else "no spawners"


def verdict(over: list[str], risk: float) -> str:
    accepted = f"the accepted {accepted_in_words(risk)} risk"
    return f"Over {accepted}: {listed(over)}." if over else f"Every population is within {accepted}."
