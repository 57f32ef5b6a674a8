"""The `net_selectivity` analysis."""
