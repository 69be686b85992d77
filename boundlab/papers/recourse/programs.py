"""The LPs behind the paper's bounds."""

from sympy import Eq, Sum, symbols

from boundlab import Family

j = symbols("j")


def l_greedy() -> Family:
    """Bounds (6) and (7): the best ratio that the vertex weights prove for L-Greedy."""
    lp = Family("l-greedy")
    k, L = lp.parameter("k", default=10, at_least=2), lp.parameter("L", default=3, at_least=1)
    c, alpha = lp.variable("c"), lp.variable("alpha")
    lp.maximize(c)
    lp.require("blocked", (j + 1) * c <= j - 2 * j * L * alpha + 2 * (k - 1) * alpha, (j, 2, L))
    lp.require("long", (L + 2) * c <= (L + 1) * (1 - 2 * L * alpha))
    return lp


def departure() -> Family:
    """Theorem 5: the algorithm's best ratio over the counters that satisfy Inv 3.2 without its constant.

    The counters are scaled so that the optimum is 1; a[j] is the paper's a_2j, and k is even.
    """
    lp = Family("departure")
    k = lp.parameter("k", default=6, at_least=4, multiple_of=2)
    v, x, a = lp.variable("v"), lp.variable("x"), lp.variables("a", (j, 1, k / 2))
    lp.maximize((k / 2 + 2) * v + 2 * Sum(a[j], (j, 1, k / 2)) + (k - 1) * x)
    lp.require("optimum", Eq((k / 2 + 3) * v + 3 * Sum(a[j], (j, 1, k / 2)) + k * x, 1))
    lp.require("invariant", 2 * x <= Sum((2 * j - 3) * a[j], (j, 1, k / 2)) - (k - 2) * v)
    return lp
