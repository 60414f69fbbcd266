data {
  int N;
  vector[N] y;
}
parameters {
  ordered[2] mu;
  vector<lower=0>[2] sigma;
  real<lower=0, upper=1> theta;
}
model {
  // Stan has no vectorised mixture, so this takes the logs of the weights and scales out of the loop.
  vector[N] first = (log(theta) - log(sigma[1])) - square(y - mu[1]) * (0.5 / square(sigma[1]));
  vector[N] second = (log1m(theta) - log(sigma[2])) - square(y - mu[2]) * (0.5 / square(sigma[2]));
  mu ~ normal(0, 2);
  sigma ~ normal(0, 2);
  theta ~ beta(5, 5);
  for (n in 1:N) {
    target += log_sum_exp(first[n], second[n]);
  }
}
