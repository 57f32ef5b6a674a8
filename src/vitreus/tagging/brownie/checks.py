"""What puts a fit of tag returns in doubt."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row
from vitreus.core.wording import listed
from vitreus.tagging.brownie.findings import LABELS
from vitreus.tagging.brownie.inputs import NEEDS_REPORTING, Settings
from vitreus.tagging.programme import Programme
from vitreus.tagging.words import across, note_conflicts

_WILD = 3


def check_options(settings: Settings, notes: Notes) -> None:
    """Refuse options that contradict one another."""
    given = settings.recording
    if given.reporting_rate and given.reporting_prior:
        raise InputError("`reporting_rate` takes reporting as known, and `reporting_prior` as uncertain. Give one.")
    if settings.retention < 1 and (given.tag_loss or settings.double_tags is not None):
        other = "tag_loss" if given.tag_loss else "double_tags"
        raise InputError(
            f"`tag_retention` and `{other}` would each count the same lost tags. Take out `tag_retention`."
        )
    if not settings.instantaneous:
        if given.natural_mortality or given.natural_mortality_blocks:
            option = "natural_mortality" if given.natural_mortality else "natural_mortality_blocks"
            raise InputError(f'`{option}` needs model = "instantaneous", which splits deaths by cause. Set that too.')
        return
    if not (given.reporting_rate or given.reporting_prior or "kind" in settings.recorded):
        raise InputError(NEEDS_REPORTING)
    if given.natural_mortality is None or isinstance(given.natural_mortality, Mapping):
        shed = settings.retention < 1 or given.tag_loss or settings.double_tags is not None
        source = "`reporting_prior`" if given.reporting_prior else "`reporting_rate`"
        source = "every high-reward tag being reported" if "kind" in settings.recorded else source
        notes.warn(
            "untagged_fisheries",
            "Deaths in any fishery that returns no tags end up inside natural mortality, as do "
            f"{'' if shed else 'lost tags and '}fish that leave. The split between the two mortalities also rests "
            f"wholly on {source}.",
        )


def check_reporting(records: Sequence[Row], programme: Programme, settings: Settings, notes: Notes) -> None:
    note_conflicts(programme, records, notes)
    found = [row for row in records if row["parameter"] == "reporting_rate"]
    if (given := settings.recording.reporting_rate) and found:
        apart = any(not row["lower"] <= given <= row["upper"] for row in found)
        (notes.warn if apart else notes.inform)(
            "reporting_estimated",
            f"reporting_rate = {given:g} was not used, since the high-reward tags measure it: "
            f"{across(found, programme.reporting_by)}. To use both, give `reporting_prior` in its place.",
        )
    if len(programme.kinds) > 1 and any(row["estimate"] > 0.999 for row in found):
        notes.warn(
            "rewards_no_better",
            "Standard tags came back at least as often as high-reward ones, so their reporting was put at 100%. If the "
            "high rewards are not all reported, fishing mortality is too low. Check the column of rewards.",
        )


def check_estimates(records: Sequence[Row], best: Row, settings: Settings, inflation: float, notes: Notes) -> None:
    """`inflation` is the ĉ by which the variances have been multiplied."""

    def which(found: Sequence[Row]) -> str:
        years: dict[str, list[int]] = {}
        for row in found:
            years.setdefault(LABELS[row["parameter"]].words.lower(), []).extend([row["year"]] if "year" in row else [])
        return listed(f"{name} in {listed(own)}" if own else name for name, own in years.items())

    simpler = "recovery_by" if settings.instantaneous else "survival_by"
    if blank := [row for row in records if np.isnan(row["estimate"])]:
        notes.warn(
            "not_identified",
            f"The returns cannot separate {which(blank)}, which are left blank. Yearly rates need a release in that "
            f'year and the next, and returns from them. Try {simpler} = "none".',
        )
    # It is no fault that few tags are shed, or few fish let go.
    main = [row for row in records if row["parameter"] not in ("tag_loss", "release_rate")]
    if vague := [row for row in main if row["estimate"] == 0 or row["se"] > row["estimate"]]:
        notes.warn(
            "not_identified",
            f"Too few tags bear on {which(vague)}: each is at 0, or smaller than its standard error. Hold rates the "
            "same in all years, or tag more fish.",
        )
    if high := [row for row in records if row["parameter"] == "survival" and row["estimate"] > 1]:
        notes.warn(
            "survival_above_one",
            f"The estimate of {which(high)} is above 100%. That is sampling error, new tags that had not mixed, or too "
            f'low a `tag_retention`: do not use it as it stands. Try survival_by = "none".',
        )
    if high := [row for row in records if row["parameter"] == "exploitation" and row["estimate"] > 1]:
        notes.warn(
            "exploitation_above_one", f"The estimate of {which(high)} is above 100%, so `reporting_rate` is too low."
        )
    if inflation > 1:
        (notes.warn if inflation > _WILD else notes.inform)(
            "poor_fit" if inflation > _WILD else "intervals_widened",
            f"The returns scatter more than even the most general model allows (ĉ = {inflation:.2f}), so the "
            f"intervals were made {np.sqrt(inflation):.2f} times as wide."
            + " So much suggests a wrong model: look at the table of fitted returns."
            * (inflation > _WILD),
        )
    elif best["p"] < 0.05:
        notes.warn(
            "poor_fit",
            f"The returns scatter more than the model allows (ĉ = {best['c_hat']:.2f}), so its intervals should be "
            f"about {np.sqrt(best['c_hat']):.1f} times as wide. Let more rates vary by year, and look at the table "
            "of fitted returns.",
        )
