"""`layouts` has the tables' columns, `options` checks and gathers the options, and `catch_rates` gives strong_max."""
