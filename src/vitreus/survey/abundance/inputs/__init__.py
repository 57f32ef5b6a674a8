"""The input of `abundance`: `layouts` has the forms of its table, and `samples` turns each into sample totals."""
