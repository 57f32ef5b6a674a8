"""The words of `quota`: its `conclusions`, its `method`, and the `presentation` of its tables."""
