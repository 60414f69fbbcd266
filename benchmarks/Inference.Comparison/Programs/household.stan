// Household transmission under daily tests, with the unknowns that Inference uses and escaped days collapsed into weights as it does.
// An emission is a source's role together with a viral value. Role 1 is the reference.
data {
  int R;
  int E;
  int I;
  int P;
  int source_role[E];
  vector[E] detected;
  vector[E] log_value;
  vector[E] share_of_days;
  matrix[R, E] escaped_housemates;
  vector[R] escaped_community;
  int target_role[I];
  vector[I] season;
  int sources[P, I];
  vector[I] present[P];
}
parameters {
  real<lower=0> vl_midpoint;
  real<lower=0> vl_slope;
  real log_mean_beta;
  real log_beta_ratio;
  real<lower=0> alpha;
  vector<lower=0>[R - 1] phi;
  vector<lower=0>[R - 1] kappa;
}
transformed parameters {
  real beta1;
  real beta2;
  real log_likelihood;
  {
    vector[E] f = detected .* exp(vl_slope * (log_value - log(vl_midpoint)));
    vector[R] susceptibility = append_row(1, phi);
    vector[R] infectivity = append_row(1, kappa);
    vector[E] emitted;
    vector[I] hazard = alpha * season;
    beta1 = exp(log_mean_beta - log1p_exp(log_beta_ratio));
    beta2 = beta1 * exp(log_beta_ratio) / (0.001 + dot_product(share_of_days, f));
    emitted = infectivity[source_role] .* (beta1 + beta2 * f);
    for (p in 1:P) {
      hazard += present[p] .* emitted[sources[p]];
    }
    log_likelihood = sum(log1m_exp(-susceptibility[target_role] .* hazard))
      - dot_product(susceptibility, alpha * escaped_community + escaped_housemates * emitted);
  }
}
model {
  vl_midpoint ~ normal(4, 1);
  vl_slope ~ lognormal(0, 0.5);
  alpha ~ lognormal(-6, 2);
  phi ~ lognormal(0, 1);
  kappa ~ lognormal(0, 1);
  target += normal_lpdf(log([beta1, beta2]) | -5, 1) + log_likelihood;
}
