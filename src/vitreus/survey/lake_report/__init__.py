"""The `lake_report` analysis."""
