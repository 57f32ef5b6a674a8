"""The labels, captions and topics of a season's quotas."""

from __future__ import annotations

from vitreus.core.results.presentation import SHARE, Label, Presentation, Topic, View
from vitreus.core.wording import percent
from vitreus.mixed_stock.quota.model.rules import CORRELATION, SCHEMES, TOO_HIGH, Rules

RISK, QUOTAS, LATER = "Risk to each spawning population", "Angling quotas", "Later seasons"
STRESS, KNOWLEDGE = "If the assumptions are wrong", "What better surveys would gain"

SCHEME_NAMES = {"usual": "Usual quotas", "adjusted": "Adjusted for movement", "safe": "Safe quotas"}
STRESSES = {
    "estimates_high_risk": f"if the estimates are {TOO_HIGH:.0%} too high",
    "correlated_risk": f"if the surveys tend to err together (a correlation of {CORRELATION:g})",
    "outside_risk": "if a further tenth of the fish summer outside these waters",
}
AS_THEY_ARE, MOVEMENT_KNOWN, ABUNDANCE_KNOWN = "as they are", "movement known", "abundance known"
ALL_HALVED, ONE_HALVED = "every SE halved", "this SE halved"

# Quotas are rounded down, so one that is not yet whole keeps a decimal and never shows as a fish more.
_LABELS = {
    "summary": Label("Quotas by site"),
    "spearing_quota": Label("Spearing quota", "fish", 1),
    "usual_quota": Label("Usual angling quota", "fish", 1),
    "angling_quota": Label("Adjusted angling quota", "fish", 1),
    "safe_quota": Label("Safe angling quota", "fish", 1),
    "summary.spearing_quota": Label("Spearing quota", decimals=0),
    "summary.usual_quota": Label("Usual angling quota", decimals=0),
    "summary.safe_quota": Label("Safe angling quota", decimals=0),
    "summer_abundance": Label("Fish present in summer"),
    "summer_change_percent": Label("Change from movement", "%", 0),
    "quota_change": Label("Adjusted less usual quota", "fish"),
    "area_exploitation_change": Label("That change over the site's spawners", SHARE),
    **{f"{scheme}_risk": Label(f"Risk, {scheme} quotas", SHARE) for scheme in SCHEMES},
    **{f"{scheme}_exploitation": Label(f"Spawners taken, {scheme} quotas", SHARE) for scheme in SCHEMES},
    "totals": Label("Totals"),
    "quotas": Label("Angling quotas"),
    **{f"quotas={scheme}": Label(words) for scheme, words in SCHEME_NAMES.items()},
    "total_angling": Label("Total of angling", "fish", 1),
    "highest_risk": Label("Highest risk to one population", SHARE),
    "risk_to_any": Label("Chance that any passes", SHARE),
    "later_seasons": Label("Later seasons"),
    "years_on": Label("Years from now"),
    "safe_total": Label("Safe total of angling", "fish", 0),
    "at_risk_without_angling": Label("At risk even with no angling"),
    "stress": Label("Risk if wrong"),
    "stress.safe_risk": Label("As assumed", SHARE),
    "estimates_high_risk": Label(f"Estimates {TOO_HIGH:.0%} too high", SHARE),
    "correlated_risk": Label("Surveys err together", SHARE),
    "outside_risk": Label("A further tenth summer outside", SHARE),
    "uncertainty": Label("Better surveys"),
    "knowledge": Label("Knowledge"),
    f"knowledge={AS_THEY_ARE}": Label("As it is now"),
    f"knowledge={MOVEMENT_KNOWN}": Label("Movement known exactly"),
    f"knowledge={ABUNDANCE_KNOWN}": Label("Spawners known exactly"),
    f"knowledge={ALL_HALVED}": Label("Every survey twice as precise"),
    f"knowledge={ONE_HALVED}": Label("One survey twice as precise"),
    "gain_percent": Label("Gain", "%", 0),
    "options.change_sd": Label("SD of a year's change"),
    "options.angling": Label("Usual angling rate"),
    "options.outside_exploitation": Label("Share caught outside"),
    "options.risk": Label("Accepted risk"),
    "options.min_share": Label("Least share of an even quota"),
}


def captions(rules: Rules) -> dict[str, str]:
    over = f"The chance that the site's spawners lose more than {percent(rules.limit)} in the year"
    lost = "The share of the site's spawners taken by both fisheries"
    texts = {
        "summary": f"Quotas, in fish. Risk is the chance that all fishing takes over {percent(rules.limit)} of the "
        "site's spawners.",
        "totals": "Each set of angling quotas: its total, the highest risk to one population, and the chance "
        "that at least one passes the limit.",
        "later_seasons": "The safe total of angling if the same surveys and spearing quotas serve in later seasons.",
        "stress": f"Each population's risk under the safe quotas: as assumed; {'; '.join(STRESSES.values())}.",
        "uncertainty": "The safe total of angling if more were known. Twice as precise is half the standard error. "
        "Gains of 1% or so are within the simulation's error.",
        "spearing_quota": "Fish that may be speared on the spawning grounds.",
        "summer_abundance": "Fish in the lake in summer, after spearing and movement.",
        "summer_change_percent": "The change is against the number that would be there if no fish moved.",
        "usual_quota": "The angling quota as if no fish moved.",
        "angling_quota": "The angling quota adjusted for movement: the same rate, on the fish there in summer.",
        "quota_change": "The adjusted quota less the usual one.",
        "area_exploitation_change": "That change as a share of the site's spawners.",
        "safe_quota": f"The angling quotas of largest total that hold each population's risk to {percent(rules.risk)}.",
    }
    for scheme in ("usual", "adjusted", "safe"):
        texts[f"{scheme}_risk"] = f"{over} under the {scheme} quotas, on fresh draws."
        texts[f"{scheme}_exploitation"] = f"{lost} under the {scheme} quotas."
    return texts


def presentation(*, dated: bool) -> Presentation:
    # The table of totals adds fractions of fish, so its sums would differ from those of the whole quotas.
    risks = View(
        "totals",
        "The highest risk to one population under each set of angling quotas, and the chance that at least one "
        "passes the limit.",
        columns=["quotas", "highest_risk", "risk_to_any"],
    )
    summer = View(["summer_abundance", "summer_change_percent"])
    later = View("later_seasons", columns=["year" if dated else "years_on", "safe_total", "at_risk_without_angling"])
    topics = [
        Topic(RISK, ["risk"], [risks]),
        Topic(QUOTAS, ["quotas"], [View("summary"), summer]),
        Topic(LATER, tables=[later]),
        Topic(STRESS, tables=[View("stress")]),
        Topic(KNOWLEDGE, tables=[View("uncertainty")]),
    ]
    return Presentation(_LABELS, topics, View("summary"))
