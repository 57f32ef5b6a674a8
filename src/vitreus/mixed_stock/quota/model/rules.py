"""The agreement under which quotas are set."""

from typing import NamedTuple


class Rules(NamedTuple):
    spearing: float
    angling: float
    limit: float
    risk: float
    min_share: float


FEWEST_OVERS = 50
"""A risk is judged on at least this many draws that pass the limit."""
SCHEMES = {"usual": "usual_quota", "adjusted": "angling_quota", "safe": "safe_quota"}
"""The three ways of setting angling quotas, and the parameter that holds each."""


TOO_HIGH, CORRELATION, OUTSIDE_SHARE = 0.10, 0.5, 0.10
"""The three stresses that the safe quotas are put under."""
