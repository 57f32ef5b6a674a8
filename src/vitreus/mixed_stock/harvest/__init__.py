"""The `harvest` analysis: many years of fishing, simulated."""
