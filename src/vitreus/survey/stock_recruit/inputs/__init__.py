"""The input of `stock_recruit`: `layouts` has its table, and `series` gives the year classes that can be fitted."""
