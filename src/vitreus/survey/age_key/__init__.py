"""The `age_key` analysis."""
