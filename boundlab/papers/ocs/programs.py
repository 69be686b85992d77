"""The gain-sharing LP of Lemma 11, and the LP that shows perfect correlation to be impossible."""

from collections.abc import Sequence
from itertools import product
from typing import Any

from sympy import Expr, Sum, oo, symbols

from boundlab import LP, Family, InputError, exact, total

k, j = symbols("k j")


def _chance_unmatched(lp: Family, unmatched: Sequence[Any] | None) -> Any:
    """The bound on the probability of being unmatched after k randomized rounds, as a function of k."""
    if unmatched is None:
        gamma = lp.parameter("gamma", default="1/16", at_least=0, at_most=1, integer=False)
        f = lp.sequence("f", [1, 1], lambda f, k: f(k - 1) - gamma * f(k - 2))
        return lambda k: 2**-k * f(k)
    values = (
        [exact(value) for value in unmatched] if isinstance(unmatched, list | tuple) else [exact(unmatched)]
    )
    if not values or not all(0 <= value <= 1 for value in values):
        raise InputError("unmatched is a list of probabilities, such as 1,1/2,0")
    return lp.sequence("u", values, lambda u, k: 0)


def _gain_sharing(lp: Family, last: Expr, unmatched: Sequence[Any] | None) -> tuple[Any, Any]:
    chance = _chance_unmatched(lp, unmatched)
    ratio = lp.variable("Gamma")
    alpha, beta = lp.variables("alpha", (k, 0, last)), lp.variables("beta", (k, 0, last))
    lp.maximize(ratio)
    lp.require("gain", alpha[k] + beta[k] / 2 <= chance(k) - chance(k + 1), (k, 0, last))
    lp.require("cover", Sum(alpha[j], (j, 0, k - 1)) + beta[k] >= ratio, (k, 0, last))
    lp.require("monotone", beta[k] >= beta[k + 1], (k, 0, last - 1))
    return ratio, alpha


def ocs(unmatched: Sequence[Any] | None = None) -> Family:
    """Lemma 11, cut off at kmax; alpha[k] is the paper's increment of alpha.

    `unmatched` replaces the chances 2^-k f(k) by a list, after which they are 0.
    """
    lp = Family("ocs")
    kmax = lp.parameter("kmax", default=7, at_least=0)
    ratio, alpha = _gain_sharing(lp, kmax, unmatched)
    lp.require("cover_matched", Sum(alpha[j], (j, 0, kmax)) >= ratio)
    return lp


def ocs_infinite() -> Family:
    """Lemma 11 as stated, with a variable for every k. It is proved, never solved."""
    lp = Family("ocs-infinite")
    _gain_sharing(lp, oo, None)
    return lp


def joint_choices(third: int | Sequence[int] = (3, 4)) -> LP:
    """Section 3.2.3: perfectly correlated choices from {1, 2}, {3, 4} and then {1, t}, for each t in `third`.

    early_a_b is the chance that the first two rounds choose a and b, which cannot depend on t.
    late_t_a_b_c is the chance that, in case t, the three rounds choose a, b and c.
    """
    cases = tuple(third) if isinstance(third, list | tuple) else (third,)
    if cases not in ((3,), (4,), (3, 4), (4, 3)):
        raise InputError("third is 3, 4 or 3,4")
    lp = LP("-".join(["ocs-correlation", *map(str, cases)]))
    early = lp.variables("early", product((1, 2), (3, 4)))
    lp.maximize(early[2, 3])
    lp.require("total", total(early.values()) == 1)
    for t in cases:
        pairs = ((1, 2), (3, 4), (1, t))
        late = lp.variables(f"late_{t}", product(*pairs))
        for (a, b), chance in early.items():
            lp.require(f"online_{t}_{a}_{b}", late[a, b, 1] + late[a, b, t] == chance)
        for turn, (first, _) in enumerate(pairs):
            chosen = total(p for choices, p in late.items() if choices[turn] == first)
            lp.require(f"fair_{t}_{turn + 1}", 2 * chosen == 1)
        for vertex in (1, t):
            missed = total(p for choices, p in late.items() if vertex not in choices)
            lp.require(f"matched_{t}_{vertex}", missed == 0)
    return lp
