"""Safe harvests for a region's lakes, and quotas and harvest for spawning populations that mix in summer."""

from vitreus.mixed_stock.harvest.analysis import harvest
from vitreus.mixed_stock.quota.analysis import quota
from vitreus.mixed_stock.safe_harvest.analysis import safe_harvest

__all__ = ["harvest", "quota", "safe_harvest"]
