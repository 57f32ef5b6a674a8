"""`viability`: the risk of collapse when strong year classes are rare."""
