"""The declaration of `lake_report`."""

from __future__ import annotations

from functools import partial
from typing import Annotated, Literal

from annotated_types import Interval

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.measured import Measured
from vitreus.core.declarations.options import Replicates, Seed
from vitreus.core.declarations.shapes import Text
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.survey.lake_report.inputs.layouts import AGED_FISH, FISH, SETS
from vitreus.survey.layouts import SpeciesCodes, SpeciesName
from vitreus.survey.standards import PsdLengths, StandardWeight


@analysis
def lake_report(
    fish: Annotated[Table, FISH],
    sets: Annotated[Table | None, SETS] = None,
    ages: Annotated[Table | None, AGED_FISH] = None,
    *,
    site: Annotated[str, Text(("lake",))] | None = None,
    species: SpeciesName = None,
    species_codes: SpeciesCodes = None,
    categories: Literal["mm", "in"] | None = None,
    psd_lengths: PsdLengths = None,
    standard_weight: StandardWeight = None,
    bin_mm: Annotated[float, Interval(ge=1), Measured("length")] | None = None,
    replicates: Replicates = 1000,
    seed: Seed = 1,
) -> Plan:
    """Report on a survey: every species' catch, sizes, condition, growth and mortality.

    Gives whatever the columns allow, for each lake, year, gear and species, with the changes since earlier years and
    each lake's place among the others. It needs no options.

    Parameters
    ----------
    fish
        One row a fish, or tallies. Given a workbook alone, the sheets of fish, sets and ages are found in it.
    sets
        One row for every set, the empty ones too, with its effort. The effort may instead be on each fish's row.
    ages
        The aged fish, where they are in a table of their own.
    site
        The lake to report on, among several. It names the lake of a table that does not. Without it, a table of
        more than four lakes gets a summary.
    categories
        Whether size classes are the published ones in mm or in inches. Without it, the unit that lengths came in.
    psd_lengths
        For a table of one species, its stock, quality, preferred, memorable and trophy lengths, in mm.
    standard_weight
        For a table of one species, its standard weight in g from length in mm, as { log10_a, b, min_length }.
    bin_mm
        The width of the length bins by which fish were chosen for ageing. Without it, 25 mm or an inch; for small
        species, 10 mm or half an inch.
    replicates
        How many bootstrap refits to make of each growth curve.
    """
    from vitreus.survey.fish_tables import of_species
    from vitreus.survey.lake_report.inputs.settings import settle
    from vitreus.survey.lake_report.inputs.survey import read_survey
    from vitreus.survey.lake_report.results.gathering import report_on

    notes = Notes()
    nets, aged = (None if each is None else of_species(each, species, species_codes) for each in (sets, ages))
    survey = read_survey(of_species(fish, species, species_codes), nets, aged, site, notes)
    settings = settle(survey, categories, psd_lengths, standard_weight, bin_mm, replicates, seed, notes)
    return Plan(
        partial(report_on, survey, settings, notes),
        notes,
        divided=True,
        settled={"categories": settings.categories},
        units="us" if survey.units.get("length") == "in" else "metric",
    )
