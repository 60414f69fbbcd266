# Samples a compiled Stan program at rstan's defaults. Arguments: job.R, the compiled model, and the seconds that compiling it took.
arguments <- commandArgs(trailingOnly = TRUE)
source(arguments[1])
suppressPackageStartupMessages(library(rstan))
model <- readRDS(arguments[2])
warmup <- if (is.null(job$warmup)) 1000 else job$warmup

start <- processor_seconds()
fit <- sampling(model, data, pars = job$variables, chains = job$chains, warmup = warmup, iter = warmup + job$draws,
                seed = job$seed, cores = 1, refresh = 0)
whole_call <- processor_seconds() - start
peak <- peak_bytes()

# Stan's own clock leaves out the work that R does around it. It counts processor time in 2.21, but wall time in later versions.
times <- get_elapsed_time(fit)
times <- times * min(1, whole_call / sum(times))
draws <- extract(fit, pars = job$variables, permuted = FALSE)
write_fit(
  lapply(seq_len(job$chains), function(chain) matrix(draws[, chain, ], job$draws, dimnames = list(NULL, dimnames(draws)[[3]]))),
  seconds = sum(times),
  first_draw_seconds = as.numeric(arguments[3]) + times[1, "warmup"],
  last_draw_seconds = as.numeric(arguments[3]) + sum(times),
  gradients = sum(sapply(get_sampler_params(fit, inc_warmup = TRUE), function(chain) sum(chain[, "n_leapfrog__"]))),
  divergences = get_num_divergent(fit),
  peak_bytes = peak)
