"""Every analysis. Adding one here gives it a command, a study section, a form and a reference page."""

from __future__ import annotations

from collections.abc import Callable

from vitreus.assessment import catch_at_age
from vitreus.core.declarations.analysis import Analysis, declaration_of
from vitreus.core.results.result import Result
from vitreus.demography import length_limits, leslie, leslie_sensitivity, viability
from vitreus.food_web import diet, isotopes
from vitreus.mixed_stock import harvest, quota, safe_harvest
from vitreus.policy import decision, strategies
from vitreus.spawning import degree_days, phenology
from vitreus.survey import (
    abundance,
    age_key,
    ageing,
    catch_curve,
    condition,
    cpue,
    creel,
    growth,
    lake_report,
    maturity,
    natural_mortality,
    net_selectivity,
    removal,
    sex_ratio,
    size_structure,
    stock_recruit,
)
from vitreus.tagging import brownie, live_recapture, movement

_BY_FIELD: dict[str, list[Callable[..., Result]]] = {
    "Tags and mixed stocks": [movement, brownie, live_recapture, safe_harvest, quota, harvest],
    "Surveys": [
        lake_report,
        sex_ratio,
        size_structure,
        condition,
        growth,
        maturity,
        age_key,
        catch_curve,
        natural_mortality,
        abundance,
        stock_recruit,
        cpue,
        ageing,
        removal,
        creel,
        net_selectivity,
    ],
    "Spawning": [degree_days, phenology],
    "Demography": [leslie, leslie_sensitivity, viability, length_limits],
    "Assessment and policy": [catch_at_age, strategies, decision],
    "Food web": [diet, isotopes],
}
FIELDS = {field: [function.__name__ for function in functions] for field, functions in _BY_FIELD.items()}
ANALYSES: dict[str, Analysis] = {
    function.__name__: declaration_of(function) for functions in _BY_FIELD.values() for function in functions
}
