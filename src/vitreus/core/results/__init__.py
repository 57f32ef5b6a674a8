"""What an analysis returns: the `Result`, its table of estimates, and how they are shown."""
