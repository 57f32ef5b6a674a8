"""From a fisheries biologist's field spreadsheets to harvest decisions.

Names are imported when first used, so that `import vitreus` is quick.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from vitreus.core.version import VERSION as __version__

if TYPE_CHECKING:
    from vitreus.assessment import catch_at_age
    from vitreus.core.errors import AnalysisError, InputError, SaveError, VitreusError
    from vitreus.core.notes import DoubtfulResult
    from vitreus.core.results.result import Result
    from vitreus.core.workers import workers
    from vitreus.demography import length_limits, leslie, leslie_sensitivity, viability
    from vitreus.food_web import diet, isotopes
    from vitreus.mixed_stock import harvest, quota, safe_harvest
    from vitreus.policy import decision, strategies
    from vitreus.spawning import degree_days, phenology
    from vitreus.study.examples import demo, new
    from vitreus.study.inspection import inspect
    from vitreus.study.running import run, save
    from vitreus.study.saved import load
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

__all__ = [
    "AnalysisError",
    "DoubtfulResult",
    "InputError",
    "Result",
    "SaveError",
    "VitreusError",
    "__version__",
    "abundance",
    "age_key",
    "ageing",
    "brownie",
    "catch_at_age",
    "catch_curve",
    "condition",
    "cpue",
    "creel",
    "decision",
    "degree_days",
    "demo",
    "diet",
    "growth",
    "harvest",
    "inspect",
    "isotopes",
    "lake_report",
    "length_limits",
    "leslie",
    "leslie_sensitivity",
    "live_recapture",
    "load",
    "maturity",
    "movement",
    "natural_mortality",
    "net_selectivity",
    "new",
    "phenology",
    "quota",
    "removal",
    "run",
    "safe_harvest",
    "save",
    "sex_ratio",
    "size_structure",
    "stock_recruit",
    "strategies",
    "viability",
    "workers",
]

_HOMES = {
    "core.errors": ("AnalysisError", "InputError", "SaveError", "VitreusError"),
    "core.notes": ("DoubtfulResult",),
    "core.results.result": ("Result",),
    "core.workers": ("workers",),
    "study.examples": ("demo", "new"),
    "study.inspection": ("inspect",),
    "study.running": ("run", "save"),
    "study.saved": ("load",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'vitreus' has no attribute '{name}'")
        home = next((home for home, names in _HOMES.items() if name in names), "study.catalog")
        return getattr(import_module(f"vitreus.{home}"), name)

    def __dir__() -> list[str]:
        return __all__
