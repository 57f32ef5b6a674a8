"""The `creel` analysis."""
