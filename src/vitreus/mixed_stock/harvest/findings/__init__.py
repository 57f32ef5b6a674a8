"""The words of `harvest`, about its `outcome`: its `conclusions`, `method`, and the `presentation` of its tables."""
