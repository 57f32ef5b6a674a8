"""The `ageing` analysis."""
