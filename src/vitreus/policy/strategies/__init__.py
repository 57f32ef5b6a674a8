"""`strategies`: an assessed stock projected under each policy."""
