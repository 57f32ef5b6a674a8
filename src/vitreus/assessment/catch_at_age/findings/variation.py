"""What a state-space fit says of how much the stock and its fishery vary."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from vitreus.assessment.catch_at_age.findings import topics
from vitreus.core.results.estimates import pick
from vitreus.core.results.result import Finding
from vitreus.core.wording import listed, percent, spaced


def variation(estimates: pd.DataFrame) -> Iterator[Finding]:
    parts = []
    for name, what in (("recruitment_sd", "recruitment"), ("survival_sd", "survival")):
        parts += [f"{_cv(sd)} for {what}" for sd in pick(estimates, name)["estimate"]]
    for name, what in (("fishing_sd", "fishing mortality"), ("catchability_sd", "catchability")):
        if len(sds := pick(estimates, name)["estimate"]):
            parts.append(f"{' to '.join(dict.fromkeys(map(_cv, (sds.min(), sds.max()))))} for {what}")
    if parts:
        text = f"Chance variation from year to year, as a coefficient of variation, is about {listed(parts)}."
        yield Finding(f"{text} The intervals allow for it.", topic=topics.VARIATION)
    for fleet, own in pick(estimates, "catch_multiplier").groupby("fleet", sort=False):
        low, high, clear = own["estimate"].min(), own["estimate"].max(), own["year"][own["lower"] > 1]
        span = " to ".join(dict.fromkeys((f"{low:.2f}", f"{high:.2f}")))
        text = (
            f"In the years when some may have gone unreported, the true removals were {span} times the record "
            f"({spaced(str(fleet))}). They were clearly above it in "
            f"{listed(clear, 8) if len(clear) else 'none of them'}."
        )
        yield Finding(text, topic=topics.VARIATION)


def _cv(log_sd: float) -> str:
    return percent(float(np.sqrt(np.expm1(log_sd**2))))
