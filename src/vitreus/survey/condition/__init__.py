"""The `condition` analysis."""
