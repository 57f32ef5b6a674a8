# Rscript harvest.R given.json found.json: the harvest simulation, vectorised over replicates.
library(jsonlite)
paths <- commandArgs(TRUE)
given <- fromJSON(paths[1])
set.seed(1)
began <- proc.time()[["elapsed"]]
count <- nrow(given$fishing)
sites <- ncol(given$fishing)
scenarios <- given$scenarios
springs <- rep(list(matrix(given$abundance, count, sites, byrow = TRUE)), nrow(scenarios))
moves <- lapply(seq_len(sites), function(home) given$movement[, home, ])
rates <- paths_of <- list()
for (year in seq_len(given$years)) {
  total <- given$fishing + given$natural_mortality
  survival <- exp(-total * exp(given$process_sd * matrix(rnorm(count * sites), count)))
  exploitation <- given$fishing / total * (1 - survival)
  luck <- matrix(rnorm(count * sites), count)
  # What becomes of one fish from each home is shared by the scenarios.
  staying <- lapply(seq_len(sites), function(home) moves[[home]] * survival * (1 - given$fidelity[, home]))
  caught <- sapply(moves, function(own) rowSums(own * exploitation))
  surviving <- sapply(moves, function(own) rowSums(own * survival))
  for (index in seq_len(nrow(scenarios))) {
    spring <- springs[[index]]
    spearing <- scenarios$spearing[index]
    leaving <- spring * (1 - spearing)
    if (scenarios$mixing[index]) {
      alive <- leaving * surviving
      survivors <- alive * given$fidelity
      for (home in seq_len(sites)) survivors <- survivors + leaving[, home] * staying[[home]]
    } else {
      survivors <- alive <- leaving * survival
    }
    recruits <- if (is.na(scenarios$alpha[index])) spring - alive else
      scenarios$alpha[index] * survivors * exp(scenarios$sd[index] * luck - scenarios$beta[index] * survivors)
    springs[[index]] <- survivors + recruits
    paths_of[[length(paths_of) + 1]] <- apply(spring, 2, function(own) sort(own, partial = given$ranks)[given$ranks])
    if (year == given$years) {
      rates[[index]] <- colMeans(spearing + (1 - spearing) * if (scenarios$mixing[index]) caught else exploitation)
    }
  }
}
write_json(list(seconds = proc.time()[["elapsed"]] - began, exploitation = rates), paths[2], digits = 8, auto_unbox = TRUE)
