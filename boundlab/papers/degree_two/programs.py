"""The LPs for the dual shares of Half-Half, and for the best reply to the adversary of Theorem 5."""

from fractions import Fraction

from boundlab import LP, InputError, total, whole_number

from .instances import all_knockouts, all_renamings, all_shuffles
from .lemmas.game import best_response

MAX_LEVELS = 511
DEFAULT_CAP = 24


def _dual_shares(name: str, levels: int, top: int) -> LP:
    """Levels up to `levels` have a share of their own, and an arrival leads to a level of at most `top`."""
    lp = LP(name)
    ratio, shares = lp.variable("Gamma"), lp.variables("alpha", range(1, levels + 1))
    alpha = [total(()), *shares.values(), *[ratio] * (levels + 1)]
    chance = [Fraction(1, 2**p) for p in range(2 * levels + 2)]
    lp.maximize(ratio)
    for p in range(levels + 1):
        lp.require(f"alone_{p}", ratio - alpha[p] <= chance[p])
        for q in range(p, levels + 1):
            t, beta = min(p + q + 1, top), lp.variable(f"beta_{p}_{q}")
            gain = chance[p] + chance[q] - 2 * chance[t]
            # A dual may never fall, so each rise counts as max(0, rise): one row for each choice.
            first, second = alpha[t] - alpha[p], alpha[t] - alpha[q]
            for label, rise in {
                "neither": 0,
                "first": first,
                "second": second,
                "both": first + second,
            }.items():
                lp.require(f"gain_{label}_{p}_{q}", beta + rise <= gain)
            if t <= levels:  # above that, alpha is the ratio itself
                lp.require(f"cover_{p}_{q}", beta + alpha[t] >= ratio)
    return lp


def half_half(levels: int = 7) -> LP:
    """Section 4.2: the best ratio that duals depending only on a vertex's level can prove; it rises to eta.

    A vertex at level p is unmatched with probability at most 2^-p, and has dual alpha[p].
    """
    whole_number("levels", levels, 1, MAX_LEVELS)
    return _dual_shares("half-half", levels, top=2 * levels + 1)


def half_half_capped(cap: int = DEFAULT_CAP) -> LP:
    """The same when levels stop at `cap`: the dual shares and the ratio of the algorithm `half-half`."""
    whole_number("cap", cap, 1, MAX_LEVELS)
    return _dual_shares("half-half-capped", cap, top=cap)


def yao_game(k: int = 2, repair: bool = True, shuffle: bool = False) -> LP:
    """Theorem 5: the best mean ratio of any randomized algorithm against the adversary with k phases.

    With `repair` a coin picks which vertex of each pair appears again. Without it the adversary only
    permutes the offline vertices of one graph, as printed, and with `shuffle` also the online vertices
    of each phase.
    """
    for name, value in (("repair", repair), ("shuffle", shuffle)):
        if not isinstance(value, bool):
            raise InputError(f"parameter {name} must be true or false, not {value}")
    if repair and shuffle:
        raise InputError("shuffle takes the place of the coin, so it needs repair=false")
    whole_number("k", k, 1, 3 if repair else 2)
    if repair:
        return best_response(all_knockouts(k), f"yao-game-{k}")
    if shuffle:
        return best_response(all_shuffles(k), f"yao-game-shuffled-{k}")
    return best_response(all_renamings(k), f"yao-game-as-printed-{k}")
