"""`degree_days`, and the daily temperatures behind it."""
