data {
  int N;
  vector[N] y;
}
parameters {
  simplex[2] theta1;
  simplex[2] theta2;
  positive_ordered[2] mu;
}
model {
  vector[2] from1 = log(theta1);
  vector[2] from2 = log(theta2);
  vector[N] seen1 = -0.5 * square(y - mu[1]);
  vector[N] seen2 = -0.5 * square(y - mu[2]);
  real in1 = seen1[1];
  real in2 = seen2[1];
  for (t in 2:N) {
    real next1 = log_sum_exp(in1 + from1[1], in2 + from2[1]) + seen1[t];
    in2 = log_sum_exp(in1 + from1[2], in2 + from2[2]) + seen2[t];
    in1 = next1;
  }
  target += log_sum_exp(in1, in2);
  mu ~ normal([3, 10], 1);
}
