"""The record of a meeting, kept in the study's folder. A proposal keeps the numbers that the meeting saw."""

from __future__ import annotations

from typing import Annotated

from pydantic import BaseModel, Field

MINUTES_FILE = "meeting.json"
Fish = Annotated[float, Field(ge=0, le=1e12, allow_inf_nan=False)]


class Position(BaseModel):
    """Where the controls stand. Fish are by site, and `later` is the years since the season of the result."""

    risk: Annotated[float, Field(gt=0, le=0.5)]
    later: Annotated[int, Field(ge=0)] = 0
    speared: dict[str, Fish]
    quotas: dict[str, Fish]


class Line(BaseModel):
    """One site's spawners under a position. `chance` is their risk of passing the limit, and `rate` their mean loss."""

    site: str
    estimate: float
    dated: str
    speared: int
    quota: int
    chance: float
    rate: float


class Proposal(BaseModel):
    """`fingerprint` is that of the result which it was worked out from. It is `unfit` if that was gravely in doubt."""

    name: str
    position: Position
    lines: list[Line]
    season: str
    limit: float
    fingerprint: str
    cautions: list[str] = []
    unfit: bool = False

    @property
    def over(self) -> list[str]:
        return [line.site for line in self.lines if line.chance > self.position.risk]


class Meeting(BaseModel):
    position: Position | None = None
    proposals: list[Proposal] = []
    agreed: str = ""
    title: str = ""
    date: str = ""
    parties: str = ""
    notes: str = ""


class Minutes(BaseModel):
    """By the name of the section whose quotas were explored."""

    meetings: dict[str, Meeting] = {}
