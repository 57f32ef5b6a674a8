"""The table of readings: its layouts, finding its readers, and reading it."""
