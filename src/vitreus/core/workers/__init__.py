"""The one seam through which independent work is shared out: to local processes, or to a Dask cluster."""

from vitreus.core.workers.setting import cores, in_this_process
from vitreus.core.workers.sharing import Pace, Sent, each, workers

__all__ = ["Pace", "Sent", "cores", "each", "in_this_process", "workers"]
