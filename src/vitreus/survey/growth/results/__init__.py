"""The estimates of `growth`: `curves` for a group on its own, and `pooled` for groups together."""

from vitreus.survey.growth.results.curves import estimate

__all__ = ["estimate"]
