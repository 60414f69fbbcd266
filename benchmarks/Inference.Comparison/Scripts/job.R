# What the R samplers share. They run in a job's folder: see "Adding a sampler" in docs/benchmarks.md for its files.
job <- jsonlite::read_json("job.json", simplifyVector = TRUE)
data <- Filter(is.numeric, jsonlite::read_json("data.json", simplifyVector = TRUE))

processor_seconds <- function() sum(proc.time()[c("user.self", "sys.self")])

peak_bytes <- function() {
  if (!file.exists("/proc/self/status")) {
    return(NA)
  }

  1024 * as.numeric(gsub("\\D", "", grep("^VmHWM", readLines("/proc/self/status"), value = TRUE)))
}

# Takes a matrix for each chain, with a row for each draw and columns named in R's way, which counts from 1.
write_fit <- function(chains, ...) {
  names <- colnames(chains[[1]])
  indices <- gregexpr("(?<=[\\[,])\\d+", names, perl = TRUE)
  regmatches(names, indices) <- lapply(regmatches(names, indices), function(index) as.character(as.integer(index) - 1L))
  writeBin(as.double(unlist(chains, use.names = FALSE)), "draws.bin", endian = "little")
  jsonlite::write_json(list(names = I(names), ...), "fit.json", auto_unbox = TRUE, digits = NA, na = "null")
}
