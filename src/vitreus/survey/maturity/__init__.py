"""The `maturity` analysis."""
