"""Movement and mortality from tag returns."""

from vitreus.tagging.brownie.analysis import brownie
from vitreus.tagging.live_recapture.analysis import live_recapture
from vitreus.tagging.movement.analysis import movement

__all__ = ["brownie", "live_recapture", "movement"]
