"""The `natural_mortality` analysis."""
