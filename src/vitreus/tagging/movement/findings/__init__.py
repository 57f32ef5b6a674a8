"""The words of `movement`: its `conclusions`, its `method`, and the `presentation` of its tables."""
