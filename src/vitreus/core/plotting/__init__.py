"""A result's figures, and the look that they share."""
