"""The declaration of `growth`."""

from __future__ import annotations

from functools import partial
from typing import Annotated, Literal

from annotated_types import Interval

from vitreus.core import limits
from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.layout import AGE
from vitreus.core.declarations.options import By, Many, Replicates, Seed, many
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.core.wording import counted
from vitreus.survey.layouts import MEASURED, fish_table

FISH = fish_table(AGE.but(blank="keep"), MEASURED)


@analysis
def growth(
    fish: Annotated[Table, FISH],
    *,
    model: Many[Literal["von_bertalanffy", "gompertz", "logistic"]] = "von_bertalanffy",
    compare: str | None = None,
    bin_mm: Annotated[float, Interval(ge=1)] | None = None,
    replicates: Replicates = 1000,
    fraction: Annotated[float, Interval(gt=0, le=1)] = 1.0,
    by: By = None,
    seed: Seed = 1,
) -> Plan:
    """Fit length at age, and test whether groups grow alike.

    Needs no starting values. Intervals and the band come from the bootstrap.

    Parameters
    ----------
    fish
        One row a fish. Those with no age bear only on the weights of bin_mm.
    model
        The growth curve.
    compare
        A column, such as sex, whose groups are each fitted and tested against one another.
    bin_mm
        Where a set number of fish were aged in each length bin, the bins' width. Each aged fish is then
        weighted by the measured fish that it stands for.
    replicates
        How many bootstrap refits to make.
    fraction
        1 resamples the whole sample. Below 1, each refit takes that share of the fish without
        replacement, as Dower (2020) did with 0.4, and the intervals are not 95% intervals.
    by
        Columns, such as lake or year, whose groups are each estimated apart.
    """
    from vitreus.survey.fish_tables import plan_for, read_fish
    from vitreus.survey.growth.checks import check_fraction
    from vitreus.survey.growth.findings import form
    from vitreus.survey.growth.inputs import Settings
    from vitreus.survey.growth.results import estimate
    from vitreus.tables.grouping import named

    notes, columns = Notes(), named("compare", compare)
    table = read_fish(fish, FISH, by, notes, *columns)
    keys = [column.key for column in (*named("by", by), *columns)]
    fits = len(many(model)) * (len(table.frame[keys].drop_duplicates()) if keys else 1)
    limits.within("bootstrap values", 3 * fits * replicates, limits.ARRAY_VALUES, "Ask for fewer replicates.")
    if bin_mm is None and (unaged := table.frame["age"].isna().sum()):
        notes.inform("rows_left_out", f"{table.name}: left out {counted(unaged, 'row')} with no age.")
    check_fraction(fraction, notes)
    settings = Settings(many(model), columns[0] if columns else None, bin_mm, replicates, fraction, seed)
    return plan_for(table, by, partial(estimate, settings), form(settings), notes)
