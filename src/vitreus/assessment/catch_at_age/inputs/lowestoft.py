"""A stock's records from a folder of ICES files, in the Lowestoft format."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from vitreus.assessment.catch_at_age.inputs.lowestoft_files import SPAWNERS, Grid, Survey, read_grid, read_surveys
from vitreus.assessment.catch_at_age.inputs.lowestoft_folder import find_files
from vitreus.assessment.catch_at_age.inputs.records import Records, Series
from vitreus.assessment.catch_at_age.inputs.tables import check_size
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import listed

_CATCH_SD, _CATCH_SAMPLE, _SURVEY_SAMPLE = 0.1, 100, 50
_WITHOUT = {
    "catch weights": "the stock's weights stand in for the catch's",
    "F before spawning": "no fishing comes before spawning",
    "M before spawning": "no natural mortality comes before spawning",
}


def read_lowestoft(folder: Path, notes: Notes, *, lognormal: bool = False) -> Records:
    """With `lognormal` ages, the files need no sample sizes, and a survey's zeros are missing."""
    paths, tuning = find_files(folder, notes)
    grids, names = {kind: read_grid(path, notes) for kind, path in paths.items()}, ["catch"]
    catch = grids.pop("catch numbers")
    surveys = [survey for path in tuning for survey in read_surveys(path, names, notes)]
    if lognormal:
        surveys = [_without_empty_years(survey, notes) for survey in surveys]
    if lacking := [f"{kind}, so {meaning}" for kind, meaning in _WITHOUT.items() if kind not in grids]:
        notes.inform("files_absent", f"The folder has no file of {'; nor of '.join(lacking)}.")
    # A survey early in the year after the last catch is used, if the biology reaches that far.
    reach = min(grid.years[-1] for kind, grid in grids.items() if kind != "catch weights")
    beyond = reach > catch.years[-1] and any(grid.years[-1] > catch.years[-1] for grid, _ in surveys)
    years, ages = range(catch.years[0], catch.years.stop + beyond), catch.ages
    check_size(years, ages)

    fleet = _series(catch._replace(name="catch"), False, years, ages, notes)
    fleet.settings["catch_sd"] = _CATCH_SD
    if "catch weights" in grids:
        fleet.weight = np.pad(grids.pop("catch weights").over(catch.years, ages), ((0, int(beyond)), (0, 0)), "edge")
    series = [fleet]
    series += [_survey(survey, years, ages, notes) for survey in surveys if _overlaps(survey.grid, years, ages, notes)]
    if len(series) == 1:
        notes.warn(
            "no_survey",
            "No survey was read, so the last years rest on the catch's ages alone. Add a tuning file, as survey.dat.",
        )
    notes.inform(
        "weights_assumed",
        "Lowestoft files do not say whether the oldest age is a plus group. It was taken as one."
        if lognormal
        else f"Lowestoft files do not say how good their data are. The catch has a log SD of {_CATCH_SD}, its ages a "
        f"sample size of {_CATCH_SAMPLE}, and surveys' ages {_SURVEY_SAMPLE}; the oldest age is a plus group. `fleets` "
        f"changes these.",
    )
    values = {kind: grid.over(years, ages) for kind, grid in grids.items()}
    for kind in ("maturity", "F before spawning", "M before spawning"):
        if kind in values and values[kind].max() > 1.001:
            raise InputError(
                f"{grids[kind].name} has {values[kind].max():g}, but {kind} is a share up to 1. Correct it."
            )
    if longer := [grid.name for grid in grids.values() if len(grid.years) > len(years)]:
        notes.inform("rows_left_out", f"Years outside {years[0]} to {years[-1]} in {listed(longer)} were left out.")
    return Records(
        years,
        ages,
        series,
        values["stock weights"],
        values["stock weights"],
        values["maturity"],
        {"natural_mortality": values["natural mortality"]},
        before_spawning=(values.get("F before spawning", 0.0), values.get("M before spawning", 0.0)),
        defaults={"female_share": 1.0},
    )


def _without_empty_years(survey: Survey, notes: Notes) -> Survey:
    grid = survey.grid
    if (empty := (grid.values.max(axis=1) == 0)).any():
        notes.warn(
            "zeros_left_out",
            f"{grid.name} caught nothing in {listed(np.array(grid.years)[empty])}, and lognormal ages take that as "
            "missing. The stock may have been smaller then than it seems.",
        )
    return survey._replace(grid=grid._replace(values=np.where(empty[:, None], -1.0, grid.values)))


def _overlaps(grid: Grid, years: range, ages: range, notes: Notes) -> bool:
    too_young = grid.ages != SPAWNERS and grid.ages[-1] < ages[0]
    if too_young or not set(grid.years) & set(years):
        what, own, model = ("age", grid.ages, ages) if too_young else ("year", grid.years, years)
        span = f"{what} {own[0]} is" if len(own) == 1 else f"{what}s {own[0]} to {own[-1]} are"
        notes.warn(
            "survey_left_out",
            f"{grid.name} was left out, since its {span} outside the model's {what}s, {model[0]} to {model[-1]}. To "
            f"use it, give the other files those {what}s too.",
        )
        return False
    return True


def _survey(survey: Survey, years: range, ages: range, notes: Notes) -> Series:
    grid = survey.grid
    if grid.ages != SPAWNERS:
        series = _series(grid, True, years, ages, notes)
        series.month[:] = 1 + 12 * survey.time
        return series
    series = Series.blank(grid.name, True, len(years), len(ages))
    series.totals = _series(grid._replace(ages=ages[:1]), True, years, ages, notes).totals
    series.settings["catch_in"] = "ssb"
    notes.inform(
        "spawner_index",
        f"{grid.name} has age -1, and was taken as an index of spawning biomass, at the time of spawning. If it is of "
        'all biomass, set index_in = "weight" and its `month` under `fleets`.',
    )
    return series


def _series(grid: Grid, survey: bool, years: range, ages: range, notes: Notes) -> Series:
    """Totals and proportions over the ages that each year has. Ages past the plus group join it."""
    by_year = (np.array(years)[:, None] == np.array(grid.years)).astype(float)
    by_age = (np.minimum(np.array(grid.ages), ages[-1])[:, None] == np.array(ages)).astype(float)
    outside = [*(year for year in grid.years if year not in years), *(f"age {a}" for a in grid.ages if a < ages[0])]
    if outside:
        notes.inform("rows_left_out", f"Of {grid.name}, {listed(outside)} lay outside the model, and was left out.")
    if grid.ages[-1] > ages[-1]:
        notes.inform("ages_pooled", f"The ages of {grid.name} past {ages[-1]} were added to the plus group.")
    counted = (by_year @ (grid.values >= 0) @ by_age > 0) & (by_year @ (grid.values < 0) @ by_age == 0)
    numbers = by_year @ grid.values @ by_age * counted
    total = numbers.sum(axis=1)
    series = Series.blank(grid.name, survey, len(years), len(ages))
    series.totals, series.counted = (
        np.where(counted.any(axis=1), total, np.nan),
        counted | ~counted.any(axis=1)[:, None],
    )
    if not total.any() or (survey and (series.totals == 0).any()):
        which = listed(
            year for year, value in zip(years, series.totals, strict=True) if not value > 0 and year in grid.years
        )
        raise InputError(
            f"{grid.name} is 0 or missing in {which or 'every year'}, and 0 has no logarithm. Write -1 for no survey, "
            f"or take it out."
        )
    series.summed = True
    series.proportions = numbers / np.where(total > 0, total, 1)[:, None]
    series.sample_size = (_SURVEY_SAMPLE if survey else _CATCH_SAMPLE) * ((total > 0) & (counted.sum(axis=1) > 1)) * 1.0
    taken = np.array(ages)[counted.any(axis=0)]
    series.settings = {
        "first_age": int(taken[0]),
        "last_age": int(taken[-1]),
        "selectivity": "free" if len(taken) > 1 else "flat",
    }
    return series
