"""The tag tables as arrays (`cohorts`), and the priors (`priors`)."""
