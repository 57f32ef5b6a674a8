"""The rates of a simulation, gathered from the fit, the sites table and the options. The last two win."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.biology.lognormal import log_sd_of
from vitreus.biology.mortality import ProcessError, fishing_for_exploitation, yearly_fates
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.mixed_stock.harvest.inputs.names import PROCESS_ERRORS
from vitreus.mixed_stock.harvest.inputs.recruitment import by_site
from vitreus.mixed_stock.harvest.model import Ricker, Stock
from vitreus.mixed_stock.lakes import Lakes

_DEFAULT_NATURAL_MORTALITY = 0.3


@dataclass(frozen=True)
class Overrides:
    """The options that stand in for the fit's values, None where they were not given."""

    natural_mortality: float | None
    process_sd: float | None
    angling: float | None
    assessment_error: bool | float
    outside_exploitation: float | None


def require_values(lakes: Lakes, given: Overrides, mixing: bool, rules: Sequence[Any]) -> None:
    """Refuse a sites table that lacks what these options need."""
    spawning = lakes.column("abundance") > 0
    if lakes.fit is None and given.angling is None:
        lakes.require("fishing_mortality", "with a movement table it is needed, unless `angling` is set.")
    if lakes.fit is None and mixing:
        lakes.require("fidelity", "with a movement table it is needed when fish mix.", spawning)
    if given.assessment_error is True:
        lakes.require("abundance_se", "assessment_error needs it, unless it is set to a CV such as 0.2.", spawning)
    if dense := [rule["name"] for rule in rules if isinstance(rule, Mapping) and rule["per"] == "hectare"]:
        lakes.require("area_ha", f"recruitment '{dense[0]}' is per hectare. Or set per = \"fish\".")
        frame = lakes.table.frame
        lakes.table.fault(frame.index[frame["area_ha"] == 0], "area_ha", "an area must be above 0. Correct it.")
    lakes.table.faults.check()


def curve_of(rule: str | Mapping[str, Any], lakes: Lakes) -> Ricker | None:
    if isinstance(rule, str):
        return None
    alpha, beta, sd = (np.array(by_site(rule, key, lakes.names)) for key in ("alpha", "beta", "sd"))
    return Ricker(alpha, beta / lakes.column("area_ha") if rule["per"] == "hectare" else beta, sd)


def fitted_form(lakes: Lakes, given: Overrides) -> ProcessError:
    """The form in which the fit's process SD was estimated."""
    form: ProcessError = _setting(lakes, "process_error", "all_rates")
    return "all_rates" if form == "none" and given.process_sd else form


def _setting(lakes: Lakes, name: str, default: Any) -> Any:
    return lakes.fit.draws.attrs[name] if lakes.fit and lakes.fit.draws is not None else default


def build_stock(lakes: Lakes, given: Overrides, forms: Sequence[ProcessError], notes: Notes) -> Stock:
    natural = given.natural_mortality or float(_setting(lakes, "natural_mortality", _DEFAULT_NATURAL_MORTALITY))
    abundance = lakes.column("abundance")
    if given.angling is None:
        fishing = _with_release_deaths(_by_site(lakes, "fishing_mortality", notes), lakes, notes)
    else:
        lakes.note_release_deaths("`angling` was taken as all the fish that anglers kill, so count those in it.", notes)
        fishing = np.full((1, 1, len(abundance)), fishing_for_exploitation(given.angling, natural))
    own_cv = np.nan_to_num(lakes.column("abundance_se")) / np.where(abundance > 0, abundance, 1)
    cv = own_cv if given.assessment_error is True else np.full(len(abundance), float(given.assessment_error))
    outside = None
    if (caught := given.outside_exploitation) is not None:
        outside = yearly_fates(fishing_for_exploitation(caught, natural), natural, 0.0, "none")
    movement = lakes.movement_draws()
    if max(movement.years, fishing.shape[1]) > 1:
        notes.inform(
            "yearly_rates",
            "The fit's rates vary by year. Each simulated year takes one of its years at random.",
        )
    fidelity = _by_site(lakes, "fidelity", notes)[:, 0]
    process_sd, skew = _process_sd(lakes, given, forms, notes), lakes.column("skew")
    linked = lakes.table.frame["forecast"].to_numpy(bool) | np.isfinite(skew)
    naturals = _natural_mortality(lakes, given, natural, notes)
    return Stock(
        abundance, log_sd_of(own_cv), skew, linked, cv, movement, fishing, fidelity, process_sd, naturals, outside
    )


def _natural_mortality(lakes: Lakes, given: Overrides, usual: float, notes: Notes) -> Floats | float:
    """An estimated M goes with the F of the same draw, since the returns tell their sum better than either."""
    options = lakes.fit.options if lakes.fit and not given.natural_mortality else {}
    dated = isinstance(own := options.get("natural_mortality"), Mapping) and "sd" not in own and len(own) > 1
    if dated or options.get("natural_mortality_blocks"):
        notes.inform(
            "latest_natural_mortality",
            f"Natural mortality changed during the tagging study. Its latest value, {usual:.2f} a year, was taken to "
            "last. Set `natural_mortality` for another.",
        )
    fitted = None if given.natural_mortality else lakes.fitted("natural_mortality")
    return usual if fitted is None else fitted[:, 0]


def _with_release_deaths(fishing: Floats, lakes: Lakes, notes: Notes) -> Floats:
    """Fish that die after release are lost to the fishery as surely as those that are kept."""
    if (dying := lakes.release_deaths()) is None:
        return fishing
    notes.inform(
        "release_deaths",
        f"The angling harvest counts the fish that die after release, which add {dying.mean():.3f} a year to fishing "
        "mortality on average.",
    )
    return fishing + dying


def _by_site(lakes: Lakes, name: str, notes: Notes) -> Floats:
    given, fitted = lakes.column(name), lakes.fitted(name, "site")
    if fitted is None:
        # Only fidelity can be blank by now, and only where it has no bearing or no fish spawn.
        return np.nan_to_num(given, nan=1.0)[None, None]
    if (own := ~np.isnan(given)).any():
        notes.inform(
            "fit_overridden",
            f"{name} for {listed(np.array(lakes.names)[own])} comes from {lakes.table.name}, not from the fit, "
            "and is taken as exact.",
        )
    return np.where(own, given, fitted)


def _process_sd(lakes: Lakes, given: Overrides, forms: Sequence[ProcessError], notes: Notes) -> Floats:
    if given.process_sd is not None:
        return np.array([given.process_sd])
    varying = [form for form in forms if form != "none"]
    fitted = lakes.fitted("process_sd")
    if fitted is None:
        if varying or _setting(lakes, "process_error", None) == "none":
            notes.warn(
                "no_process_error",
                "Mortality was taken to be the same every year, so the risks are too low. Set `process_sd`, or give a "
                "`movement` result that estimates it.",
            )
        return np.zeros(1)
    if others := [form for form in varying if form != fitted_form(lakes, given)]:
        notes.warn(
            "process_form_differs",
            f"The tags were fitted with {PROCESS_ERRORS[fitted_form(lakes, given)]}, but this simulates "
            f"{listed(PROCESS_ERRORS[form] for form in others)}, so the risks may be off either way. Set "
            "`process_error` alike in both.",
        )
    return fitted[:, 0]
