"""The `sex_ratio` analysis."""
