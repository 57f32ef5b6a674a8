"""Survival, and abundance, from fish that are caught again alive."""
