functions {
  real[] rates(real t, real[] z, real[] theta, real[] reals, int[] integers) {
    return {(theta[1] - theta[2] * z[2]) * z[1], (theta[4] * z[1] - theta[3]) * z[2]};
  }
}
data {
  int N;
  real ts[N];
  real y_init[2];
  real y[N, 2];
}
transformed data {
  real no_reals[0];
  int no_integers[0];
}
parameters {
  real<lower=0> theta[4];
  real<lower=0> z_init[2];
  real<lower=0> sigma[2];
}
model {
  real z[N, 2] = integrate_ode_rk45(rates, z_init, 0, ts, theta, no_reals, no_integers, 1e-5, 1e-3, 500);
  theta ~ normal({1.0, 0.05, 1.0, 0.05}, {0.5, 0.05, 0.5, 0.05});
  z_init ~ lognormal(log(10), 1);
  sigma ~ lognormal(-1, 1);
  y_init ~ lognormal(log(z_init), sigma);
  for (k in 1:2) {
    y[, k] ~ lognormal(log(z[, k]), sigma[k]);
  }
}
