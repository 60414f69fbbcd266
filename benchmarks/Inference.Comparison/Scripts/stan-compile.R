# Compiles a Stan program at -O3, unless it is in the user's cache already. Arguments: the program, and a file for the answer.
# The answer is JSON: the path of the compiled model, and the processor seconds that compiling it took.
arguments <- commandArgs(trailingOnly = TRUE)
flags <- "-O3"
cache <- tools::R_user_dir("inference-comparison", "cache")
stem <- file.path(cache, paste0(tools::md5sum(arguments[1]), "-", getRversion(), "-", packageVersion("rstan"), flags))
model_file <- paste0(stem, ".rds")
note_file <- paste0(stem, ".json")

if (!file.exists(model_file) || !file.exists(note_file)) {
  makevars <- tempfile()
  writeLines(paste(c("CXX14FLAGS =", "CXX17FLAGS ="), flags, "-w"), makevars)
  Sys.setenv(R_MAKEVARS_USER = makevars)
  suppressPackageStartupMessages(library(rstan))

  # Debian's BH package is empty, and stands for the system's Boost.
  if (!nzchar(system.file("include", "boost", package = "BH"))) {
    rstan_options(boost_lib = "/usr/include")
  }

  time <- system.time(model <- stan_model(arguments[1], auto_write = FALSE))
  dir.create(cache, recursive = TRUE, showWarnings = FALSE)
  saveRDS(model, model_file)
  seconds <- sum(time[c("user.self", "sys.self", "user.child", "sys.child")])

  # Windows does not tell the processor time of a child, which the compiler is.
  jsonlite::write_json(if (is.na(seconds)) time[["elapsed"]] else seconds, note_file, auto_unbox = TRUE)
}

jsonlite::write_json(list(model = model_file, seconds = jsonlite::read_json(note_file)), arguments[2], auto_unbox = TRUE)
