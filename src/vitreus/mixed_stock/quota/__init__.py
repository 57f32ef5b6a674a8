"""The `quota` analysis: one season's quotas, and their risk."""
