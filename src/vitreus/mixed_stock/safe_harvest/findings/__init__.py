"""The words of `safe_harvest`: its `conclusions`, its `method`, and the `presentation` of its tables."""
