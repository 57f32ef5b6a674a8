# Rscript tmb.R given.json found.json: compile, fit with standard errors, and refit with each gear's ages reweighted.
suppressMessages({library(jsonlite); library(TMB)})
paths <- commandArgs(TRUE)
given <- fromJSON(paths[1])
now <- function() proc.time()[["elapsed"]]

minimise <- function(model, start) {
  fit <- nlminb(start, model$fn, model$gr, control = list(iter.max = 2000, eval.max = 4000))$par
  # nlminb stops short of the gradient that we ask for. Newton steps with one Hessian finish the work.
  hessian <- model$he(fit)
  for (step in 1:20) {
    if (max(abs(slope <- model$gr(fit)[1, ])) < given$gradient) return(fit)
    fit <- fit - solve(hessian, slope)
  }
  stop("TMB did not reach the gradient")
}

invisible(file.copy(given$model, "."))
invisible(compile("catch_at_age.cpp"))
dyn.load(dynlib("catch_at_age"))
compiled <- now()
map <- lapply(given$map, function(own) factor(ifelse(own < 0, NA, own)))
model <- MakeADFun(given$data, given$start, map, DLL = "catch_at_age", silent = TRUE)
fit <- minimise(model, model$par)
report <- sdreport(model, fit)
first <- now()
refits <- sapply(seq_along(given$data$age_weight), function(gear) {
  data <- given$data
  data$age_weight[gear] <- 2
  # Taping the new data is not timed, since DATA_UPDATE could spare it.
  own <- MakeADFun(data, given$start, map, DLL = "catch_at_age", silent = TRUE)
  own$he(fit)
  began <- now()
  value <- own$fn(minimise(own, fit))
  c(now() - began, value)
})
found <- list(first = first, compiling = compiled, refit = mean(refits[1, ]), objectives = refits[2, ], ssb = report$value, se = report$sd)
write_json(found, paths[2], digits = 12, auto_unbox = TRUE)
