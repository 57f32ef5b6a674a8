"""Each taxon's niche at each site, and the overlaps of niches."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, single, times_divide
from vitreus.food_web.isotopes import checks
from vitreus.food_web.isotopes.inputs.samples import ADJUSTED, DELTAS, Samples, where
from vitreus.food_web.isotopes.model.niche import (
    TO_95,
    Ellipse,
    bayesian_area,
    hull_area,
    jackknife_log_se,
    shared_area,
    standard_ellipse,
    uncorrected_area,
)

Key = tuple[str, str]
"""A site and a taxon."""


def areas(points: Floats, ellipse: Ellipse) -> dict[str, dict[str, Any]]:
    count, seac = len(points), ellipse.area
    sea, log_se = uncorrected_area(seac, count), jackknife_log_se(points)
    return {
        "sea": times_divide(sea, sea * log_se, count - 1),
        "seac": times_divide(seac, seac * log_se, count - 1),
        "sea_bayesian": bayesian_area(sea, count),
        "hull_area": {"estimate": hull_area(points)},
    }


def niches(frame: pd.DataFrame, samples: Samples, notes: Notes) -> tuple[dict[Key, Ellipse], list[Row]]:
    ellipses, records, flat, sizes = {}, [], [], []
    for (site, taxon), rows in frame.groupby(["site", "taxon"], observed=True):
        points = rows[samples.space].to_numpy()
        # Half of a baseline's own samples are clipped, by its very definition.
        if np.isnan(points).any() or (samples.space == ADJUSTED and taxon in (*samples.pelagic, *samples.littoral)):
            continue
        if (ellipse := standard_ellipse(points)) is None:
            # Where clipping flattened it, the warning of that says so.
            clipped = (~rows["unclipped"].between(0, 1)).mean() > checks.OFTEN and samples.space == ADJUSTED
            flat += [where(site, taxon)] * (not (clipped and standard_ellipse(rows[DELTAS].to_numpy())))
            continue
        sizes.append((where(site, taxon), len(points)))
        ellipses[str(site), str(taxon)] = ellipse
        records += [single(name, values, site=site, taxon=taxon) for name, values in areas(points, ellipse).items()]
    checks.check_niches(flat, sizes, notes)
    return ellipses, records


def overlaps(ellipses: Mapping[Key, Ellipse], notes: Notes) -> pd.DataFrame:
    """Taxa within a site, and one taxon between sites."""
    pairs = [
        (first, second)
        for first, second in itertools.combinations(ellipses, 2)
        if first[0] == second[0] or first[1] == second[1]
    ]
    if not checks.check_pairs(pairs, notes):
        return pd.DataFrame()
    records = []
    for first, second in pairs:
        one, other = (ellipses[key].scaled(TO_95) for key in (first, second))
        area, sites = shared_area(one, other), {"first_site": first[0], "second_site": second[0]} if first[0] else {}
        records.append(
            {
                "first": first[1],
                "second": second[1],
                **sites,
                "area": area,
                "share_of_first": area / one.area,
                "share_of_second": area / other.area,
            }
        )
    return pd.DataFrame(records)
