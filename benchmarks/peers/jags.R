# Rscript jags.R given.json found.json: runs chains one after another, on one core.
suppressMessages({library(jsonlite); library(rjags)})
paths <- commandArgs(TRUE)
given <- fromJSON(paths[1])
starts <- lapply(seq_len(given$chains), function(chain) c(given$start, .RNG.name = "base::Mersenne-Twister", .RNG.seed = chain))
began <- proc.time()[["elapsed"]]
model <- jags.model(given$model, given$data, starts, given$chains, n.adapt = given$warmup, quiet = TRUE)
draws <- jags.samples(model, given$keep, given$draws * given$thin, given$thin, progress.bar = "none")
seconds <- proc.time()[["elapsed"]] - began
# Each comes as (..., draw, chain), and leaves as (chain, draw, ...).
arranged <- lapply(draws, function(own) {
  axes <- length(dim(own))
  aperm(unclass(own), c(axes, axes - 1, seq_len(axes - 2)))
})
write_json(list(seconds = seconds, draws = arranged), paths[2], digits = 8, auto_unbox = TRUE)
