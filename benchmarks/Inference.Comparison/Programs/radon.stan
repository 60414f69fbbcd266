data {
  int N;
  int J;
  int county_idx[N];
  vector[N] floor_measure;
  vector[N] log_radon;
}
transformed data {
  matrix[N, 1] x = to_matrix(floor_measure);
}
parameters {
  vector[J] z;
  real mu_alpha;
  real beta;
  real<lower=0> sigma_alpha;
  real<lower=0> sigma_y;
}
transformed parameters {
  vector[J] alpha = mu_alpha + sigma_alpha * z;
}
model {
  z ~ std_normal();
  mu_alpha ~ normal(0, 10);
  beta ~ normal(0, 10);
  sigma_alpha ~ std_normal();
  sigma_y ~ std_normal();
  log_radon ~ normal_id_glm(x, alpha[county_idx], rep_vector(beta, 1), sigma_y);
}
