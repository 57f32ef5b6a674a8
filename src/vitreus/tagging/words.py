"""The words that `movement` and `brownie` share for what a programme records."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row
from vitreus.core.results.presentation import SHARE, Label
from vitreus.core.wording import listed, percent, with_interval
from vitreus.tagging.marks import HIGH_REWARD, STANDARD
from vitreus.tagging.programme import Programme

LABELS = {
    "survival": Label("Survival", SHARE),
    "fishing_mortality": Label("Fishing mortality", "per year"),
    "first_year_fishing_mortality": Label("Fishing mortality of new tags", "per year"),
    "release_rate": Label("Catch and release", "per year"),
    "natural_mortality": Label("Natural mortality", "per year"),
    "reporting_rate": Label("Reporting rate", SHARE),
    "initial_retention": Label("Tags retained at first", SHARE),
    "tag_loss": Label("Tag loss", "per year"),
    "fishery": Label("Fishery"),
    "models": Label("Models"),
    "all_estimates": Label("Every model"),
    "cells": Label("Fitted returns"),
    "release_year": Label("Year tagged"),
    "recovery_year": Label("Year caught"),
    "observed": Label("Tags returned"),
}
CAPTIONS = {
    "first_year_fishing_mortality": "New tags are those in the year of their release, before they have mixed.",
    "release_rate": "Catch and release is the instantaneous rate at which fish are caught and let go.",
    "reporting_rate": "The reporting rate is the share of caught tags that are reported, high rewards apart.",
    "initial_retention": "Tags retained at first are the share still on a live fish just after tagging.",
    "tag_loss": "Tag loss is the instantaneous rate at which tags are shed after that.",
}
_NAMES = {"reporting_rate": "reporting", "natural_mortality": "natural mortality", "initial_retention": "retention"}


def method(programme: Programme) -> str:
    """What the observation model added to the plain one."""
    records, parts = programme.records, []
    if programme.has_fates:
        parts.append(
            "A released fish loses its tag, so tags end at the rates of harvest (F), release (F′) and natural death "
            f"together, while fish die of F, M and {percent(float(records.release_mortality))} of F′ (Jiang and others "
            "2007). Both fates are reported alike, and a return of unknown fate counts only as a capture."
        )
    if HIGH_REWARD in programme.kinds:
        others = ", and the others' reporting rate follows from how much less often they come back"
        parts.append(f"Every high-reward tag that is caught is reported{others * (STANDARD in programme.kinds)}.")
    if programme.levels:
        parts.append(f"Each {programme.reporting_by} has its own reporting rate.")
    if len(records.double_years):
        parts.append(
            f"Of {records.double_tags.sum():,.0f} double-tagged fish that came back, each tag had stayed on with "
            "chance ρ·exp(−Ωt), independently."
        )
    if not programme.estimates("initial_retention") and programme.known("initial_retention") < 1:
        parts.append(
            f"{percent(programme.known('initial_retention'))} of the tags are on live fish just after tagging."
        )
    if len(programme.blocks) > 1:
        parts.append(f"A new natural mortality begins in {listed(programme.blocks[1:])}.")
    if programme.mixing_year:
        parts.append("Tags are caught at rates of their own in the year of release.")
    for name in records.quantities:
        if programme.estimates(name):
            given = (f"{m:.3g} (SD {sd:.2g})" for m, sd in zip(*programme.prior_moments(name), strict=True) if m > 0)
            if means := listed(dict.fromkeys(given)):
                family = "gamma" if name == "natural_mortality" else "beta"
                parts.append(f"The prior for {_NAMES[name]} is a {family} with mean {means}.")
    return " ".join(parts)


def across(rows: Sequence[Row], by: str, share: bool = True) -> str:
    """One estimate with its interval, or the lowest and highest of several."""
    show = percent if share else "{:.2f}".format
    rows = sorted((row for row in rows if not np.isnan(row["estimate"])), key=lambda row: row["estimate"])
    if len(rows) < 2:
        return with_interval(rows[0], show) if rows else "not measurable"
    low, high = (f"{show(row['estimate'])} ({row[by]})" for row in (rows[0], rows[-1]))
    return f"between {low} and {high}"


def by_block(rows: Sequence[Row]) -> str:
    """Natural mortality, block by block."""
    if len(rows) == 1:
        return f"{across(rows, 'year', share=False)} a year"
    return listed(f"{across([row], 'year', share=False)} a year from {row['year']}" for row in rows)


def note_conflicts(programme: Programme, estimates: Sequence[Row], notes: Notes) -> None:
    """Warn of each estimate that is far from the prior that was given for it."""
    for name, words in _NAMES.items():
        found = np.array([row["estimate"] for row in estimates if row["parameter"] == name])
        if not programme.estimates(name) or not len(found):
            continue
        mean, sd = programme.prior_moments(name)
        distance = np.nan_to_num(np.abs(found - mean) / sd)
        if distance[at := distance.argmax()] > 3:
            option = "reporting_prior" if name == "reporting_rate" else name
            others = [each for each in ("natural_mortality", "tag_loss") if each != option]
            notes.warn(
                "prior_conflict",
                f"The returns put {'the reporting rate' if name == 'reporting_rate' else words} at {found[at]:.2f}, "
                f"far from what was assumed ({mean[at]:.2f}, SD {sd[at]:.2f}). "
                f"Check {listed(f'`{each}`' for each in (option, *others))}.",
            )
