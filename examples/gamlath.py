"""Hardness of fractional matching under edge arrivals, in n rounds.

Source: Gamlath, Kapralov, Maggiori, Svensson and Wajc, "Online matching with general arrivals", FOCS 2019.

Statement: the optimum is at most (n + 2)/(2n + 2) for all even n >= 2, which tends to 1/2. It is false
for odd n: at n = 7, for example, the optimum is 4/7 and the bound is 9/16.

$ boundlab prove examples/gamlath.py:EVEN --at-most "(n+2)/(2*n+2)" --dual "c=2/(n*(n+1))" \
    --dual "l=Max(0,n-2*j+2)/(n*(n+1))" --dual "r=Max(0,n-2*j+2)/(n*(n+1))"
proved: for all n >= 2 divisible by 2, no feasible point of gamlath is above (n + 2)/(2*n + 2)
limit of the bound: 1/2 (0.5); the checker covers this limit too
...
$ boundlab prove examples/gamlath.py:F --at-most "(n+2)/(2*n+2)"
not proved: at n = 1 the optimum is 1, but the given bound is 3/4
...
$ boundlab solve examples/gamlath.py:F -p n=7
optimal 4/7 (0.571428571429)
...
"""

from sympy import Sum, symbols

from boundlab import Family

i, j, k = symbols("i j k")


def rounds(step):
    """The LP for the positive multiples of `step`."""
    family = Family("gamlath")
    n = family.parameter("n", at_least=step, multiple_of=step, default=6)
    alpha = family.variable("alpha")
    x = family.variables("x", (i, 1, n), (j, 1, i))  # the fraction of edge j of round i
    family.maximize(alpha)
    family.require("l", Sum(x[i, j], (i, j, n)) <= 1, (j, 1, n))
    family.require("r", Sum(x[i, i - j + 1], (i, j, n)) <= 1, (j, 1, n))
    family.require("c", Sum(x[i, j], (j, 1, i), (i, 1, k)) >= alpha * k, (k, 1, n))
    return family


F, EVEN = rounds(1), rounds(2)
