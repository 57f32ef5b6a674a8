"""The declaration of `growth`."""

from __future__ import annotations

from functools import partial
from typing import Annotated, Literal

from annotated_types import Interval

from vitreus.core import limits
from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.layout import AGE
from vitreus.core.declarations.measured import Measured
from vitreus.core.declarations.options import By, Many, Replicates, Seed, many
from vitreus.core.declarations.shapes import COLUMN
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.core.wording import counted
from vitreus.survey.layouts import AGES, MEASURED, SpeciesCodes, SpeciesName, fish_table
from vitreus.survey.retention_options import MinRetention, Selectivity

_BY_BIN = fish_table(AGE.but(blank="keep"), MEASURED, measured="length", given="age")
FISH = fish_table(
    *_BY_BIN.columns[:2],
    measured="length",
    given="age",
    if_not_random="Give all the measured fish as `fish` and these as `ages`, and set `bin_mm`.",
)


@analysis
def growth(
    fish: Annotated[Table, FISH],
    ages: Annotated[Table | None, AGES] = None,
    *,
    model: Many[Literal["von_bertalanffy", "gompertz", "logistic"]] = "von_bertalanffy",
    compare: Annotated[str, COLUMN] | None = None,
    pooling: Literal["none", "partial"] = "none",
    bin_mm: Annotated[float, Interval(ge=1), Measured("length")] | None = None,
    selectivity: Selectivity = None,
    min_retention: MinRetention = 0.1,
    replicates: Replicates = 1000,
    fraction: Annotated[float, Interval(gt=0, le=1)] = 1.0,
    species: SpeciesName = None,
    species_codes: SpeciesCodes = None,
    by: By = None,
    seed: Seed = 1,
) -> Plan:
    """Fit length at age, and test whether groups grow alike.

    Needs no starting values. Intervals and the band come from the bootstrap, unless groups are pooled.

    Parameters
    ----------
    fish
        One row a fish. Those with no age bear only on the weights of bin_mm.
    ages
        The aged fish, where they are in a table of their own. They are matched to the measured fish by their numbers,
        or else taken with their own lengths.
    model
        The growth curve.
    compare
        A column, such as sex, whose groups are each fitted and tested against one another.
    pooling
        With partial, the groups of by are fitted together, so that a lake with few aged fish borrows from the rest.
        Species and sexes are kept apart.
    bin_mm
        Where a set number of fish were aged in each length bin, the bins' width. Each aged fish is then
        weighted by the measured fish that it stands for.
    replicates
        How many bootstrap refits to make, or with pooling how many draws.
    fraction
        1 resamples the whole sample. Below 1, each refit takes that share of the fish without
        replacement, as Dower (2020) did with 0.4, and the intervals are not 95% intervals.
    by
        Columns, such as lake or year, whose groups are each estimated apart.
    """
    from vitreus.survey.aged_subsample import read_aged_fish
    from vitreus.survey.fish_tables import of_species, plan_for
    from vitreus.survey.growth.checks.curves import check_fraction
    from vitreus.survey.growth.findings.curves import form
    from vitreus.survey.growth.inputs.pools import check_poolable, pools_of
    from vitreus.survey.growth.inputs.samples import Settings
    from vitreus.survey.growth.results.curves import estimate
    from vitreus.survey.growth.results.pooled import estimate_pools
    from vitreus.survey.linked_nets import linked_nets
    from vitreus.tables.grouping import named

    notes, columns = Notes(), named("compare", compare)
    if pooling == "partial":
        check_poolable(many(model), compare, fraction, by)
    aged = None if ages is None else of_species(ages, species, species_codes)
    table = read_aged_fish(
        of_species(fish, species, species_codes), aged, _BY_BIN if bin_mm else FISH, by, notes, *columns
    )
    keys = [column.key for column in (*named("by", by), *columns)]
    fits = len(many(model)) * (len(table.frame[keys].drop_duplicates()) if keys else 1)
    limits.within("bootstrap values", 3 * fits * replicates, limits.ARRAY_VALUES, "Ask for fewer replicates.")
    if bin_mm is None and ages is None and (unaged := table.frame["age"].isna().sum()):
        notes.inform("rows_left_out", f"{table.name}: left out {counted(unaged, 'row')} with no age.")
    check_fraction(fraction, notes)
    nets = linked_nets(selectivity, min_retention, table, by, notes)
    settings = Settings(many(model), columns[0] if columns else None, bin_mm, replicates, fraction, seed, nets)
    if pooling == "partial":
        pools = pools_of(table, by, notes)
        return Plan(partial(estimate_pools, settings, pools, notes), notes, pools.groups.outline())
    return plan_for(table, by, partial(estimate, settings), form(settings), notes)
