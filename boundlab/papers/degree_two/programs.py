"""The LP for the dual shares of Half-Half."""

from fractions import Fraction

from boundlab import LP, InputError

MAX_LEVELS = 511


def half_half(levels: int = 7) -> LP:
    """Section 4.2: the best ratio that duals depending only on a vertex's level can prove; it rises to eta.

    A vertex at level p is unmatched with probability at most 2^-p, and has dual alpha[p].
    """
    if not isinstance(levels, int) or not 1 <= levels <= MAX_LEVELS:
        raise InputError(f"parameter levels must be an integer from 1 to {MAX_LEVELS}, not {levels}")
    lp = LP("half-half")
    ratio, shares = lp.variable("Gamma"), lp.variables("alpha", range(1, levels + 1))
    alpha = [0, *shares.values(), *[ratio] * (levels + 1)]
    chance = [Fraction(1, 2**p) for p in range(2 * levels + 2)]
    lp.maximize(ratio)
    for p in range(levels + 1):
        lp.require(f"alone_{p}", ratio - alpha[p] <= chance[p])
        for q in range(p, levels + 1):
            t, beta = p + q + 1, lp.variable(f"beta_{p}_{q}")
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
            lp.require(f"cover_{p}_{q}", beta + alpha[t] >= ratio)
    return lp
