"""The `size_structure` analysis."""
