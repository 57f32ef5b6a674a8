"""One species in one year, from all gears: length at age, growth, mortality, sex ratio and maturity."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from vitreus.core.errors import AnalysisError
from vitreus.core.groups import Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Z95, proportion
from vitreus.survey.age_key import results as age_key
from vitreus.survey.catch_curve import results as catch_curve
from vitreus.survey.catch_curve.inputs import catches
from vitreus.survey.growth import inputs as growth_inputs
from vitreus.survey.growth import results as growth
from vitreus.survey.lake_report.checks import usual_day
from vitreus.survey.lake_report.inputs.settings import Settings
from vitreus.survey.lake_report.model.clusters import Mean, effective_size
from vitreus.survey.lake_report.results.data_check import Fish, some
from vitreus.survey.lake_report.results.ledger import Ledger, Place
from vitreus.survey.length_bins import bin_starts
from vitreus.survey.maturity import results as maturity

FEWEST_OF_AN_AGE, FEWEST_FOR_A_KEY, FEWEST_SEXED, FEWEST_FOR_A_CURVE = 3, 10, 20, 30
MORTALITY_BY = "chapman_robson"
_SMALL_SPECIES_MM = 330
# With any of these, an analysis's number is not one to print in a report.
_UNSUPPORTED = (
    "no_asymptote",
    "not_identified",
    "refits_failed",
    "rising_catch_curve",
    "complete_separation",
    "extrapolated",
    "ages_cut_short",
)


def estimate_population(fish: Fish, place: Place, settings: Settings, ledger: Ledger) -> None:
    each = some(fish, np.arange(len(fish["copies"])).repeat(fish["copies"]))
    for name in ("age", "female", "mature"):  # A subsample's own rows serve only where the measured fish have none.
        if np.isfinite(each[name][each["measured"]]).any():
            each[name] = np.where(each["measured"], each[name], np.nan)
    _sex_ratio(each, place, ledger)
    each = some(each, np.isfinite(each["length"]))
    _maturity(each, place, ledger)
    aged = np.isfinite(each["age"])
    if aged.sum() < FEWEST_FOR_A_KEY or not each["measured"].any():
        ledger.too_few |= {("length at age", place.species)} if aged.any() else set()
        return
    ledger.aged_on[place.species, place.year] = (
        usual_day(each["date"][aged]),
        Counter(each["gear"][each["measured"]]).most_common(1)[0][0],
    )
    bin_mm = settings.bin_mm or _bin_width(each, aged, settings.categories)
    # Young fish that are too small to have been aged are no part of the key.
    keyed = some(each, each["length"] >= bin_starts(each["length"][aged].min(), bin_mm) - 1e-6)
    frame = pd.DataFrame({name: keyed[name] for name in ("length", "age", "measured")})
    if key := _tried(partial(age_key.estimate, bin_mm, frame), "length at age", place, ledger):
        _length_at_age(key, place, ledger)
        _mortality(key, frame, place, ledger)
    weighted = None if aged.all() and each["measured"].all() else bin_mm
    options = growth_inputs.Settings(["von_bertalanffy"], None, weighted, settings.replicates, 1.0, settings.seed)
    if aged.sum() < FEWEST_FOR_A_CURVE:
        ledger.too_few.add(("a growth curve", place.species))
    elif curve := _tried(partial(growth.estimate, options, frame), "a growth curve", place, ledger, quietly=True):
        for row in curve.estimates:
            ledger.add(place, row["parameter"], row)


def _bin_width(fish: Fish, aged: np.ndarray, unit: str) -> float:
    """The usual width for the species' size; or twice that, if it leaves fewer fish in bins with no age."""
    lengths, small = fish["length"], np.quantile(fish["length"], 0.99) < _SMALL_SPECIES_MM
    usual = {"in": (25.4, 12.7), "mm": (25.0, 10.0)}[unit][int(small)]
    grown = lengths[lengths >= lengths[aged].min()]
    missed = np.isin(bin_starts(grown, usual), bin_starts(lengths[aged], usual), invert=True).mean()
    return 2 * usual if missed > 0.02 else usual


def _tried(
    estimate: Callable[[Notes], Piece], what: str, place: Place, ledger: Ledger, *, quietly: bool = False
) -> Piece | None:
    """An analysis's result, unless the fish cannot support it. `quietly`, if the key has given its warnings."""
    notes = Notes()
    try:
        piece = estimate(notes)
    except (AnalysisError, ArithmeticError, np.linalg.LinAlgError):
        piece = None
    if piece is None or notes.has(*_UNSUPPORTED):
        ledger.too_few.add((what, place.species))
        return None
    ledger.raised += [(note, place) for note in notes.items if note.level == "warning" and not quietly]
    return piece


def _length_at_age(key: Piece, place: Place, ledger: Ledger) -> None:
    aged = {row["age"]: row["aged"] for row in key.tables["numbers"]}
    for row in key.estimates:
        if row["parameter"] == "mean_length" and aged[row["age"]] >= FEWEST_OF_AN_AGE:
            ledger.add(place, "mean_length_at_age", row, age=row["age"])
            mean = Mean(row["estimate"], row["se"], aged[row["age"]] - 1)
            ledger.test(place, "mean_length_at_age", mean.value, mean, row["age"])


def _mortality(key: Piece, frame: pd.DataFrame, place: Place, ledger: Ledger) -> None:
    ages, aged, fish = (
        np.array([row[name] for row in key.tables["numbers"]], float) for name in ("age", "aged", "fish")
    )
    covariance = np.array([row["covariance"] for row in key.tables["covariance"]]).reshape(len(ages), -1)
    options, tally = catches.Settings(None, None, [MORTALITY_BY]), catches.Catches(ages, fish, covariance)
    older = ages > ages[fish.argmax()]
    curve = None
    if aged[older].sum() >= FEWEST_FOR_A_CURVE / 2 and fish[older].sum() >= FEWEST_FOR_A_CURVE:
        curve = _tried(partial(catch_curve.estimate, options, lambda *_: tally, frame), "mortality", place, ledger)
    used = {row["age"] for row in curve.tables["catches"] if row["used"]} if curve else set()
    for age, sampled, number in zip(ages, aged, fish, strict=True):
        ledger.record(
            "ages", place._asdict() | {"age": int(age), "aged": int(sampled), "fish": number, "used": age in used}
        )
    if curve is None:
        ledger.too_few.add(("mortality", place.species))
        return
    z, survival = curve.estimates
    ledger.add(place, "z", z)
    ledger.add(place, "survival", survival)
    ends = {"estimate": 1 - survival["estimate"], "lower": 1 - survival["upper"], "upper": 1 - survival["lower"]}
    ledger.add(place, "annual_mortality", ends | {"se": survival["se"]})
    ledger.test(
        place, "annual_mortality", ends["estimate"], Mean(z["estimate"], (z["upper"] - z["estimate"]) / Z95, np.inf)
    )


def _sex_ratio(fish: Fish, place: Place, ledger: Ledger) -> None:
    sexed = np.isfinite(fish["female"])
    if sexed.sum() >= FEWEST_SEXED:
        females = fish["female"][sexed] == 1
        size = effective_size(females, fish["net"][sexed])
        ledger.add(place, "female_share", proportion(females.mean() * size, size))
    elif sexed.any():
        ledger.too_few.add(("sex ratio", place.species))


def _maturity(fish: Fish, place: Place, ledger: Ledger) -> None:
    known = np.isfinite(fish["mature"])
    if known.sum() >= FEWEST_FOR_A_CURVE:
        frame = pd.DataFrame({name: fish[name][known] for name in ("length", "mature")})
        if ogive := _tried(partial(maturity.estimate, "length", frame), "maturity", place, ledger):
            for row in ogive.estimates:
                ledger.add(place, row["parameter"], row)
    elif known.any():
        ledger.too_few.add(("maturity", place.species))
