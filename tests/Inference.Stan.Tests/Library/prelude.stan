// The names that the expressions of stan-values.tsv use. A digest weighs each element by its place, so that order matters.
functions {
  real digest(real x) { return x; }
  real digest(vector x) { real total = 0; for (i in 1:rows(x)) total += sqrt(i) * x[i]; return total; }
  real digest(row_vector x) { return 2 * digest(x'); }
  real digest(matrix x) { return 3 * digest(to_vector(x)) + rows(x); }
  real digest(array[] real x) { return 5 * digest(to_vector(x)); }
  real digest(array[,] real x) { return 7 * digest(to_matrix(x)); }
  real digest(array[] vector x) { real total = 0; for (i in 1:size(x)) total += i * digest(x[i]); return total; }
  vector decay(real t, vector y, real k) { return [-k * y[1], k * y[1] - t * y[2]]'; }
  array[] real decay_old(real t, array[] real y, array[] real k, array[] real x, array[] int n) { return {-k[1] * y[1], y[1] - y[2]}; }
  vector cubic(vector y, real k) { return [y[1]^3 + y[1] - k, y[2] - 2 * y[1]]'; }
  real bump(real x, real xc, array[] real k, array[] real u, array[] int n) { return exp(-k[1] * x^2); }
  real part(array[] real x, int first, int last, real k) { return k * sum(x) + first + last; }
  real expression(real p) {
    vector[3] v = [p, 1.2, -0.7]';
    vector[3] w = [0.5, p + 1, 2]';
    vector[3] s = [p, 0.5, 0.5 - p]';
    row_vector[3] r = [2, -p, 0.4];
    array[3] real a = {1.5, p, 0.9};
    array[3] int n = {1, 3, 2};
    matrix[3, 3] S = [[2 + p, 0.3, 0.1], [0.3, 1.5, p], [0.1, p, 1.2]];
    matrix[3, 3] R = [[1, p, 0.1], [p, 1, -0.2], [0.1, -0.2, 1]];
    matrix[3, 3] G = [[p, 2, -1], [0.5, 0.1, 3], [1, -p, 0.7]];
    matrix[3, 2] B = [[1, p], [-0.5, 2], [0.25, -p]];
    matrix[3, 3] L = cholesky_decompose(S);
    EXPRESSIONS
  }
}
