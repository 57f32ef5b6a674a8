"""The `growth` analysis."""
