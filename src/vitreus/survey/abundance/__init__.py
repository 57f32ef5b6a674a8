"""The `abundance` analysis."""
