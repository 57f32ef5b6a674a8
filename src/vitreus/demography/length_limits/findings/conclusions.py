"""Which regulation yields the most, and what that leaves of the spawning stock."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from vitreus.core.results.estimates import Row
from vitreus.core.results.result import Finding, Result
from vitreus.core.shown_units import amount, amount_with_interval
from vitreus.core.wording import capitalised, listed, percent, with_interval
from vitreus.demography.findings import by_water, for_water, span, whom
from vitreus.demography.length_limits.findings.names import regulation_key, regulation_words
from vitreus.demography.length_limits.findings.presentation import OTHER_RATES, per_recruits, presentation
from vitreus.demography.length_limits.inputs.regulations import Settings
from vitreus.demography.length_limits.model import LOW_SPR

_MOST_WATERS, _MOST_RULES, _SURE, _CLOSE = 3, 3, 0.95, 0.05
_GUIDE = f"the usual guide of {percent(LOW_SPR)}"


class _Choice(NamedTuple):
    """One water's regulations at one fishing rate, the greatest yield first. Each row has its `words`."""

    rows: list[Row]

    @classmethod
    def at(cls, rate: float, rows: Sequence[Row]) -> _Choice:
        return cls(sorted((row for row in rows if row["fishing_mortality"] == rate), key=lambda row: -row["yield_kg"]))

    @classmethod
    def leading(cls, rows: Sequence[Row]) -> _Choice:
        """Today's rate, or else the heaviest, where regulations matter most."""
        return cls.at(max(rows, key=lambda row: (row["is_today"], row["fishing_mortality"]))["fishing_mortality"], rows)

    @property
    def best(self) -> Row:
        return self.rows[0]

    @property
    def has_eggs(self) -> bool:
        return not math.isnan(self.best.get("spr", math.nan))

    @property
    def safe(self) -> Row | None:
        return next((row for row in self.rows if row["spr"] >= LOW_SPR), None)

    @property
    def doubt(self) -> float:
        """The chance that another yields more, if that is worth telling."""
        chance = self.best.get("chance_best", math.nan)
        return 1 - chance if chance < _SURE else 0


def concluded(settings: Settings, result: Result, by: Sequence[str]) -> Result:
    words = {regulation_key(rule): regulation_words(rule) for rule in settings.rules}
    names = {key: "the rule of no minimum" if own == "no minimum" else f"the {own}" for key, own in words.items()}
    table = result.tables["regulations"]
    waters = by_water(table.assign(words=table["size_regulation"].map(names)), by)
    choices = {name: _Choice.leading(rows) for name, rows in waters.items()}
    few = list(waters) if len(waters) <= _MOST_WATERS else []
    texts = [_among_waters(settings, choices)] if len(waters) > 1 else []
    texts += [for_water(name, _of_one(settings, choices[name])) for name in few]
    texts += [text for name in few if len(waters) == 1 for text in _runner_up(choices[name])]
    findings = [Finding(text, decision=not index) for index, text in enumerate(texts)]
    findings += [Finding(for_water(name, text), topic=OTHER_RATES) for name in few for text in _by_rate(waters[name])]
    leading = {choice.best["fishing_mortality"] for choice in choices.values()}
    return replace(result, findings=tuple(findings), presentation=presentation(settings, table, by, leading))


def _ends(row: Row, name: str) -> Row:
    return {"estimate": row[name]} | {end: row.get(f"{name}_{end}", math.nan) for end in ("lower", "upper")}


def _rate(settings: Settings, best: Row) -> str:
    rate = f"F = {best['fishing_mortality']:.3g}"
    if best["is_today"]:
        return f"today's fishing rate ({rate})"
    return f"the heaviest fishing tried ({rate})" if len(settings.fishing) > 1 else f"a fishing rate of {rate}"


def _of_one(settings: Settings, choice: _Choice) -> str:
    best, count = choice.best, len(choice.rows)
    if not best["yield_kg"]:
        return f"no fish are kept at {_rate(settings, best)}."
    most = f" the most of the {count} size regulations:" * (count > 1)
    text = (
        f"at {_rate(settings, best)}, {best['words']} yields{most} "
        f"{amount_with_interval(_ends(best, 'yield_kg'), 'kg')} {per_recruits(settings)}."
    )
    if choice.doubt:
        text += f" The life history is uncertain, and the chance that another yields more is {percent(choice.doubt)}."
    if not choice.has_eggs:
        return text
    text += f" It leaves {with_interval(_ends(best, 'spr'), percent)} of unfished egg production (SPR)"
    if (safe := choice.safe) is best:
        unsure = best.get("spr_lower", math.nan) < LOW_SPR
        return f"{text}, which {'may or may not meet' if unsure else 'meets'} {_GUIDE}."
    text += f", {'just ' * (percent(best['spr']) == percent(LOW_SPR))}below {_GUIDE}."
    if safe is None:
        return f"{text}{' None of the others meets it either.' * (count > 1)}"
    cost = percent(1 - safe["yield_kg"] / best["yield_kg"])
    return f"{text} The best that meets it is {safe['words']}, which yields {cost} less."


def _runner_up(choice: _Choice) -> Iterator[str]:
    """Where yields are alike, the choice is between more fish and larger ones."""
    if len(choice.rows) > 1 and (best := choice.best)["yield_kg"]:
        second = choice.rows[1]
        if (gap := 1 - second["yield_kg"] / best["yield_kg"]) < _CLOSE and not math.isclose(gap, 0, abs_tol=1e-9):
            more = second["harvested"] / best["harvested"] - 1
            yield (
                f"{capitalised(second['words'])} yields only {percent(gap)} less than {best['words']}. Anglers would "
                f"keep {percent(abs(more))} {'more' if more > 0 else 'fewer'} fish, averaging "
                f"{amount(second['mean_weight'], 'g')} against {amount(best['mean_weight'], 'g')}."
            )


def _under_each(rules: Mapping[str, str], total: int) -> str:
    """From the regulation of each water: 'the 15 in minimum for males, and the 18 in minimum for females'."""
    waters: dict[str, list[str]] = {}
    for name, rule in rules.items():
        waters.setdefault(rule, []).append(name)
    ranked = sorted(waters.items(), key=lambda item: -len(item[1]))
    parts = [f"{rule} for {whom(names, total)}" for rule, names in ranked[:_MOST_RULES]]
    return ", and ".join([*parts, *["others for the rest"] * (len(ranked) > _MOST_RULES)])


def _among_waters(settings: Settings, choices: Mapping[str, _Choice]) -> str:
    rates = {_rate(settings, choice.best) for choice in choices.values()}
    todays = [choice.best["is_today"] for choice in choices.values()]
    own = "each one's fishing rate today" + ", or else the heaviest tried" * (not all(todays))
    rate, total = rates.pop() if len(rates) == 1 else own, len(choices)
    if not (fished := {name: choice for name, choice in choices.items() if choice.best["yield_kg"]}):
        return f"No fish are kept at {rate}."
    if len(settings.rules) > 1:
        best = _under_each({name: choice.best["words"] for name, choice in fished.items()}, total)
        text = f"At {rate}, the size regulation that yields the most is {best}."
        if unsure := [name for name, choice in fished.items() if choice.doubt]:
            which = f" for {whom(unsure, total)}" * (len(unsure) < total)
            text += f" The life history is too uncertain to be sure of that{which}."
    else:
        yields = span({name: choice.best["yield_kg"] for name, choice in choices.items()}, lambda kg: amount(kg, "kg"))
        text = f"At {rate}, {next(iter(fished.values())).best['words']} yields {yields} {per_recruits(settings)}."
    if not (laying := {name: choice for name, choice in fished.items() if choice.has_eggs}):
        return text
    left = span({name: choice.best["spr"] for name, choice in laying.items()}, percent)
    which = f" for {whom(list(laying), total)}" * (len(laying) < total)
    if len(laying) == 1:
        left = with_interval(_ends(next(iter(laying.values())).best, "spr"), percent)
    text += f" That regulation leaves {left} of unfished egg production (SPR){which}, against {_GUIDE}."
    if safer := {name: own.safe["words"] for name, own in laying.items() if own.safe and own.safe is not own.best}:
        text += f" Meeting that takes {_under_each(safer, total)}."
    if short := [name for name, choice in laying.items() if choice.safe is None]:
        text += f" No regulation tried meets it for {'any of them' if len(short) == total else whom(short, total)}."
    return text


def _by_rate(rows: Sequence[Row]) -> Iterator[str]:
    rates = sorted({row["fishing_mortality"] for row in rows} - {0})
    choices = [_Choice.at(rate, rows) for rate in rates]
    if len(rates) < 2 or len(choices[0].rows) < 2:
        return
    parts = []
    for words, run in itertools.groupby((choice.best for choice in choices), lambda best: best["words"]):
        first, *others = (f"{best['fishing_mortality']:.3g}" for best in run)
        parts.append(f"{words} at F = {' to '.join([first, *others[-1:]])}")
    text = f"the greatest yield is from {listed(parts, 4, 'and from')}."
    if choices[0].has_eggs and (met := [rate for rate, own in zip(rates, choices, strict=True) if _all_safe(own)]):
        text += f" Up to F = {max(met):.3g}, every regulation leaves {percent(LOW_SPR)} of egg production or more."
    yield text


def _all_safe(choice: _Choice) -> bool:
    return all(row["spr"] >= LOW_SPR and not row.get("spr_lower", math.nan) < LOW_SPR for row in choice.rows)
