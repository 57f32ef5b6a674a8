"""`options` checks and gathers the options, and `distributions` puts a water's values into the model's."""
