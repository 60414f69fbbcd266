// Infections after surgery, with a risk for each hospital.
data {
  int<lower=1> N, H;
  array[N] int<lower=1, upper=H> hospital;
  array[N] int<lower=0> operations, infections;
}
parameters {
  real typical;
  real<lower=0> spread;
  vector[H] z;
}
transformed parameters {
  vector[H] risk = inv_logit(typical + spread * z);
}
model {
  typical ~ normal(-3, 1);
  spread ~ normal(0, 0.5);
  z ~ std_normal();
  for (n in 1:N) {
    infections[n] ~ binomial(operations[n], risk[hospital[n]]);
  }
}
generated quantities {
  int in_100_elsewhere = binomial_rng(100, inv_logit(normal_rng(typical, spread)));
}
