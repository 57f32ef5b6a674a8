"""What changed over the years, or differs among the groups, in words."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from vitreus.core.groups import contrasts
from vitreus.core.groups.contrasts import Evened, Floats, Verdict
from vitreus.core.groups.headline import Headline
from vitreus.core.results.presentation import SHARE, Label
from vitreus.core.rounding import places, rounded, written
from vitreus.core.shown_units import shown_unit
from vitreus.core.wording import counted, in_mid_sentence, listed, percent

METHOD = (
    "Groups are compared from their 95% intervals, as independent samples. A change or difference is called clear "
    "only at the 5% level, allowing for the number of comparisons (Bonferroni)."
)
_MOST_TOLD, _FEWEST_FOR_MEDIAN = 2, 5


@dataclass(frozen=True)
class _Set:
    """Groups that are compared with one another. It has no verdict unless two of them have intervals.

    `alone` is the verdict that it would have if no other set were tested beside it.
    """

    name: str
    subject: str
    members: list[str]
    ends: Floats
    label: Label
    verdict: Verdict | None
    alone: Verdict

    @property
    def clear(self) -> bool:
        return bool(self.verdict and self.verdict.clear)

    @property
    def extremes(self) -> tuple[int, int]:
        return int(self.ends[:, 0].argmax()), int(self.ends[:, 0].argmin())

    @property
    def direction(self) -> int:
        """1 or −1 where the last year is clearly above or below the first, or there is a trend."""
        last, verdict = len(self.members) - 1, self.verdict or Verdict()
        return verdict.trend or (verdict.pair == (last, 0)) - (verdict.pair == (0, last))

    def _rounded(self, index: int) -> tuple[float, int]:
        """A number has no more decimals than its fellows, unless it is much smaller."""
        ends = shown_unit(self.label.unit).of(self.ends)
        own, usual = places(*ends[index]), places(*np.median(ends, axis=0))
        decimals = own - (own == usual + 1 and own > 0 and abs(ends[index, 0]) >= 10.0 ** (2 - own))
        decimals = decimals if self.label.decimals is None else self.label.decimals
        return round(float(ends[index, 0]), decimals), decimals

    @property
    def _unit(self) -> str:
        name = shown_unit(self.label.unit).name
        return "inches" if name == "in" else name  # Not "13 in in 2021".

    def shown(self, index: int, *, unit: bool = True) -> str:
        if self.label.unit == SHARE:
            return percent(self.ends[index, 0])
        number = rounded(self.ends[index, 0]) if self._is_whole else written(*self._rounded(index))
        return f"{number} {self._unit * unit}".rstrip()

    @property
    def _is_whole(self) -> bool:
        """Such as a number of years, which wants no decimals."""
        small = np.abs(self.ends[:, 0]).max() < 100 and shown_unit(self.label.unit).name == self.label.unit
        return bool(small and self.verdict is None and not (self.ends[:, 0] % 1).any())

    def named(self, index: int, *, unit: bool = True) -> str:
        return f"{self.members[index]} ({self.shown(index, unit=unit)})"

    def change(self, start: int, end: int) -> str:
        """'rose by 25%, from 400 fish in 2021 to 500 in 2024'."""
        before, after = self.ends[[start, end], 0]
        (one, decimals), (other, finer) = self._rounded(start), self._rounded(end)
        relative = self.label.unit not in ("", "°C") and bool(0 <= after < 3 * before)
        if self.label.unit == SHARE:
            points = abs(round(100 * after) - round(100 * before))
            size = counted(points, "point") if points > 1 else f"{rounded(100 * abs(after - before))} points"
        elif relative:
            size = percent(abs(after / before - 1))
        else:
            gap = rounded(shown_unit(self.label.unit).factor * abs(after - before))
            size = f"{written(abs(other - one), max(decimals, finer)) if other != one else gap} {self._unit}".rstrip()
        return (
            f"{'rose' if after > before else 'fell'} by {size}, from {self.shown(start, unit=relative)} in "
            f"{self.members[start]} to {self.shown(end, unit=False)} in {self.members[end]}"
        )


def comparison(headline: Headline) -> tuple[str, bool]:
    """The finding, and whether it rests on any test."""
    frames = [own for own in headline.sets() if len(own) > 1]
    sets = [_judged(own, headline, len(frames)) for own in frames]
    sets.sort(key=lambda own: (own.verdict is None, not own.clear, own.alone.p))
    clear, tested = [own for own in sets if own.clear], [own for own in sets if own.verdict]
    tell = _over_years if headline.over_years else _among
    if len(clear) > _MOST_TOLD:
        return f"{_tally(clear, len(tested), headline)} {tell(clear[0], headline)[0]}", True
    alike = headline.rows["series"].nunique() == 1 and headline.cases != "species"
    if not clear and len(tested) > _MOST_TOLD and alike:
        return " ".join([_none_of(len(tested), sets[0], headline), *_nearest(tested, headline)]), True
    told = clear or sets[: 1 if tested or len(sets) > _MOST_TOLD else None]
    sentences = [sentence for own in told for sentence in tell(own, headline)[: None if len(sets) == 1 else 1]]
    if rest := tested[len(told) :]:
        which = listed((own.name for own in rest), last="or")
        if len(rest) > 3 or "," in rest[0].name:
            which = f"the other {len(rest):,} {headline.cases}" if len(rest) > 1 else f"the other ({which})"
        what = "change" if headline.over_years else "difference"
        sentences += [f"There is no clear {what} for {which}{' either' * (not clear)}.", *_nearest(rest, headline)]
    return " ".join(sentences), bool(tested)


def _judged(rows: pd.DataFrame, headline: Headline, sets: int) -> _Set:
    rows = rows.sort_values("year") if headline.over_years else rows
    ends, members = rows[["estimate", "lower", "upper"]].to_numpy(float), rows["member"].tolist()
    estimates = Evened.of(ends)

    def verdict_at(level: float) -> Verdict:
        if headline.over_years:
            return contrasts.over_years(estimates, rows["year"].to_numpy(float), level)
        return contrasts.among(estimates, int(ends[:, 0].argmax()), int(ends[:, 0].argmin()), level)

    tested = headline.tested and len(estimates.known) > 1
    alone = verdict_at(contrasts.LEVEL) if tested else Verdict()
    verdict = (verdict_at(contrasts.LEVEL / sets) if alone.clear else alone) if tested else None
    stratum, series, subject = (rows[name].iloc[0] for name in ("stratum", "series", "subject"))
    subject = f"For {stratum}, {in_mid_sentence(subject)}" if stratum else subject
    return _Set(", ".join(filter(None, [stratum, series])), subject, members, ends, headline.label, verdict, alone)


def _nearest(unclear: list[_Set], headline: Headline) -> list[str]:
    """One that would be clear by itself is named, lest a reader take it for steady."""
    if not (own := unclear[0]).alone.clear:
        return []
    one, other = sorted(own.alone.pair or (0, len(own.members) - 1))
    word = "in" if headline.over_years else "for"
    return [
        f"The nearest is for {own.name} ({own.shown(one)} {word} {own.members[one]}, {own.shown(other, unit=False)} "
        f"{word} {own.members[other]}), but among so many comparisons that could be chance."
    ]


def _none_of(tested: int, one: _Set, headline: Headline) -> str:
    rows = headline.rows
    every = replace(one, members=rows["group"].tolist(), ends=rows[["estimate", "lower", "upper"]].to_numpy(float))
    (high, low), subject = every.extremes, rows["subject"].iloc[0]
    what = (
        f"change from {rows['year'].min()} to {rows['year'].max()}"
        if headline.over_years
        else f"difference among {headline.members}"
    )
    return (
        f"{subject} shows no clear {what} for any of the {tested:,} {headline.cases}. It runs from "
        f"{every.shown(low)} ({every.members[low]}) to {every.shown(high, unit=False)} ({every.members[high]})."
    )


def _tally(clear: list[_Set], tested: int, headline: Headline) -> str:
    words, of = headline.label.words, f"of the {tested:,} {headline.cases}"
    if not headline.over_years:
        return f"{words} differs among {headline.members} by more than chance for {len(clear):,} {of}."
    directions = [own.direction for own in clear]
    verbs = {1: "rose", -1: "fell", 0: "changed only along the way"}
    parts = [f"{verb} for {directions.count(sign):,}" for sign, verb in verbs.items() if sign in directions]
    rest = f", with no clear change for the other {tested - len(clear):,}" * (tested > len(clear))
    return f"{words} {listed([f'{parts[0]} {of}', *parts[1:]])}{rest}."


def _among(own: _Set, headline: Headline) -> list[str]:
    (high, low), count, verdict = own.extremes, len(own.members), own.verdict
    if high == low:
        whom = listed(own.members) if count <= 3 else f"all {count:,} {headline.members}"
        return [f"{own.subject} is {own.shown(high)} for {whom} alike."]
    if count == 2:
        if own.clear:
            return [f"{own.subject} is clearly higher for {own.named(high)} than for {own.named(low)}."]
        both = f"{own.shown(high)} for {own.members[high]} and {own.shown(low)} for {own.members[low]}"
        return [f"{own.subject} is {both}{', a difference that could be chance' * bool(verdict)}."]
    span = f"{own.subject} is highest for {own.named(high)} and lowest for {own.named(low, unit=False)}"
    middle = replace(own, ends=np.median(own.ends, axis=0, keepdims=True)).shown(0)
    typical = [f"The median of the {count:,} {headline.members} is {middle}."] * (count >= _FEWEST_FOR_MEDIAN)
    if verdict is None:
        return [f"{span}.", *typical]
    if verdict.pair is None:
        return [f"{span}, but the differences could be chance.", *typical]
    if verdict.pair == (high, low):
        return [f"{span}, a gap that is more than chance.", *typical]
    above, below = (own.named(index, unit=False) for index in verdict.pair)
    return [f"{span}; that gap could be chance, but {above} is clearly higher than {below}.", *typical]


def _over_years(own: _Set, _: Headline) -> list[str]:
    (high, low), last, verdict = own.extremes, len(own.members) - 1, own.verdict
    ends = f"{own.shown(0)} in {own.members[0]} and {own.shown(last, unit=False)} in {own.members[last]}"
    span = f"{own.named(0)} to {own.named(last, unit=False)}"
    inner = [
        f"{word} in {own.named(index, unit=False)}"
        for word, index in (("highest", high), ("lowest", low))
        if 0 < index < last
    ]
    chance = ", which could be chance" * bool(verdict and not verdict.clear)
    between = [f"It was {listed(inner)}{chance}."] * bool(inner)
    if verdict is None:
        return [f"{own.subject} was {ends}.", *between]
    if verdict.trend:
        return [f"{own.subject} {'rose' if verdict.trend > 0 else 'fell'} over the years, and was {ends}.", *between]
    if own.direction:
        return [f"{own.subject} {own.change(0, last)}.", *between]
    if verdict.pair:
        return [f"{own.subject} {own.change(*sorted(verdict.pair))}, but shows no clear change from {span}."]
    return [f"{own.subject} shows no clear change from {span}.", *between]
