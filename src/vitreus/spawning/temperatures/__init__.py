"""Daily temperatures: `layouts` has the columns and options, `reader` gives °C, and `years` finds each year's gaps."""
