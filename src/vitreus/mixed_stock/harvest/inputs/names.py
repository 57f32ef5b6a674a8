"""The options that make a scenario, as they read in a sentence."""

from __future__ import annotations

from typing import Any

PROCESS_ERRORS = {
    "all_rates": "random variation in all mortality",
    "total_only": "random variation in total mortality only",
    "none": "no random variation in mortality",
}


def rule_in_words(name: str) -> str:
    """'Ricker low', from `ricker_low`."""
    return " ".join("Ricker" if word == "ricker" else word for word in name.split("_"))


def assumption(key: str, value: Any) -> str:
    """One value of `mixing`, `recruitment` or `process_error`."""
    if key == "mixing":
        return "fish mixing" if value else "no fish moving"
    return f"{rule_in_words(value)} recruitment" if key == "recruitment" else PROCESS_ERRORS[value]
