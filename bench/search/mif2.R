# panelPomp's marginalized search on the herds problem, from one start in the analysis's ranges.
# After every ten iterations it prints the processor's seconds so far, and the estimate.

job <- commandArgs(trailingOnly = TRUE)
suppressPackageStartupMessages(library(panelPomp))
set.seed(1)
counts <- read.csv(job[1])
herds <- split(counts[-1], counts$unit)

compiled <- pomp(
  herds[[1]], times = "time", t0 = 0, statenames = "I",
  paramnames = c("beta", "gamma", "sensitivity", "outside_risk"),
  partrans = parameter_trans(log = c("beta", "gamma", "outside_risk"), logit = "sensitivity"),
  rinit = Csnippet("I = rbinom(30, 0.2);"),
  rprocess = discrete_time(delta.t = 1, Csnippet("
    I += rbinom(30 - I, -expm1(-beta * I / 30 - outside_risk)) - rbinom(I, -expm1(-gamma));
  ")),
  dmeasure = Csnippet("
    lik = ISNA(positive) ? (give_log ? 0 : 1) : dbinom(positive, I, sensitivity, give_log);
  ")
)
units <- lapply(herds, function(herd) {
  unit <- compiled
  stopifnot(herd$time == time(unit))
  unit@data[] <- as.numeric(herd$positive)
  unit
})
panel <- panelPomp(
  units,
  shared = c(beta = runif(1, 0.1, 2), gamma = runif(1, 0.05, 1.5), sensitivity = runif(1, 0.4, 0.98)),
  specific = matrix(runif(length(units), 0.005, 0.3), 1, dimnames = list("outside_risk", names(units)))
)

seconds <- 0
for (done in seq(0, as.integer(job[2]) - 10, 10)) {
  # Each call begins its cooling anew, so the walks are shrunk by what went before.
  walk <- 0.02 * 0.5^(done / 50)
  walks <- do.call(rw_sd, list(beta = walk, gamma = walk, sensitivity = walk, outside_risk = walk))
  seconds <- seconds + system.time(panel <- suppressWarnings(mif2(
    panel, Nmif = 10, Np = 1000, block = TRUE, rw.sd = walks,
    cooling.type = "geometric", cooling.fraction.50 = 0.5
  )))[["user.self"]]
  cat(seconds, shared(panel)[c("beta", "gamma", "sensitivity")], specific(panel)[1, ], "\n")
}
