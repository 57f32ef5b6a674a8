"""The `removal` analysis."""
