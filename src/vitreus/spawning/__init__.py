"""When the spawning run will come, from weather and past counts.

Both analyses read daily temperatures with `temperatures`, and name days with `dates`.
"""

from vitreus.spawning.degree_days.analysis import degree_days
from vitreus.spawning.phenology.analysis import phenology

__all__ = ["degree_days", "phenology"]
