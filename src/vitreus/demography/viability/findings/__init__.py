"""`conclusions` says how often a strong year class is needed, and `presentation` sets the report out."""
