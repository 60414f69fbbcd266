"""Writes distribution-extremes.json with mpmath: log densities and log tails at huge and tiny arguments, with their derivatives.

A row is a distribution, a method, the value followed by the arguments, and the result followed by a derivative by each of those.
Whole numbers have no derivative, and get null.
"""
import json
import pathlib

from mpmath import *

from log_tails import beta_tail, gamma_tail, log_beta, other_tail

mp.dps = 130
rows = []


def add(name, points, density, tail=None, counts=()):
    methods = {"LogDensity": density}
    if tail:
        methods |= {"LogCdf": lambda *at: tail(*at, False), "LogSurvival": lambda *at: tail(*at, True)}
    for method, function in methods.items():
        for point in points:
            at = [mpf(float(a)) for a in point]
            results = [float(function(*at))]
            for i, a in enumerate(at):
                step = (abs(a) or 1) * mpf(10) ** -40
                moved = lambda h: function(*at[:i], a + h, *at[i + 1:])
                results.append(None if i in counts else float((moved(step) - moved(-step)) / (2 * step)))
            rows.append(json.dumps([name, method, [float(a) for a in at], results]))


def from_lower(log_cdf, upper):
    return other_tail(log_cdf) if upper else log_cdf


def symmetric(z, upper, outer):
    return from_lower(outer(abs(z)), (z < 0) == upper)


def normal_tail(z, upper):
    return symmetric(z, upper, lambda size: log(ncdf(-size)))


def student(z, df):
    return loggamma((df + 1) / 2) - loggamma(df / 2) - log(df * pi) / 2 - (df + 1) / 2 * log1p(z * z / df)


def student_tail(z, df, upper):
    return symmetric(z, upper, lambda size: beta_tail(mpf(0.5), df / 2, log(size ** 2 / df), True) - log(2))


def log_choose(n, k):
    return loggamma(n + 1) - loggamma(k + 1) - loggamma(n - k + 1)


def log_gamma_density(x, a, b):
    return a * log(b) - loggamma(a) + (a - 1) * log(x) - b * x


add("Normal", [(-1e5, 3, 2), (3e-200, 1e-200, 1e-200), (7e200, 0, 1e200)],
    lambda x, m, s: -((x - m) / s) ** 2 / 2 - log(s) - log(2 * pi) / 2, lambda x, m, s, up: normal_tail((x - m) / s, up))
add("HalfNormal", [(1e-200, 2), (90, 2)], lambda x, s: log(2 * npdf(x, 0, s)), lambda x, s, up: gamma_tail(mpf(0.5), log((x / s) ** 2 / 2), up))
add("LogNormal", [(1e-250, 1, 2), (1e250, -3, 0.5)], lambda x, m, s: log(npdf(log(x), m, s) / x), lambda x, m, s, up: normal_tail((log(x) - m) / s, up))
add("StudentT", [(-1e200, 3, 1, 2), (1e-9, 4, 0, 1), (-6, 1e14, 0, 1), (50, 1e-6, 0, 1), (1e3, 500, 0, 1)],
    lambda x, df, m, s: student((x - m) / s, df) - log(s), lambda x, df, m, s, up: student_tail((x - m) / s, df, up))
add("Cauchy", [(1e250, 0, 3), (-2, 1, 1e-120)], lambda x, m, s: student((x - m) / s, mpf(1)) - log(s),
    lambda x, m, s, up: symmetric((x - m) / s, up, lambda size: log(acot(size) / pi)))
add("HalfCauchy", [(1e-200, 3), (1e200, 3)], lambda x, s: student(x / s, mpf(1)) + log(2 / s), lambda x, s, up: beta_tail(mpf(0.5), mpf(0.5), 2 * log(x / s), up))
add("HalfStudentT", [(1e-30, 3, 2), (1e170, 2.5, 1)], lambda x, df, s: student(x / s, df) + log(2 / s),
    lambda x, df, s, up: beta_tail(mpf(0.5), df / 2, log((x / s) ** 2 / df), up))
add("Logistic", [(2000, 1, 2), (-70, 1, 2)], lambda x, m, s: -2 * log(2 * cosh((x - m) / s / 2)) - log(s),
    lambda x, m, s, up: -log1p(exp((x - m) / s * (1 if up else -1))))
add("Laplace", [(3000, 1, 2), (-90, 1, 2)], lambda x, m, s: -abs(x - m) / s - log(2 * s),
    lambda x, m, s, up: symmetric((x - m) / s, up, lambda size: -size - log(2)))
add("Gumbel", [(3000, 1, 2), (-11, 1, 2), (-40, 1, 2), (60, 1, 2)], lambda x, m, s: -(x - m) / s - exp(-(x - m) / s) - log(s),
    lambda x, m, s, up: from_lower(-exp(-(x - m) / s), up))
add("SkewNormal", [(-50, 1, 2, 30), (60, 0, 1, 1e-9)], lambda x, m, s, k: log(2 * npdf(x, m, s) * ncdf(k * (x - m) / s)))
add("VonMises", [(1e-6, 0, 1e12), (100, 2, 1e-12), (3, 0, 800)], lambda x, m, k: k * cos(x - m) - log(2 * pi * besseli(0, k)))
add("Uniform", [(1e-20, 0, 3), (-1e150, -2e150, 1e150)], lambda x, a, b: -log(b - a), lambda x, a, b, up: log((b - x if up else x - a) / (b - a)))
add("Exponential", [(1e-200, 1e-200), (1e4, 3), (20, 3)], lambda x, r: log(r) - r * x, lambda x, r, up: from_lower(-r * x, not up))
add("Gamma", [(1e-250, 2, 1e-100), (5000, 3, 2), (2, 1e-12, 1), (1.01, 3e4, 3e4)], log_gamma_density, lambda x, a, b, up: gamma_tail(a, log(b * x), up))
add("Gamma", [(7.0001, 1e10, 1e10 / 7)], log_gamma_density)
add("ChiSquare", [(1e-100, 1), (4000, 5)], lambda x, df: log_gamma_density(x, df / 2, mpf(0.5)), lambda x, df, up: gamma_tail(df / 2, log(x / 2), up))
add("InverseGamma", [(1e200, 2, 3), (1e-4, 0.001, 1)], lambda x, a, b: log_gamma_density(1 / x, a, b) - 2 * log(x),
    lambda x, a, b, up: gamma_tail(a, log(b / x), not up))
add("InverseGamma", [(1.0001, 1e9, 1e9)], lambda x, a, b: log_gamma_density(1 / x, a, b) - 2 * log(x))
add("Weibull", [(1e-100, 5, 2), (1e3, 4, 2), (2.001, 1e3, 2)], lambda x, k, s: log(k / x) + k * log(x / s) - (x / s) ** k,
    lambda x, k, s, up: from_lower(-(x / s) ** k, not up))
add("Pareto", [(1e250, 1e-100, 2), (2 + 2 ** -40, 2, 3), (5, 2, 1e-12)], lambda x, m, a: log(a / x) - a * log(x / m),
    lambda x, m, a, up: from_lower(-a * log(x / m), not up))
add("Beta", [(1e-250, 3, 4), (1 - 2 ** -50, 2, 40), (0.3, 1e-9, 1e-8), (0.26, 2e4, 6e4)],
    lambda x, a, b: (a - 1) * log(x) + (b - 1) * log1p(-x) - log_beta(a, b), lambda x, a, b, up: beta_tail(a, b, log(x / (1 - x)), up))

add("Bernoulli", [(0, 1e-30), (1, 1e-300)], lambda x, p: log(p) if x else log1p(-p), counts=[0])
binomial = lambda x, n, p: log_choose(n, x) + x * log(p) + (n - x) * log1p(-p)
add("Binomial", [(3, 5000, 0.5), (4990, 5000, 0.2), (0, 1e12, 1e-20), (9, 10, 1e-50), (30500, 1e5, 0.3)], binomial,
    lambda x, n, p, up: beta_tail(x + 1, n - x, log(p / (1 - p)), not up), counts=[0, 1])
add("Binomial", [(3e11 + 1e6, 1e12, 0.3)], binomial, counts=[0, 1])
add("BinomialLogit", [(3, 10, -900), (7, 10, 900)], lambda x, n, t: log_choose(n, x) - x * log1p(exp(-t)) - (n - x) * log1p(exp(t)),
    lambda x, n, t, up: beta_tail(x + 1, n - x, t, not up), counts=[0, 1])
poisson = lambda x, r: x * log(r) - r - loggamma(x + 1)
add("Poisson", [(2, 3000), (900, 2), (0, 1e-200), (20500, 2e4)], poisson, lambda x, r, up: gamma_tail(x + 1, log(r), not up), counts=[0])
add("Poisson", [(1e12, 1e12 + 3e6)], poisson, counts=[0])
add("PoissonLog", [(0, -900), (3, -900)], lambda x, t: poisson(x, exp(t)), lambda x, t, up: gamma_tail(x + 1, t, not up), counts=[0])
negative_binomial = lambda x, m, k: log_choose(x + k - 1, x) - x * log1p(k / m) - k * log1p(m / k)
add("NegativeBinomial", [(2, 3000, 500), (5000, 2, 3), (7, 4, 1e16), (3, 10, 1e-10), (0, 1e-30, 2)], negative_binomial,
    lambda x, m, k, up: beta_tail(x + 1, k, log(m / k), not up), counts=[0])
add("NegativeBinomial", [(1e10, 1.1e10, 30), (1e9, 1e9 + 5e4, 1e13), (9999, 1e4, 1e-3)], negative_binomial, counts=[0])
add("Geometric", [(1e15, 1e-14), (3, 1e-200), (500, 0.99)], lambda x, p: log(p) + x * log1p(-p),
    lambda x, p, up: from_lower((x + 1) * log1p(-p), not up), counts=[0])
add("DiscreteUniform", [(3, 0, 1e15)], lambda x, a, b: -log(b - a + 1), lambda x, a, b, up: log((b - x if up else x - a + 1) / (b - a + 1)), counts=[0, 1, 2])
add("BetaBinomial", [(3e9, 1e10, 2, 5), (3e9, 1e10, 3e11, 7e11), (4, 9, 1e-12, 1e-11), (2, 1e9, 0.5, 1e8)],
    lambda x, n, a, b: log_choose(n, x) + log_beta(a + x, b + n - x) - log_beta(a, b), counts=[0, 1])
add("Hypergeometric", [(3, 10, 1e15, 2e15), (1e9, 3e9, 1e10, 2e10), (0, 900, 1000, 1000)],
    lambda x, n, a, b: log_choose(a, x) + log_choose(b, n - x) - log_choose(a + b, n), counts=[0, 1, 2, 3])

pathlib.Path(__file__).with_name("distribution-extremes.json").write_text("[\n" + ",\n".join(rows) + "\n]\n")
