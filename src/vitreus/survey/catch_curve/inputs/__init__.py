"""The input of `catch_curve`: `layouts` has the forms of its table, and `catches` turns each into catch at age."""
