"""Daily temperatures. `reader` gives them in °C from a table that has one of the `layouts`; `years` finds the gaps."""
