"""The table of passes: its layouts, and reading it."""
