data {
  int N;
  int switched[N];
  vector[N] dist;
  vector[N] arsenic;
  vector[N] educ;
}
transformed data {
  vector[N] d = (dist - mean(dist)) / 100;
  vector[N] a = arsenic - mean(arsenic);
  vector[N] s = (educ - mean(educ)) / 4;
  matrix[N, 6] x = [d', a', s', (d .* a)', (d .* s)', (a .* s)']';
}
parameters {
  real alpha;
  vector[6] beta;
}
model {
  switched ~ bernoulli_logit_glm(x, alpha, beta);
}
