"""What `random` and `age_likelihood` ask of each fleet and survey, and which options cannot go with them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from vitreus.assessment.catch_at_age.inputs.records import Records, Series
from vitreus.assessment.catch_at_age.model.data import WALK_AT_AGE
from vitreus.core.declarations.spelling import setting
from vitreus.core.errors import raise_together
from vitreus.core.notes import Notes
from vitreus.core.wording import listed, spaced

_OWN_MODEL = ("selectivity", "selectivity_by", "blocks", "same_as", "catchability", "catchability_sd", "variance_ratio")
_OF_WALKS = ("correlation", "walk_groups", "fishing_sd")


@dataclass(frozen=True)
class Asked:
    """Gears are named in lower case.

    Attributes
    ----------
    given
        The user's own settings, without those that a file supplies.
    walking, varying, by_age
        The gears whose F walks at each age, whose catchability is random, and whose ages are lognormal.
    """

    options: Mapping[str, Any]
    given: Mapping[str, Mapping[str, Any]]
    walking: list[str]
    varying: list[str]
    by_age: list[str]

    @property
    def random(self) -> list[str]:
        return list(self.options["random"] or [])

    @property
    def lognormal(self) -> bool:
        return bool(self.options["age_likelihood"] == "lognormal")

    @property
    def state_space(self) -> bool:
        return bool(self.random) or self.lognormal or any(own.get("unreported_years") for own in self.given.values())

    def fleets(self, records: Records) -> dict[str, dict[str, Any]]:
        """The settings from which `settle_gears` makes the parts of the model that are not random."""
        fleets = {name: dict(own) for name, own in (self.options["fleets"] or {}).items()}
        for series in records.series:
            name = series.name.casefold()
            own = next((own for key, own in fleets.items() if key.casefold() == name), None)
            own = fleets.setdefault(series.name, {}) if own is None else own
            if name in self.walking:
                own.pop("flat_from", None)
                own |= {"selectivity": "flat", "catchability": WALK_AT_AGE}
            if name in self.by_age:
                own |= {"lognormal": True, "catchability_by_age": series.survey}
            if name in self.walking + self.varying or (name in self.by_age and "catchability_sd" not in own):
                own["sd_estimable"] = True
        return fleets


def asked_of(records: Records, options: Mapping[str, Any], notes: Notes) -> Asked:
    """`options` are as the user gave them."""
    random, given = options["random"] or [], {name.casefold(): own for name, own in (options["fleets"] or {}).items()}
    walking, varying, by_age = [], [], []
    for series in records.series:
        name, aged = series.name.casefold(), bool((series.sample_size > 0).any())
        own = given.get(name, {})
        if "fishing" in random and aged and not (series.survey or _is_bykill(series, own) or own.keys() & _OWN_MODEL):
            walking.append(name)
        varies = own.get("catchability", series.settings.get("catchability")) in ("white_noise", "random_walk")
        has_catchability = series.survey or (series.effort > 0).any()
        if "catchability" in random and varies and has_catchability and not _is_bykill(series, own):
            varying += [name] * (name not in walking)
        by_age += [name] * (aged and options["age_likelihood"] == "lognormal")
    asked = Asked(options, given, walking, varying, by_age)
    raise_together(
        _clashes_of_options(asked, records)
        + [f"{series.name}: {clash}" for series in records.series for clash in _clashes_of_gear(asked, series, records)]
    )
    fleets = [series for series in records.series if not series.survey]
    if walking and (others := [spaced(each.name) for each in fleets if each.name.casefold() not in walking]):
        notes.inform(
            "fishing_not_random",
            f"Fishing mortality does not walk at each age for {listed(others)}. It walks only for a fleet that has "
            "ages, is no by-kill, and is given no selectivity or catchability of its own.",
        )
    if with_effort := [
        spaced(each.name) for each in fleets if each.name.casefold() in walking and (each.effort > 0).any()
    ]:
        notes.inform(
            "walk_per_effort", f"For {listed(with_effort)}, what walks is fishing mortality per unit of effort."
        )
    if asked.lognormal:
        _note_limits_of_lognormal(asked, records, notes)
    return asked


def _note_limits_of_lognormal(asked: Asked, records: Records, notes: Notes) -> None:
    if asked.options["max_sample_size"] is not None:
        notes.inform(
            "sample_sizes_unused", "`max_sample_size` has no effect, since lognormal ages use no sample sizes."
        )
    weights = records.defaults.get("weights", {})
    for series in (each for each in records.series if each.name.casefold() in asked.by_age):
        weight = weights.get(f"{series.name}_{'index' if series.survey else 'catch'}", 1)
        ages = f"{series.name}_ages"
        if weight != 1 and ages.casefold() not in map(str.casefold, asked.options["weights"] or {}):
            notes.warn(
                "asap_differs",
                f"The file gives the totals of {spaced(series.name)} a weight of {weight:g}, but lognormal ages carry "
                f"those totals at full weight. To keep that weight, set {setting('weights', {ages: weight})}.",
            )
        in_weight = (series.settings | dict(asked.given.get(series.name.casefold(), {}))).get("catch_in") == "weight"
        if asked.options["ageing_error"] and in_weight != (series.age_weight is not None):
            notes.inform(
                "weights_by_age_read",
                f"The records of {spaced(series.name)} were turned into numbers at age by the ages as read, with no "
                "allowance for `ageing_error`. That can put them a few percent out.",
            )


def _is_bykill(series: Series, own: Mapping[str, Any]) -> bool:
    return bool(own.get("bykill", (series.totals > 0).sum() == 1 and (series.effort > 0).sum() > 1))


def _clashes_of_options(asked: Asked, records: Records) -> list[str]:
    options, random, found = asked.options, asked.random, []
    if options["recruitment_process"] != "mean" and "recruitment" not in random:
        found.append('`recruitment_process` has no effect unless "recruitment" is in `random`. Add it there.')
    if options["survival_sd"] is not None and "survival" not in random:
        found.append('`survival_sd` has no effect unless "survival" is in `random`. Add it there.')
    if "fishing" in random and not asked.walking:
        found.append(
            '"fishing" is in `random`, but no fleet is free to walk: each has no ages, is a by-kill, or has its own '
            "selectivity or catchability under `fleets`. Take those settings out for the fleet that should walk."
        )
    if "catchability" in random and not asked.varying:
        found.append(
            '"catchability" is in `random`, but that of no survey, and of no fleet with effort, varies. Under '
            '`fleets`, give one catchability = "random_walk" or "white_noise".'
        )
    weighted = {name.casefold() for name, weight in (options["weights"] or {}).items() if weight != 1}
    if fixed := sorted(weighted & {*random, *(f"{name}_catchability" for name in asked.varying)}):
        found.append(f"weights: {listed(fixed)} cannot be weighted when it is in `random`. Give its SD instead.")
    if asked.state_space and options["intervals"] == "nuts":
        found.append(
            'intervals = "nuts" cannot go with `random`, lognormal ages or unreported years. Use intervals = "delta".'
        )
    for series in records.series:
        own = asked.given.get(series.name.casefold(), {})
        lender = own.get("same_as", None if "selectivity" in own else series.settings.get("same_as"))
        if lender and str(lender).casefold() in asked.walking:
            found.append(
                f"{series.name} shares the selectivity of {lender}, which has none once its fishing mortality walks "
                f"at each age. Under `fleets`, give {series.name} its own `selectivity`."
            )
    return found


def _clashes_of_gear(asked: Asked, series: Series, records: Records) -> list[str]:
    name, found = series.name.casefold(), []
    own = asked.given.get(name, {})
    if name not in asked.walking and (idle := [key for key in _OF_WALKS if key in own]):
        found.append(
            f'{listed(idle)} is for a fleet whose fishing mortality walks. That needs "fishing" in `random`, and a '
            "fleet with ages and with no selectivity or catchability of its own."
        )
    if "walk_groups" in own and "fishing_sd" in own:
        found.append("fishing_sd holds every age's SD, so walk_groups has no effect. Take one of them out.")
    if len(own.get("sd_groups", [])) > asked.lognormal and name not in asked.by_age:
        found.append('sd_groups is for a gear that has ages, with age_likelihood = "lognormal". Take it out.')
    if name in asked.by_age and "sd_groups" in own and "catch_sd" in own:
        found.append("catch_sd holds every age's SD, so sd_groups has no effect. Take one of them out.")
    if name in asked.by_age and "sample_size" in own:
        found.append('sample_size has no effect with age_likelihood = "lognormal". Take it out.')
    if name in asked.by_age and _is_bykill(series, own):
        found.append(
            "a by-kill has no yearly catches at age, so its ages cannot be lognormal. Take its ages out and give its "
            '`selectivity`, or use age_likelihood = "multinomial".'
        )
    if name in asked.varying and "catchability_sd" in own and "variance_ratio" in own:
        found.append("catchability_sd and variance_ratio both set catchability's SD. Take one of them out.")
    for key in ("walk_groups", "sd_groups", "flat_from"):
        ages = own.get(key, [])
        if outside := [age for age in (ages if isinstance(ages, list) else [ages]) if age not in records.ages]:
            found += [
                f"{key} has {outside[0]}, outside the ages, {records.ages[0]} to {records.ages[-1]}. Correct it."
            ] * (key != "flat_from" or name in asked.walking)
    if years := own.get("unreported_years"):
        caught = [year for year, total in zip(records.years, series.totals, strict=True) if total > 0]
        if series.survey or _is_bykill(series, own):
            found.append("unreported_years is for a fleet with yearly catches. Take it out.")
        elif empty := [year for year in years if year not in caught]:
            found.append(f"unreported_years has {listed(empty)}, when it has no catch. Take those years out.")
        elif len(years) == len(caught):
            found.append("unreported_years has every year, so nothing fixes the size of the stock. Leave some out.")
    return found
