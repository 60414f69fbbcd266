# Writes case-control-clogit.json: survival's exact clogit, and mantelhaen.test, on the four public studies and on an example of ours.
# Run from the repository's root, with the folder "shared" beside it.
library(survival)
studies <- list(
  list("../shared/data/infertility_1to2/infert.csv", "stratum", "case", "any_induced", "spontaneous", NULL),
  list("../shared/data/infertility_1to2/infert.csv", "stratum", "case", "induced", NULL, "spontaneous"),
  list("../shared/data/infertility_1to2/infert.csv", "education", "case", "any_induced", c("spontaneous", "age", "parity"), NULL),
  list("../shared/data/lowbwt_1to1/lowbwt11.csv", "ID", "LOW", "SMOKE", c("LWT", "PTD", "HT", "UI"), "RACE"),
  list("../shared/data/lowbwt_1to1/lowbwt11.csv", "AGE", "LOW", "SMOKE", c("LWT", "PTD"), "RACE"),
  list("../shared/data/benign_breast_1to3/bbdm13.csv", "STR", "FNDX", "REGCHK", c("AGMN", "WT", "NVMR"), NULL),
  list("../shared/data/benign_breast_1to3/bbdm13.csv", "STR", "FNDX", "REGCHK", c("AGP1", "LIV", "WT"), NULL),
  list("../shared/data/benign_breast_1to3/bbdm13.csv", "STR", "FNDX", "WT", "AGMN", NULL),
  list("../shared/data/oesophageal_1toM/vc1to6.csv", "matset", "case", "alcohol", c("smoking", "rubber"), NULL),
  list("models/examples/data/solvents.csv", "set", "status", "solvents", c("age", "smoker"), "job"),
  list("models/examples/data/solvents.csv", "town", "status", "solvents", c("age", "smoker"), "job"))

quoted <- function(x) paste0("[", paste(sprintf('"%s"', x), collapse = ", "), "]")
numbers <- function(x) paste0("[", paste(sprintf("%.9g", x), collapse = ", "), "]")
entries <- sapply(studies, function(s) {
  d <- read.csv(s[[1]], na.strings = "")
  for (name in s[[6]]) d[[name]] <- factor(d[[name]])
  fit <- clogit(reformulate(c(s[[4]], s[[5]], s[[6]], sprintf("strata(%s)", s[[2]])), s[[3]]), d, method = "exact",
                control = coxph.control(eps = 1e-11, iter.max = 100))
  ratios <- exp(cbind(coef(fit), confint(fit)))
  names <- c(s[[4]], s[[5]], unlist(lapply(s[[6]], function(name) sprintf("%s[%s]", name, levels(d[[name]])[-1]))))
  used <- d[complete.cases(d[c(s[[4]], s[[5]], s[[6]])]), ]
  tables <- table(used[[s[[4]]]], used[[s[[3]]]], used[[s[[2]]]])
  pooled <- if (nrow(tables) == 2) mantelhaen.test(tables[, , apply(tables, 3, sum) > 1])
  sprintf(paste0('  {\n    "file": "%s", "set": "%s", "case": "%s",\n    "exposure": "%s", "covariates": %s, "categories": %s,\n',
                 '    "mantel_haenszel": %s,\n    "odds_ratios": {\n%s\n    }\n  }'),
          s[[1]], s[[2]], s[[3]], s[[4]], quoted(s[[5]]), quoted(s[[6]]), numbers(c(pooled$estimate, pooled$conf.int)),
          paste(sprintf('      "%s": %s', names, apply(ratios, 1, numbers)), collapse = ",\n"))
})
writeLines(c("[", paste(entries, collapse = ",\n"), "]"), "tests/reference/case-control-clogit.json")
