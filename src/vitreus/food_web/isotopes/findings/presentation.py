"""What the isotopes say, and how it was worked out, in plain words."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from vitreus.core.results.display import number
from vitreus.core.results.estimates import pick
from vitreus.core.results.result import Finding
from vitreus.core.wording import listed, with_interval
from vitreus.food_web.isotopes.inputs.samples import ADJUSTED, Samples, where
from vitreus.inference.multiplicity import LEVEL

_MOST_DIETS = 6


def area_unit(samples: Samples) -> str:
    return "littoral percent × trophic position" if samples.space == ADJUSTED else "‰²"


def captions(samples: Samples) -> dict[str, str]:
    return {
        "summary": "Each taxon's means, and the area of its niche.",
        "d13c": "Mean δ¹³C, in ‰.",
        "d15n": "Mean δ¹⁵N, in ‰.",
        "trophic_position": "The mean. Its interval carries the baseline's error too, but not that of the enrichment.",
        "littoral_percent": "The mean percent of carbon from the shore, each sample clipped to 0 to 100.",
        "sea": (
            f"The area of the standard ellipse, which holds about 40% of samples, in {area_unit(samples)}, with its "
            f"jackknife interval."
        ),
        "seac": "That area corrected for small samples, with its jackknife interval.",
        "sea_bayesian": "That area's posterior mean and interval, under Jeffreys's prior.",
        "hull_area": "The area of the convex hull. It grows with the number of samples.",
        "adjusted_trophic_position": (
            "The mean at a common length in mm, from the ANCOVA with one slope, and with the baseline's error."
        ),
        "diet_percent": "Each source's percent of the diet, from the mixing model.",
        "overlap": "The area shared by two 95% ellipses, scaled as seac is, and its share of each.",
        "tests": (
            "Tests across sites. The statistic is F, or Shapiro and Wilk's W. The site terms of ANCOVA and MANOVA "
            "carry the baselines' error; their classical values take the baselines as exact, and find differences "
            "far too often. The findings go by the family p, which allows for the other rows of that test and term."
        ),
        "samples": "Each sample's own values.",
    }


def _group(row: Any, by: Sequence[str]) -> str:
    return f" ({', '.join(f'{name} {row[name]}' for name in by)})" if by else ""


def _named(row: Any, by: Sequence[str]) -> str:
    return where("" if pd.isna(row["site"]) else row["site"], row["taxon"]) + _group(row, by)


def _sentences(estimates: pd.DataFrame, tables: Mapping[str, pd.DataFrame], samples: Samples) -> Iterator[str]:
    fish = estimates[~estimates["taxon"].isin([*samples.pelagic, *samples.littoral])].dropna(subset="estimate")
    by = samples.groups.by
    subjects = {
        "trophic_position": ("Trophic position", "{:.1f}".format),
        "littoral_percent": ("The littoral share", "{:.0f}%".format),
        "seac": ("Niche area (SEAc)", number),
    }
    if not samples.pelagic:
        subjects = {"d15n": ("Mean δ¹⁵N", "{:.1f}‰".format)} | subjects
    for name, (subject, show) in subjects.items():
        if len(rows := pick(fish, name).sort_values("estimate", kind="stable")):
            high, low = (f"{_named(row, by)}, at {with_interval(row, show)}" for row in (rows.iloc[-1], rows.iloc[0]))
            yield (
                f"{subject} is greatest for {high}, and least for {low}."
                if len(rows) > 1
                else f"{subject} is known for {high}."
            )
    if (tests := tables.get("tests")) is not None:
        for test, what in (
            ("ANOVA", "Sites differ in the {}"),
            ("ANCOVA", "At one length, sites differ in the trophic position of {}"),
            ("MANOVA", "Sites differ in where the niche lies for {}"),
        ):
            if len(rows := tests[(tests["test"] == test) & (tests["term"] == "site") & (tests["family_p"] < LEVEL)]):
                which = dict.fromkeys(row["subject"] + _group(row, by) for row in rows.to_dict("records"))
                yield f"{what.format(listed(which))} ({test}, p < {LEVEL:g})."
    diets = pick(fish, "diet_percent")
    for _, rows in list(diets.groupby([*by, "site", "taxon"], dropna=False, sort=False))[:_MOST_DIETS]:
        row = rows.iloc[int(rows["estimate"].argmax())]
        share = with_interval(row, "{:.0f}%".format)
        yield f"The largest source for {_named(row, by)} is {row['source']}, at {share}."


def findings(estimates: pd.DataFrame, tables: Mapping[str, pd.DataFrame], samples: Samples) -> tuple[Finding, ...]:
    return tuple(map(Finding, _sentences(estimates, tables, samples)))


def method(samples: Samples, options: Mapping[str, Any]) -> tuple[str, ...]:
    space = "littoral percent and trophic position, with the baselines taken as exact"
    space = space if samples.space == ADJUSTED else "δ values"
    parts = [
        "The methods follow Herbst (2015), Walleye (Sander vitreus) dynamics in the Inland Waterway, Michigan (PhD "
        f"dissertation, Michigan State University), chapter 3. Niches are in "
        f"{space}. Jackknife intervals are set on the log scale. δ¹³C is used as given, with no correction for lipids."
    ]
    if samples.pelagic:
        base = (
            "the two baselines' δ¹⁵N, weighted by its littoral share"
            if options["two_baselines"]
            else f"the site's mean for {listed(samples.pelagic)}"
        )
        parts.append(
            f"A sample's trophic position is its δ¹⁵N less {base}, over {options['enrichment']:g}, plus "
            f"{options['baseline_level']:g}."
        )
        parts.append(
            "Sites are compared by Wald's test of their means, with the sampling error of the fish and of each site's "
            "baselines, and with Holm's allowance for testing several taxa."
        )
    if samples.sources:
        parts.append(
            "In the mixing model a consumer's mean is that of its sources, mixed and then enriched by "
            f"{options['carbon_enrichment']:g} ± {options['carbon_enrichment_sd']:g}‰ in carbon and "
            f"{options['enrichment']:g} ± {options['enrichment_sd']:g}‰ in nitrogen. That error is shared by all its "
            f"samples, so more samples do not remove it. Every mean has its sampling error, every mixture has the same "
            f"prior weight, and sources are taken to be alike in their carbon and nitrogen content."
        )
    return tuple(parts)
