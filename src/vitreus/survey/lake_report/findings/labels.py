"""The headings, captions and method of a lake report."""

from vitreus.biology.species import CATEGORIES
from vitreus.core.results.presentation import SHARE, Label
from vitreus.survey.ageing.findings import PRECISION
from vitreus.survey.species_standards import STANDARDS_CAPTION

_ESTIMATES = {
    "number": Label("Fish caught", decimals=0),
    "cpue": Label("CPUE"),
    "mean_length": Label("Mean length", "mm"),
    "psd_q": Label("PSD", decimals=0),
    **{f"psd_{name[0]}": Label(f"PSD-{name[0].upper()}", decimals=0) for name in CATEGORIES[2:]},
    "relative_weight": Label("Relative weight", decimals=0),
    "mean_length_at_age": Label("Mean length at age", "mm"),
    "linf": Label("Length at full growth, L∞", "mm"),
    "k": Label("Growth rate, K", "per year"),
    "t0": Label("t₀", "years"),
    "z": Label("Total mortality, Z", "per year"),
    "survival": Label("Annual survival", SHARE),
    "annual_mortality": Label("Annual mortality", SHARE),
    "female_share": Label("Females", SHARE),
    "l50": Label("Length at 50% mature", "mm"),
    "l95": Label("Length at 95% mature", "mm"),
}
_TABLES = {
    "summary": "Species",
    "region": "All lakes",
    "surveys": "Surveys",
    "changes": "Changes",
    "standing": "Among other lakes",
    "ages": "Numbers at age",
    "ageing": "Ageing",
    "data_check": "Data check",
    "standards": "Standards",
}
_COLUMNS = {
    "site": "Lake",
    "gear": "Gear",
    "category": "Size class",
    "first_date": "First day",
    "last_date": "Last day",
    "sets": "Sets",
    "effort": "Effort",
    "effort_unit": "Unit of effort",
    "fish": "Fish",
    "measure": "Measure",
    "from_year": "From",
    "to_year": "To",
    "before": "Before (metric)",
    "after": "After (metric)",
    "adjusted_p": "p, allowing for all tests",
    "clear": "Clear change",
    "value": "Estimate",
    "lakes": "Lakes",
    "rank": "Rank from the top",
    "aged": "Aged fish",
    "used": "In the catch curve",
    "row": "Row",
    "recorded": "Recorded",
    "why": "Why it stands out",
    "left_out_of": "Left out of",
    "median_cpue": "Median CPUE",
    "standard_of": "Standard of",
    "length_source": "Source of size classes",
    "ws_log10_a": "Standard weight: intercept, for mm and g",
    "ws_b": "Standard weight: slope",
    "ws_source": "Source of standard weight",
}
LABELS = {
    **_ESTIMATES,
    **PRECISION,
    **{name: Label(words) for name, words in (_TABLES | _COLUMNS).items()},
    **{f"measure={name}": label for name, label in _ESTIMATES.items()},
    **{f"category={name}": Label(name.capitalize()) for name in ("all", "substock", *CATEGORIES)},
    **{f"{name}_mm": Label(name.capitalize(), "mm") for name in CATEGORIES},
    "shortest": Label("Shortest", "mm"),
    "longest": Label("Longest", "mm"),
    "length": Label("Length", "mm"),
    "weight": Label("Weight", "g"),
    "percentile": Label("Percentile", decimals=0),
    "median_psd_q": Label("Median PSD", decimals=0),
    "median_relative_weight": Label("Median relative weight", decimals=0),
    "ws_min_length": Label("Standard weight from", "mm"),
    "options.site": Label("Lake"),
    "options.categories": Label("Size classes in"),
    "options.psd_lengths": Label("Size classes", "mm"),
    "options.bin_mm": Label("Length bin", "mm"),
    "options.replicates": Label("Refits of each growth curve"),
}
TERMS = {
    "psd_q": " PSD is the percent of stock-size fish that reach quality size.",
    "relative_weight": " A relative weight of 100 is a plump fish.",
}
CAPTIONS = {
    "number": "The fish caught. By size class, the measured ones.",
    "cpue": "Catch per unit of effort: the mean over sets, with zero for a set that caught none.",
    "mean_length": "The mean length of the measured fish.",
    **{
        f"psd_{name[0]}": f"The percent of stock-size fish that are of {name} size or longer."
        for name in CATEGORIES[1:]
    },
    "relative_weight": "Weight as a percent of the species' standard weight for that length.",
    "mean_length_at_age": "Mean length at each age, from the age-length key.",
    "linf": "L∞ is the mean length that the von Bertalanffy curve levels off at.",
    "k": "K is how quickly it does so.",
    "t0": "t₀ is the curve's age at no length.",
    "z": "Total instantaneous mortality, from the catch curve.",
    "survival": "The share that survive a year.",
    "annual_mortality": "The share that die in a year, of all causes.",
    "female_share": "The share of females among the fish of known sex.",
    "l50": "The length at which half are mature.",
    "l95": "The length at which 95% are mature.",
    "summary": "Each species in its lake's latest year. CPUE, PSD and relative weight are from the gear named.",
    "region": "Each species over all the lakes, from each lake's latest survey with the gear named.",
    "surveys": "Each year's fishing with each gear.",
    "changes": "Each latest estimate against the one before, and against the first.",
    "standing": "Each latest estimate among those of the lakes that have that species in that gear. The percentile is "
    "the percent of the other lakes that are lower.",
    "ages": "The fish of each age by the key, and whether the catch curve used that age.",
    "ageing": "How well the readings agree, over all years. Agreement is the percent of fish whose readings are all "
    "the same. An average CV of about 5% or less is good.",
    "data_check": "Fish that are far from their species' length-weight or length-age line, as the file has them.",
    "standards": STANDARDS_CAPTION,
}
METHOD = (
    "Catch rates, sizes and condition are for each gear apart. CPUE is the mean over sets of catch divided by effort, "
    "with its interval set on the log scale. For CPUE by size class, fish that were only counted are shared out as "
    "their set's measured fish are. Fish from one set are alike, so where the sets are known, the intervals of mean "
    "length, PSD, relative weight and the share of females are the wider of those among fish and among sets.",
    "Ages, growth, sex ratio and maturity are from all gears and both sexes together. An age-length key carries the "
    "aged fish's ages to all the measured fish, and weights them for the von Bertalanffy curve. Mortality is Chapman "
    "and Robson's, from one year past the commonest age. It assumes steady recruitment, and that the gears take all "
    "of those ages alike; a strong or a missing year class bends it. Maturity is a logistic curve of length.",
    "A change is called clear by Welch's t test, with all of a lake's tests sharing a false discovery rate of 5% "
    "(Benjamini and Hochberg). A clear change in catch rate may still come of the weather or the crew, and not of the "
    "number of fish.",
)
