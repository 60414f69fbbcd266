"""Writes special-functions.json with mpmath. Each row is a name, its arguments, and the value followed by its derivatives."""
import json
import pathlib

from mpmath import *

from log_tails import beta_tail, gamma_tail, log_beta

mp.dps = 90
rows = []


def add(name, function, arguments, by=()):
    at = [mpf(float(a)) for a in arguments]
    results = [function(*at)]
    for i in by:
        step = (abs(at[i]) or 1) * mpf(10) ** -25
        up, down = (function(*at[:i], at[i] + h, *at[i + 1:]) for h in (step, -step))
        results.append((up - down) / (2 * step))
    rows.append(json.dumps([name, [float(a) for a in at], [float(r) for r in results]]))


for x in [1e-20, 1e-3, 0.3, 0.7, 1 - 1e-9, 1 + 1e-9, 1.4, 2 - 1e-9, 2.4, 3, 9.9, 10, 25.5, 1e8, 1e20]:
    add("LogGamma", loggamma, [x], [0])
    add("Trigamma", lambda x: psi(1, x), [x])
    add("StirlingError", lambda x: loggamma(x) - (x - 0.5) * log(x) + x - log(2 * pi) / 2, [x], [0])
for x in [-0.9, -0.26, -0.24, -1e-9, 1e-20, 1e-4, 0.24, 0.26, 7]:
    add("Log1pMinusX", lambda x: log1p(x) - x, [x])
    add("Expm1MinusX", lambda x: expm1(x) - x, [x])
for x in [1e-8, 0.6, 9, 12, 1e5, 1e18]:
    for n in [1e-9, 2.5, 40, 1e12]:
        add("LogRising", lambda x, n: loggamma(x + n) - loggamma(x), [x, n], [0])
        add("LogBeta", log_beta, [x, n])
        if n > 1:
            add("LogRisingExcess", lambda x, n: loggamma(x + n) - loggamma(x) - n * log(x), [x, n], [0])
for z in [-1e6, -40, -8, -1.3, 0, 0.01, 2, 9, 30]:
    add("NormalTail", lambda z: log(ncdf(z)) if z < 0 else log1p(-ncdf(-z)), [z], [0])
for a in [1e-9, 0.3, 1, 3, 47.5, 999, 1000, 2e4]:
    for x in [1e-200, 0.3 * a, a + 0.5, a + 1.5, a + 9 * a ** 0.5, max(a - 9 * a ** 0.5, 0.01), 2 * a + 600]:
        for upper in [0, 1]:
            add("GammaTail", gamma_tail, [a, log(x), upper], [1, 0])
for a, b in [(1e-8, 3), (0.2, 0.4), (1, 1), (2, 5), (0.5, 1e12), (7, 1e12), (1e9, 0.5), (30, 800), (999, 999), (1000, 1000), (1e12, 1500)]:
    for z in [-9, -1, 0.01, 2, 5]:
        for upper in [0, 1]:
            spread = min(0.4, (1 / (a + 1) + 1 / (b + 1)) ** 0.5) / (2 if max(a, b) > 1e6 else 1)
            add("BetaTail", beta_tail, [a, b, log((a + 1) / (b + 1)) + z * spread, upper], [2, 0, 1])
for a, b in [(0.2, 1.1), (4, 2), (2000, 3000)]:
    for upper in [0, 1]:
        add("BetaTail", beta_tail, [a, b, -800, upper], [2, 0, 1])

mp.dps = 30
cuts = [0, 0.25, 1, 3, 8, 20, 60]
for z, skew in [(-30, 2), (-30, -2), (-1, 0.5), (-0.001, 300), (-0.001, -300), (0, 0), (0.5, 4), (3, -0.3)]:
    density = lambda t: 2 * npdf(t) * ncdf(skew * t)
    width = 1 / (1 + abs(z)) / (1 + max(skew, 0) ** 2 if z < -1 else 1)
    points = sorted({z - width * c for c in cuts} | {z - c / (1 + abs(skew)) for c in cuts})
    tail = quad(lambda t: density(t) / density(z), points, method="gauss-legendre") * density(z)
    by_skew = -exp(-mpf(z) ** 2 * (1 + skew ** 2) / 2) / (pi * (1 + skew ** 2))
    rows.append(json.dumps(["SkewTail", [z, skew], [float(log(tail)), float(density(z) / tail), float(by_skew / tail)]]))
for kappa in [1e-6, 2, 19.9, 20.1, 900]:
    mean = besseli(1, kappa) / besseli(0, kappa)
    normaliser = log(2 * pi * besseli(0, kappa)) - kappa
    rows.append(json.dumps(["CircularNormaliser", [kappa], [float(normaliser), float(mean - 1)]]))
    for angle in [-3.1, -1, -0.01, 0.05]:
        weight = lambda t: exp(kappa * (cos(t) - cos(angle)))
        points = sorted({max(-pi, angle - mpf(c) / 16) for c in cuts})
        tail, moment = (quad(f, points, method="gauss-legendre") for f in (weight, lambda t: weight(t) * cos(t)))
        value = log(tail) + kappa * (cos(angle) - 1) - normaliser
        rows.append(json.dumps(["CircularTail", [angle, kappa], [float(value), float(1 / tail), float(moment / tail - mean)]]))

pathlib.Path(__file__).with_name("special-functions.json").write_text("[\n" + ",\n".join(rows) + "\n]\n")
