"""The one seam through which independent work is shared out: to local processes, or to a Dask cluster."""

from vitreus.core.workers.sharing import Pace, Sent, cores, each, in_this_process, workers

__all__ = ["Pace", "Sent", "cores", "each", "in_this_process", "workers"]
