"""The figures: `stock` has those of the estimates, and `diagnostics` one for each diagnostic."""
