"""The rates of a simulation, gathered from the fit, the sites table and the options. The last two win."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.biology.mortality import ProcessError, fishing_for_exploitation, yearly_fates
from vitreus.biology.recruitment import ricker_equilibrium
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.mixed_stock.harvest.dynamics import Ricker, Scenario, Stock
from vitreus.mixed_stock.harvest.recruitment import by_site
from vitreus.mixed_stock.lakes import Lakes
from vitreus.mixed_stock.safe_harvest.model import log_sd_of
from vitreus.mixed_stock.spearing import Spearing

_DEFAULT_NATURAL_MORTALITY = 0.3
_FAR = 4.0  # How many times above or below today's abundance a curve's equilibrium draws a note.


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


def note_errors_unused(lakes: Lakes, given: Overrides, speared: Sequence[Spearing], notes: Notes) -> None:
    """A declared catch meets a drawn abundance. A rate meets the true one, unless `assessment_error` says otherwise."""
    known = lakes.column("abundance_se") > 0
    if known.any() and given.assessment_error is not True and not all(own.declared for own in speared):
        how = "from the true number of spawners, so the risks are too low"
        if given.assessment_error:
            how = f"from estimates with a CV of {given.assessment_error:g} at every site"
        notes.warn(
            "abundance_se_unused",
            f"The standard errors in {lakes.table.name} were not used to set spearing: each year it is set {how}. "
            "To use them, set `assessment_error` = true.",
        )
    exact = ~known & (lakes.column("abundance") > 0)
    if exact.any() and any(own.declared for own in speared):
        notes.warn(
            "abundance_exact",
            f"There is no abundance_se for {listed(np.array(lakes.names)[exact])}. A declared catch takes more of a "
            "population that is smaller than its estimate, so the risks are too low: add the standard errors.",
        )
    if len(years := lakes.table.frame["year"][~lakes.table.frame["forecast"]].dropna()):
        notes.inform(
            "start_year",
            f"The simulation starts from the spawners as they were in {listed(sorted(set(years)))}. To start from "
            "today's, with the change since then, give a `safe_harvest` result as `abundance`.",
        )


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
        fishing = _by_site(lakes, "fishing_mortality", notes)
    else:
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
    process_sd, forecast = _process_sd(lakes, given, forms, notes), lakes.table.frame["forecast"].to_numpy(bool)
    return Stock(abundance, log_sd_of(own_cv), forecast, cv, movement, fishing, fidelity, process_sd, natural, outside)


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
                "Mortality does not vary from year to year here, since no process SD was fitted or given. "
                "The risks are then too low: set `process_sd`.",
            )
        return np.zeros(1)
    if others := [form for form in varying if form != fitted_form(lakes, given)]:
        notes.warn(
            "process_form_differs",
            f"The process SD was fitted as {fitted_form(lakes, given)} but is used here as {listed(others)}, "
            "where it means something else. Fit the form that is simulated.",
        )
    return fitted[:, 0]


def note_far_equilibria(
    lakes: Lakes, stock: Stock, scenarios: Sequence[Scenario], names: Sequence[str], notes: Notes
) -> None:
    """Say when a curve would hold a closed lake far from today's abundance. `names` are the scenarios' rules."""
    summer, _ = yearly_fates(stock.fishing.mean(axis=(0, 1)), stock.natural_mortality, 0.0, "none")
    far: dict[str, tuple[float, str]] = {}
    for scenario, name in zip(scenarios, names, strict=True):
        if scenario.curve is None:
            continue
        levels = ricker_equilibrium(scenario.curve.alpha, scenario.curve.beta, (1 - scenario.spearing.rates) * summer)
        for site, level, today in zip(lakes.names, levels, stock.abundance, strict=True):
            times = max(level, today) / max(min(level, today), 1e-9)
            if today > 0 and times > far.get(name, (_FAR, ""))[0]:
                far[name] = (
                    times,
                    f"'{name}' would hold {site} near {level:,.0f} fish, against {today:,.0f} today",
                )
    if far:
        notes.warn(
            "equilibrium_far",
            f"The recruitment curve{'s' * (len(far) > 1)} {listed(far)} cannot describe these lakes: "
            f"{max(far.values())[1]}. Abundance and area "
            "rates under such a curve are not forecasts. Check beta, and whether it is `per` fish or hectare.",
        )
