# Samples a JAGS program, writes a CSV file for each chain, and prints the processor seconds from reading the program to the last draw.
# Arguments: the program, and a folder whose job.R defines data, start, variables, chains, warmup and draws.
arguments <- commandArgs(trailingOnly = TRUE)
suppressPackageStartupMessages(library(rjags))

# The shapes of the beta distribution that has these 2.5% and 97.5% points.
beta_between <- function(ends) {
  miss <- function(logs) sum((qlogis(qbeta(c(0.025, 0.975), exp(logs[1]), exp(logs[2]))) - qlogis(ends))^2)
  exp(optim(c(2, 1), miss, control = list(reltol = 1e-14, maxit = 5000))$par)
}

source(file.path(arguments[2], "job.R"))
seconds <- function() sum(proc.time()[1:2])
starts <- lapply(seq_len(chains), function(chain) c(start, .RNG.name = "base::Mersenne-Twister", .RNG.seed = chain))

before <- seconds()
model <- jags.model(arguments[1], data, starts, n.chains = chains, n.adapt = warmup, quiet = TRUE)

# Where no step adapts, JAGS skips the adaptation, and the chains still need their burn-in.
if (model$iter() < warmup) {
  update(model, warmup - model$iter(), progress.bar = "none")
}

samples <- coda.samples(model, variables, draws, progress.bar = "none")
cat(seconds() - before)
for (chain in seq_len(chains)) {
  write.csv(as.matrix(samples[[chain]]), file.path(arguments[2], paste0(chain, ".csv")), row.names = FALSE, quote = FALSE)
}
