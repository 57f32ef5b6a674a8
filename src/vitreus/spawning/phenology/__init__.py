"""`phenology`: the curve of a spawning run, and its forecast."""
