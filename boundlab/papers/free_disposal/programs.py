"""The paper's LP."""

from sympy import Sum, symbols

from boundlab import Family, formula

i = symbols("i")


def growing_trees() -> Family:
    """Section 4.2: a bound on "reasonable" algorithms on the caterpillar T_n, which tends to 2/3."""
    lp = Family("growing-trees")
    n = lp.parameter("n", default=10, at_least=1)
    c, x, y = lp.variable("c"), lp.variables("x", (i, 1, n)), lp.variables("y", (i, 1, n))
    lp.maximize(c)
    lp.require("ratio", n * c <= Sum(x[i] + y[i], (i, 1, n)))
    lp.require("root", x[1] + y[1] <= 1)
    lp.require("spine", x[i - 1] + x[i] + y[i] <= 1, (i, 2, n))
    lp.require("heavier", y[i] <= x[i], (i, 1, n))
    lp.closed_form = formula("2/3 + 2*(1 - (-1/2)^n)/(9*n)", symbols("n", integer=True))
    return lp
