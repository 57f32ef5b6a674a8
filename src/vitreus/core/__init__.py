"""What every analysis shares. The modules here are the base: errors, notes, limits, units, wording, random streams."""
