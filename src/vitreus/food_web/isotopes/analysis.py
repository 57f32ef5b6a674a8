"""The declaration of `isotopes`."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Annotated, Literal

from annotated_types import Interval

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.measured import Measured
from vitreus.core.declarations.options import ByOrSeason, Many, Seed
from vitreus.core.declarations.shapes import Text
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.food_web.isotopes.inputs.layouts import SAMPLES

PerMil = Annotated[float, Interval(ge=0, le=10)]

Taxa = Annotated[Many[str], Text(("taxon",))] | None


@analysis
def isotopes(
    samples: Annotated[Table, SAMPLES],
    *,
    pelagic_baseline: Taxa = None,
    littoral_baseline: Taxa = None,
    two_baselines: bool = False,
    baseline_level: Annotated[float, Interval(ge=1, le=4)] = 2.0,
    enrichment: Annotated[float, Interval(ge=0.5, le=10)] = 3.4,
    niche_space: Literal["baseline", "delta"] | None = None,
    common_length: Annotated[float, Interval(gt=0), Measured("length")] | None = None,
    sources: Taxa = None,
    consumers: Taxa = None,
    enrichment_sd: PerMil = 1.0,
    carbon_enrichment: Annotated[float, Interval(ge=-5, le=10)] = 0.4,
    carbon_enrichment_sd: PerMil = 1.3,
    by: ByOrSeason = None,
    seed: Seed = 1,
) -> Plan:
    """Estimate trophic position, littoral share, niches and diet from carbon and nitrogen isotopes.

    Each taxon is estimated at each site, and sites are tested against one another.

    Parameters
    ----------
    samples
        One row a sample, with δ¹³C and δ¹⁵N in ‰.
    pelagic_baseline
        The taxa, such as zooplankton, that stand for each site's open water. It gives trophic position.
    littoral_baseline
        The taxa, such as snails, that stand for its shore. With the other, it gives the littoral percent.
    two_baselines
        Measure trophic position from both baselines, weighted by each fish's littoral share.
    baseline_level
        The baselines' own trophic position.
    enrichment
        The rise in δ¹⁵N, in ‰, from food to consumer.
    niche_space
        Whether niches are in littoral percent and trophic position, or in δ values. Without it, the first if there
        are both baselines.
    common_length
        The length, in mm, to which sites' trophic positions are adjusted. Without it, each taxon's mean.
    sources
        Three or more taxa that are eaten, for the mixing model.
    consumers
        The taxa that eat them. Without it, all that are not sources or baselines.
    enrichment_sd
        How far the true enrichment may be from that value, as an SD, in the mixing model.
    carbon_enrichment
        The rise in δ¹³C from food to consumer, in the mixing model.
    carbon_enrichment_sd
        How far the true rise in δ¹³C may be from that value, as an SD.
    by
        Columns, such as year or season, whose groups are each analysed apart, with their own baselines. With dates,
        it may name season.
    """
    options: Mapping[str, object] = dict(locals())
    from vitreus.food_web.isotopes.inputs.samples import read_samples
    from vitreus.food_web.isotopes.results.gathering import analyse

    notes = Notes()
    return Plan(partial(analyse, read_samples(options, notes), options, notes), notes)
