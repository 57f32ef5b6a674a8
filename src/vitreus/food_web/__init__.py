"""What fish eat, from their stomachs and their isotopes."""

from vitreus.food_web.diet.analysis import diet
from vitreus.food_web.isotopes.analysis import isotopes

__all__ = ["diet", "isotopes"]
