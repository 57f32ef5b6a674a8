"""What puts a baseline, a niche, a test across sites or a diet in doubt."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.shown_units import amount
from vitreus.core.wording import counted, listed
from vitreus.food_web.isotopes.findings.presentation import VARIABLES
from vitreus.food_web.isotopes.inputs.samples import ADJUSTED, DELTAS, Samples, where
from vitreus.food_web.isotopes.model.mixing import Mixture, variance_against_prior
from vitreus.food_web.isotopes.model.trophic_position import Baselines
from vitreus.inference.multiplicity import LEVEL

OFTEN = 0.25
"""The share of a taxon's samples that may be clipped without a warning."""
_CLOSE = 2.0  # ‰
_FEW = 10
_MOST_PAIRS = 50_000
_FAR = 3.0
_MIN_ESS = 400


def check_baseline_size(site: str, kind: str, taxa: Sequence[str], values: Floats, notes: Notes) -> None:
    if taxa and not len(values):
        notes.warn(
            "no_baseline",
            f"{site} has no {listed(taxa, last='or')}, so whatever rests on its {kind} baseline is blank. Another "
            f"lake's would mislead.",
        )
    elif len(values) == 1:
        notes.warn(
            "one_baseline_sample",
            f"The {kind} baseline{f' at {site}' if site else ''} is one sample, so the intervals leave out its error.",
        )


def check_baseline_gap(site: str, baselines: Baselines, samples: Sequence[Floats], notes: Notes) -> None:
    """The littoral percent divides by the gap in δ¹³C. `samples` has each baseline's own values."""
    gap = baselines.littoral[0, 0] - baselines.pelagic[0, 0]
    errors = [values[:, 0].var(ddof=1) / len(values) for values in samples if len(values) > 1]
    if abs(gap) < max(_CLOSE, 2 * np.sqrt(sum(errors))):
        notes.warn(
            "baselines_close",
            f"The baselines of {where(site)} differ by only {abs(gap):.1f}‰ in δ¹³C, too little to tell apart. Its "
            f"shares of carbon from the shore mean little.",
        )
    elif gap < 0:
        notes.warn(
            "baselines_reversed",
            f"The littoral baseline of {where(site)} has the lower δ¹³C, which is unusual. Check that the two are not "
            f"swapped.",
        )


def warn_of_clipping(frame: pd.DataFrame, samples: Samples, notes: Notes) -> None:
    fish = frame[~frame["taxon"].isin([*samples.pelagic, *samples.littoral]) & frame["unclipped"].notna()]
    clipped = (
        (~fish["unclipped"].between(0, 1)).groupby([fish["site"], fish["taxon"]], observed=True).agg(["sum", "mean"])
    )
    if total := int(clipped["sum"].sum()):
        often = clipped[clipped["mean"] > OFTEN].reset_index().groupby("taxon", observed=True)["site"]
        which = "; ".join(where(listed(sites, 3), taxon) for taxon, sites in often)
        beyond = "lay beyond a baseline's δ¹³C, and count as all shore or all open water."
        if not which:
            notes.inform("clipped", f"{counted(total, 'sample')} {beyond}")
            return
        doubt, other = "The shore's share of the carbon is rough", ""
        if samples.space == ADJUSTED:
            doubt, other = "Niches are too small, or missing,", ', or set niche_space = "delta"'
        notes.warn(
            "clipped",
            f"{doubt} for {which}. Over a quarter of their samples {beyond} Choose baselines that span their "
            f"food{other}.",
        )


def check_niches(flat: Sequence[str], sizes: Sequence[tuple[str, int]], notes: Notes) -> None:
    """`flat` names the groups that have no ellipse, and `sizes` counts the samples of the others."""
    if flat:
        notes.warn(
            "no_niche",
            f"There is no niche for {listed(flat, 12)}: it takes three distinct points that are not on one line.",
        )
    if few := [name for name, size in sizes if size < _FEW]:
        notes.warn(
            "few_samples",
            f"With under {_FEW} samples, the niche of {listed(few, 12)} is rough, and more likely too small than too "
            f"large.",
        )


def check_pairs(pairs: Sequence[object], notes: Notes) -> bool:
    """Whether the pairs of niches are few enough to compare."""
    if len(pairs) > _MOST_PAIRS:
        notes.warn(
            "no_overlap",
            f"There are {len(pairs):,} pairs of niches, too many to compare. Keep fewer taxa or sites with `where`.",
        )
        return False
    return True


def check_common_baseline(samples: Samples, notes: Notes) -> None:
    if samples.space == DELTAS:
        notes.inform(
            "no_common_baseline",
            "In δ values, sites differ by their baselines too, so a difference between sites need not be one of diet.",
        )


def check_tests(tests: pd.DataFrame, notes: Notes) -> None:
    for row in tests[tests["family_p"] < LEVEL].to_dict("records"):
        if row["test"] == "Shapiro-Wilk":
            notes.inform(
                "not_normal",
                f"The {row['subject']}'s {VARIABLES[row['variable']]} is not normal about its sites' means "
                f"(Shapiro-Wilk), so its ANOVA is rough.",
            )
        elif row["term"] == "length × site":
            notes.warn(
                "slopes_differ",
                f"The trophic position of {row['subject']} changes with length differently among sites, so its "
                f"adjusted means, which take one slope, are rough.",
            )
    if "classical_p" in tests and len(blank := tests[tests["p"].isna() & tests["classical_p"].notna()]):
        notes.warn(
            "sites_untested",
            f"Sites cannot be compared for {listed(blank['subject'].unique())}: no site has two samples of a baseline, "
            f"so its error is unknown. Give each baseline sample a row.",
        )


def check_common_length(taxon: str, rows: pd.DataFrame, at: float, notes: Notes) -> None:
    spans = rows.groupby("site", observed=True)["length"].agg(["min", "max"])
    if len(beyond := spans.index[(spans["min"] > at) | (spans["max"] < at)]):
        notes.warn(
            "extrapolated",
            f"The trophic position of {where(listed(beyond), taxon)} at {amount(at, 'mm')} is extrapolated: the fish "
            f"sampled there are all longer, or all shorter. Set `common_length` to one that every site has.",
        )


def check_mixing_samples(
    site: str, values: Mapping[str, Floats], samples: Samples, consumers: Sequence[str], notes: Notes
) -> bool:
    """Whether the site has the samples for a mixing model. `values` has each taxon's."""
    if lacking := [name for name in samples.sources if name not in values]:
        notes.warn(
            "source_missing",
            f"{site} has no {listed(lacking, last='or')}, so it has no mixing model: that share would go to the other "
            f"sources. Fit it apart, with its own `sources`.",
        )
        return False
    used = {name: values[name] for name in (*samples.sources, *consumers)}
    if all(len(own) == 1 for own in used.values()):
        notes.warn(
            "one_sample",
            f"Every taxon of {where(site)} is one sample, so nothing says how they vary, and there is no mixing model. "
            f"Give each sample a row.",
        )
        return False
    if alone := [where(site, name) for name, own in used.items() if len(own) == 1]:
        notes.warn(
            "one_sample",
            f"There is one sample of {listed(alone)}, which the mixing model takes to vary as the other taxa do.",
        )
    return True


def check_mixture(label: str, found: Mixture, sources: Sequence[str], notes: Notes) -> bool:
    """Whether some mixture of the sources comes near enough to the consumer to give its diet."""
    if found.outside:
        verdict = (
            "No mixture comes near it, so its diet is blank"
            if found.misfit > _FAR
            else "Its diet leans on the nearest sources"
        )
        notes.warn(
            "outside_sources",
            f"Less its enrichment, {label} lies outside the range of its sources. {verdict}. A source may be "
            f"missing, or the enrichment wrong.",
        )
    if found.misfit > _FAR:
        return False
    if found.ess < _MIN_ESS:
        notes.warn(
            "not_converged",
            f"The diet of {label} rests on only {found.ess:.0f} effective draws. Merge sources, or give the "
            f"enrichments their SDs.",
        )
    ratios = variance_against_prior(found.shares)
    if vague := [each for each, ratio in zip(sources, ratios, strict=True) if ratio > 0.8]:
        notes.warn(
            "prior_dominates",
            f"The isotopes say little about how much {listed(vague)} is in the diet of {label}: the share is close to "
            f"a guess made without data. Go by the intervals, or merge `sources` that are alike.",
        )
    return True
