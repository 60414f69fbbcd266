# Samples program.jags, with JAGS's block samplers for linear models loaded. Argument: job.R.
source(commandArgs(trailingOnly = TRUE)[1])
suppressPackageStartupMessages(library(rjags))
load.module("glm", quiet = TRUE)
warmup <- if (is.null(job$warmup)) 1000 else job$warmup
streams <- lapply(seq_len(job$chains), function(chain) list(.RNG.name = "base::Mersenne-Twister", .RNG.seed = job$seed * job$chains + chain))

start <- processor_seconds()
model <- jags.model("program.jags", data, streams, n.chains = job$chains, n.adapt = 0, quiet = TRUE)
compiled <- processor_seconds()

# Where no step adapts, JAGS skips the adaptation, and the chains still need their burn-in.
invisible(adapt(model, warmup, progress.bar = "none", end.adaptation = TRUE))
if (model$iter() < warmup) {
  update(model, warmup - model$iter(), progress.bar = "none")
}

warm <- processor_seconds()
chains <- coda.samples(model, job$variables, job$draws, progress.bar = "none")
end <- processor_seconds()
write_fit(lapply(chains, as.matrix), seconds = end - compiled, first_draw_seconds = warm - start, last_draw_seconds = end - start,
          peak_bytes = peak_bytes())
