"""Statistical catch-at-age assessment."""

from vitreus.assessment.catch_at_age.analysis import catch_at_age

__all__ = ["catch_at_age"]
