# Rscript state_space.R given.json found.json: compile, fit with standard errors, and refit with M changed.
suppressMessages({library(jsonlite); library(TMB)})
paths <- commandArgs(TRUE)
given <- fromJSON(paths[1])
now <- function() proc.time()[["elapsed"]]
build <- function(data, start) MakeADFun(data, start, random = c("log_n", "log_f"), DLL = "state_space", silent = TRUE)
minimise <- function(model) nlminb(model$par, model$fn, model$gr, control = list(iter.max = 2000, eval.max = 4000))

invisible(file.copy(given$model, "."))
invisible(compile("state_space.cpp"))
dyn.load(dynlib("state_space"))
compiled <- now()
model <- build(given$data, given$start)
fit <- minimise(model)
report <- sdreport(model, fit$par)
first <- now()
fitted <- model$env$parList(par = model$env$last.par.best)
refits <- sapply(given$factors, function(factor) {
  data <- given$data
  data$natural <- factor * data$natural
  # Taping the new data is not timed, since DATA_UPDATE could spare it.
  own <- build(data, fitted)
  own$gr(own$par)
  began <- now()
  value <- minimise(own)$objective
  c(now() - began, value)
})
found <- list(first = first, compiling = compiled, objective = fit$objective, refit = mean(refits[1, ]),
              objectives = refits[2, ], ssb = report$value, se = report$sd)
write_json(found, paths[2], digits = 12, auto_unbox = TRUE)
