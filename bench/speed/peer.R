# Does one piece of work in pomp or panelPomp, on the tables that peers.ts wrote.
# Prints its seconds, without compiling or set-up, and its log-likelihood.

job <- as.list(commandArgs(trailingOnly = TRUE))
names(job) <- c("peer", "model", "task", "particles", "cooling", "seed")
suppressPackageStartupMessages(library(job$peer, character.only = TRUE))
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "models.R"))
set.seed(as.integer(job$seed))
particles <- as.integer(job$particles)

by_unit <- function(file) {
  table <- read.csv(file)
  split(table[-1], table$unit)
}
observations <- by_unit("observations.csv")
covariates <- by_unit("covariates.csv")
values <- t(read.csv("values.csv", row.names = "unit"))
walks <- read.csv("walks.csv")
covariates_of <- function(unit) {
  if (length(covariates) == 0) return(covariate_table())
  covariate_table(covariates[[unit]], times = "time")
}

# The units have the same times, so one is compiled and the others are copies with their own data.
build_units <- function() {
  first <- colnames(values)[1]
  compiled <- do.call(pomp, c(get(job$model)(), list(
    data = observations[[first]][-1], times = "time", t0 = observations[[first]]$t0[1],
    covar = covariates_of(first), paramnames = rownames(values)
  )))
  sapply(colnames(values), simplify = FALSE, function(name) {
    unit <- compiled
    stopifnot(observations[[name]]$time == time(unit))
    unit@data[] <- as.numeric(t(observations[[name]][-(1:2)]))
    unit@covar <- covariates_of(name)
    coef(unit) <- values[, name]
    unit
  })
}
packaged_dhaka <- function() {
  unit <- dacca()
  coef(unit, rownames(values)) <- unname(values[, 1])
  list(unit)
}
units <- if (job$model == "dhaka") packaged_dhaka() else build_units()

steps <- Map(function(sd, initial) if (initial) call("ivp", sd) else sd, walks$walk, walks$initial)
iterate <- function(model, ...) mif2(
  model, Nmif = 1, Np = particles, rw.sd = do.call(rw_sd, setNames(steps, walks$name)),
  cooling.type = "geometric", cooling.fraction.50 = as.numeric(job$cooling), ...
)
run <- function(model, ...) {
  logLik(switch(job$task, filter = pfilter(model, Np = particles), search = iterate(model, ...)))
}
if (job$peer == "pomp") {
  work <- function() sum(sapply(units, run))
} else {
  is_specific <- rownames(values) %in% walks$name[walks$role == "specific"]
  panel <- panelPomp(
    units, shared = values[!is_specific, 1], specific = values[is_specific, , drop = FALSE]
  )
  work <- function() run(panel, block = TRUE)
}
timing <- system.time(loglik <- work())
cat(timing[["elapsed"]], sprintf("%.3f", loglik))
