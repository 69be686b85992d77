"""Gain sharing for unweighted matching, with the paper's irrational quality of selection.

Source: Fahrbach, Huang, Tao and Zadimoghaddam, "Edge-weighted online bipartite matching", JACM, 2022.

Statement: at kmax = 8 and gamma = (13 sqrt(13) - 35)/108 the optimum is 0.508986431 to nine places.

$ boundlab solve examples/fhtz_irrational.py:F --enclose
enclosed: the maximum is at least 0.50898643128... and at most 0.50898643128...
...
"""

from sympy import Sum, sqrt, symbols

from boundlab import Family

i, k = symbols("i k")
F = Family("fhtz-irrational")
kmax = F.parameter("kmax", at_least=1, default=8)
gamma = (13 * sqrt(13) - 35) / 108
g = F.sequence("g", [1, 1], lambda g, k: g(k - 1) - gamma * g(k - 2))
ratio = F.variable("Gamma", upper=1)
a, b = F.variables("a", (k, 0, kmax)), F.variables("b", (k, 0, kmax))
F.maximize(ratio)
F.require("split", a[k] + b[k] <= 2**-k * g(k) - 2 ** (-k - 1) * g(k + 1), (k, 0, kmax))
F.require("feasible", Sum(a[i], (i, 0, k - 1)) + 2 * b[k] >= ratio, (k, 0, kmax))
F.require("monotone", b[k] >= b[k + 1], (k, 0, kmax - 1))
F.require("boundary", Sum(a[i], (i, 0, kmax)) >= ratio)
