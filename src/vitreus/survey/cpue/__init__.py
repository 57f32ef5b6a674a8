"""The `cpue` analysis."""
