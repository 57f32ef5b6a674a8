"""`degree_days`: each year's warmth, summed from 1 January."""
