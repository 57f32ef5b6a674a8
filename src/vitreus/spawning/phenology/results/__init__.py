"""`run` fits each predictor and gathers the result, and `first_fish` forecasts what a crew's visits will find."""
