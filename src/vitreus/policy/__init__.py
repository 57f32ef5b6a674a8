"""What each harvest policy would do, which to choose, and what further study is worth."""

from vitreus.policy.decision.analysis import decision
from vitreus.policy.strategies.analysis import strategies

__all__ = ["decision", "strategies"]
