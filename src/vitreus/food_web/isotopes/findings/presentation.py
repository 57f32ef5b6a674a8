"""The method, captions, labels and topics of `isotopes`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd

from vitreus.core.results.presentation import SHARE, Label, Presentation, Topic, View
from vitreus.core.wording import listed
from vitreus.food_web.isotopes.inputs.samples import ADJUSTED, DELTAS, Samples

DIETS, POSITION, NICHES, SITES = "Sources of the diet", "Place in the food web", "Niches", "Differences among sites"
SHORE = "Shore or open water"
VARIABLES = {"d13c": "δ¹³C", "d15n": "δ¹⁵N", "littoral_percent": "shore share", "trophic_position": "trophic position"}
_MOST_ACROSS = 5
_LABELS = {
    "taxon": Label("Taxon"),
    "source": Label("Food"),
    "length": Label("Length", "mm"),
    "n": Label("Samples"),
    "d13c": Label("δ¹³C", "‰", 1),
    "d15n": Label("δ¹⁵N", "‰", 1),
    "trophic_position": Label("Trophic position", decimals=2),
    "adjusted_trophic_position": Label("Trophic position at that length", decimals=2),
    "littoral_percent": Label("Carbon from the shore", "%", 0),
    "diet_percent": Label("Share of the diet", "%", 0),
    "summary": Label("Means"),
    "samples": Label("Samples"),
    "overlap": Label("Niche overlap"),
    "first": Label("First taxon"),
    "second": Label("Second taxon"),
    "first_site": Label("Site of the first"),
    "second_site": Label("Site of the second"),
    "share_of_first": Label("Share of the first's niche", SHARE),
    "share_of_second": Label("Share of the second's niche", SHARE),
    "tests": Label("Tests across sites"),
    "test": Label("Test"),
    "subject": Label("Of"),
    "variable": Label("Measure"),
    "term": Label("Term"),
    "statistic": Label("F, or Shapiro and Wilk's W"),
    "df1": Label("Degrees of freedom, numerator"),
    "df2": Label("Degrees of freedom, denominator"),
    "family_p": Label("Adjusted p"),
    "classical_statistic": Label("Textbook statistic"),
    "classical_p": Label("Textbook p"),
    "options.common_length": Label("Common length", "mm"),
    "options.baseline_level": Label("Trophic position of the baselines"),
    "options.enrichment": Label("Nitrogen enrichment (‰)"),
    "options.enrichment_sd": Label("SD of nitrogen enrichment (‰)"),
    "options.carbon_enrichment": Label("Carbon enrichment (‰)"),
    "options.carbon_enrichment_sd": Label("SD of carbon enrichment (‰)"),
    "niche_space=delta": Label("δ values"),
    "niche_space=baseline": Label("shore share and trophic position"),
} | {
    f"variable={' and '.join(names)}": Label(" and ".join(VARIABLES[name] for name in names))
    for names in (*([name] for name in VARIABLES), DELTAS, ADJUSTED)
}
_AREAS = {
    "sea": "Standard ellipse area (SEA)",
    "seac": "Niche area",
    "sea_bayesian": "Bayesian ellipse area",
    "hull_area": "Convex hull area",
    "area": "Area shared",
}


def area_unit(samples: Samples) -> str:
    return "shore percent × trophic position" if samples.space == ADJUSTED else "‰²"


def captions(samples: Samples) -> dict[str, str]:
    return {
        "summary": "Each taxon's samples and means, and the area of its niche (SEAc).",
        "d13c": "Mean δ¹³C, in ‰.",
        "d15n": "Mean δ¹⁵N, in ‰.",
        "trophic_position": "Mean trophic position, with 95% intervals that carry the baseline's error.",
        "littoral_percent": "The mean share of carbon that comes from the shore, against open water.",
        "sea": (
            f"The area of the standard ellipse, which holds about 40% of samples, in {area_unit(samples)}, with its "
            f"jackknife interval."
        ),
        "seac": "That area corrected for small samples, with its jackknife interval.",
        "sea_bayesian": "That area's posterior mean and interval, under Jeffreys's prior.",
        "hull_area": "The area of the convex hull. It grows with the number of samples.",
        "adjusted_trophic_position": "Trophic position for fish of one length, so that sites compare fairly.",
        "diet_percent": "Each food's share of the diet, from the mixing model.",
        "overlap": "The area shared by two 95% ellipses, corrected for small samples, and its share of each.",
        "tests": (
            "Tests across sites. The findings go by the adjusted p, which allows for the other rows of that test and "
            "term. The site terms of ANCOVA and MANOVA carry the baselines' error. Their textbook values take the "
            "baselines as exact, and find differences far too often."
        ),
        "samples": "Each sample's own values.",
    }


def presentation(estimates: pd.DataFrame, samples: Samples) -> Presentation:
    unit = "" if samples.space == ADJUSTED else area_unit(samples)
    labels = _LABELS | {name: Label(words, unit) for name, words in _AREAS.items()}
    # A second column of the sites, under the name that `by` gave it, would leave one value in each row.
    doubled = any(ours == "site" != name for name, ours in samples.aliases.items())
    across = "site" * (1 < estimates["site"].nunique() <= _MOST_ACROSS and not doubled)
    fish = [name for name in estimates["taxon"].unique() if name not in (*samples.pelagic, *samples.littoral)]
    # Given twice, a lone taxon keeps its name in the table.
    where = {"taxon": fish * 2}
    position, shore = (View(name, across=across, where=where) for name in ("trophic_position", "littoral_percent"))
    if not (samples.pelagic and fish):
        position = View(DELTAS, "Each taxon's mean isotopes.")
    tests = [*samples.groups.by, "test", "subject", "variable", "term", "p", "family_p", "classical_p"]
    topics = [
        *[Topic(DIETS, ["diets"], [View("diet_percent", across="source")])] * bool(samples.sources),
        Topic(POSITION, ["biplot"], [position]),
        Topic(SHORE, tables=[shore]),
        Topic(NICHES, ["niches", "areas"]),
        Topic(SITES, tables=[View("adjusted_trophic_position", across=across)]),
        Topic("Samples and means", tables=[View("summary")], diagnostic=True),
        Topic("Tests across sites", tables=[View("tests", columns=tests)], diagnostic=True),
    ]
    return Presentation(labels, topics)


def method(samples: Samples, options: Mapping[str, Any]) -> tuple[str, ...]:
    space = (
        "the share of carbon from the shore (littoral percent) and trophic position, with the baselines taken as exact"
    )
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
            f"{options['baseline_level']:g}. Its interval leaves out any error in that enrichment."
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
