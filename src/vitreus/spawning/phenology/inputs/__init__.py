"""`layouts` has the columns, `counts` reads and checks them, and `predictors` gives each predictor on any day."""
