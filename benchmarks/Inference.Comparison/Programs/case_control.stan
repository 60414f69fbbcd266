// One case and M controls a set, with the unknowns that Inference uses for a common exposure.
data {
  int M;
  int counts[2 * (M + 1)];
  vector[2] odds_ratio_prior;
  vector[2] sensitivity_prior;
  vector[2] specificity_prior;
}
transformed data {
  vector[M + 2] log_choose;
  for (t in 0:(M + 1)) {
    log_choose[t + 1] = lchoose(M + 1, t);
  }
}
parameters {
  real log_odds_ratio;
  real<lower=0, upper=1> kappa;
  real<lower=0, upper=1> specificity;
  vector[M + 1] log_increments;
}
transformed parameters {
  real odds_ratio = exp(log_odds_ratio);
  real sensitivity = 1 - (1 - kappa) * specificity;
}
model {
  vector[M + 1] log_ratios = log(cumulative_sum(exp(log_increments)));
  vector[M + 2] log_zeta = log_softmax(append_row(0, cumulative_sum(log_ratios)) + log_choose);
  vector[M + 2] zeta = exp(log_zeta);
  matrix[2, 2] one = [[specificity, 1 - specificity], [1 - sensitivity, sensitivity]];
  matrix[M + 1, M + 1] controls = rep_matrix(0, M + 1, M + 1);
  matrix[M + 1, 2] truth;
  for (j in 0:M) {
    // Row j + 1 is the distribution of the reports of M controls of whom j are exposed, built up one control at a time.
    controls[j + 1, 1] = 1;
    for (person in 1:M) {
      int exposed = 1 + (person <= j);
      for (back in 0:(person - 1)) {
        int m = person + 1 - back;
        controls[j + 1, m] = controls[j + 1, m] * one[exposed, 1] + controls[j + 1, m - 1] * one[exposed, 2];
      }
      controls[j + 1, 1] *= one[exposed, 1];
    }
    truth[j + 1, 1] = zeta[j + 1] * (M + 1 - j) / (j * odds_ratio + (M + 1 - j));
    truth[j + 1, 2] = zeta[j + 2] * (j + 1) * odds_ratio / ((j + 1) * odds_ratio + (M - j));
  }
  target += sum(log_zeta) + sum(log_increments - log_ratios) + log(specificity);
  target += odds_ratio_prior[1] * log_odds_ratio - sum(odds_ratio_prior) * log1p_exp(log_odds_ratio);
  target += beta_lpdf(sensitivity | sensitivity_prior[1], sensitivity_prior[2]);
  specificity ~ beta(specificity_prior[1], specificity_prior[2]);
  counts ~ multinomial(to_vector(controls' * truth * one));
}
