"""The `catch_curve` analysis."""
