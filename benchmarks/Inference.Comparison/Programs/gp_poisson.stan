data {
  int N;
  real x[N];
  int k[N];
}
parameters {
  real<lower=0> rho;
  real<lower=0> alpha;
  vector[N] z;
}
transformed parameters {
  vector[N] f;
  {
    matrix[N, N] covariance = cov_exp_quad(x, alpha, rho);
    for (n in 1:N) {
      covariance[n, n] += 1e-10;
    }
    f = cholesky_decompose(covariance) * z;
  }
}
model {
  rho ~ gamma(25, 4);
  alpha ~ normal(0, 2);
  z ~ std_normal();
  k ~ poisson_log(f);
}
