"""The paper's LPs."""

from sympy import Rational, Sum, symbols

from boundlab import Family, formula

i, n = symbols("i n")


def min_index_paths() -> Family:
    """Section 3.1: no choice of probabilities beats 2/3 on paths."""
    lp = Family("min-index-paths")
    c, p = lp.variable("c"), lp.variables("p", (i, 1, 2))
    lp.maximize(c)
    lp.require("edge", c <= p[1])
    lp.require("path", c <= p[1] / 2 + p[2])
    lp.require("total", p[1] + p[2] <= 1)
    return lp


def min_index_forest() -> Family:
    """Section 3.2: no choice of probabilities beats 5/9 + 8 eps/9 on forests."""
    lp = Family("min-index-forest")
    eps = lp.parameter("eps", default=0, at_least=0, integer=False)
    c, p = lp.variable("c"), lp.variables("p", (i, 1, 4))
    lp.maximize(c)
    lp.require("edge", c <= p[1])
    lp.require("comb", c <= p[1] / 2 + p[2] / 2 + p[3] + eps)
    lp.require("gadgets", c <= p[1] / 2 + Rational(2, 3) * p[2] + p[3] / 2 + p[4] / 3 + eps)
    lp.require("total", Sum(p[i], (i, 1, 4)) <= 1)
    return lp


def min_index_degree() -> Family:
    """Section 3.3: no choice of probabilities beats 2^(d-1)/(2^d - 1) at maximum degree d."""
    lp = Family("min-index-degree")
    d = lp.parameter("d", default=3, at_least=1)
    c, p = lp.variable("c"), lp.variables("p", (i, 1, d))
    lp.maximize(c)
    lp.require("sequence", c <= Sum(p[i], (i, 1, n - 1)) / 2 + p[n], (n, 1, d))
    lp.require("total", Sum(p[i], (i, 1, d)) <= 1)
    lp.closed_form = formula("2^(d - 1)/(2^d - 1)", symbols("d", integer=True))
    return lp


def min_index_design() -> Family:
    """The proof of Theorem 4 as an LP: the best k probabilities and dual shares on forests.

    An edge in matching i pays parent[i] and child[i] to its ends. An edge that joins matching n, or
    none, has a neighbour in each earlier matching, and only its parent's incoming edge pays a child share.
    """
    lp = Family("min-index-design")
    k, j = lp.parameter("k", default=3, at_least=1), symbols("j")
    c, parent, child = lp.variable("c"), lp.variables("parent", (i, 1, k)), lp.variables("child", (i, 1, k))
    lp.maximize(c)
    lp.require("total", Sum(parent[i] + child[i], (i, 1, k)) <= 1)
    joins = parent[n] + child[n] + Sum(parent[i], (i, 1, n - 1))
    lp.require("joins", c <= joins, (n, 1, k))
    lp.require("joins_below", c <= joins - parent[j] + child[j], (n, 1, k), (j, 1, n - 1))
    rejected = Sum(parent[i], (i, 1, k))
    lp.require("rejected", c <= rejected)
    lp.require("rejected_below", c <= rejected - parent[j] + child[j], (j, 1, k))
    return lp


def fibonacci() -> Family:
    """Section 4, rows (5)-(8): a bound on any fractional algorithm over m rounds of the growing path."""
    lp = Family("fibonacci")
    m = lp.parameter("m", default=10, at_least=4)
    c, y = lp.variable("c"), lp.variables("y", (i, 1, m))
    lp.maximize(c)
    lp.require("first_round", c <= y[1])
    lp.require("second_round", 2 * c <= y[1] + y[2])
    lp.require("stop", 2 * (n - 1) * c <= 2 * (n - 2) + y[n] - Sum(y[i], (i, 1, n - 2)), (n, 3, m))
    lp.require("last_vertices", y[m - 1] + y[m] <= 2)
    lp.closed_form = formula("(2*F(m + 1) - 2)/(3*F(m + 1) + F(m - 1) - 4)", symbols("m", integer=True))
    return lp
