"""Log tails of the gamma and beta distributions by their power series, at the precision in force."""
from mpmath import *


def series(term, ratio):
    total, n = term, 0
    while abs(term) > eps * abs(total):
        term *= ratio(n)
        total += term
        n += 1
    return total


def other_tail(value):
    return log(-expm1(value)) if value > -1 else log1p(-exp(value))


def gamma_tail(a, log_x, upper):
    x = exp(log_x)
    kernel = a * log_x - x - loggamma(a)
    far = x > 1.5 * a + 500
    value = kernel + log(series(1 / x, lambda n: (a - 1 - n) / x) if far else series(1 / a, lambda n: x / (a + n + 1)))
    return value if far == bool(upper) else other_tail(value)


def beta_tail(a, b, logit, upper):
    # The series sums the smaller tail, unless that would take too many terms.
    if logit > max(-5.5, min(5.5, log(a / b))):
        a, b, logit, upper = b, a, -logit, not upper
    x = 1 / (1 + exp(-logit))
    value = a * log(x) + b * log1p(-x) - log_beta(a, b) + log(series(1 / a, lambda n: (a + b + n) * x / (a + 1 + n)))
    return other_tail(value) if upper else value


def log_beta(a, b):
    return loggamma(a) + loggamma(b) - loggamma(a + b)
