"""The tag tables as arrays (`cohorts`), what is seen of live fish (`live_fish`), and the priors (`priors`)."""
