"""Narrow the directions in which several variables can grow together.

Cutting off small values never changes the terms of the highest degree. Where those have mixed signs, as in
i^2 - i n + n^2/3, the cone of directions is halved until they have one sign in each part.
"""

from itertools import combinations
from operator import mul

from gmpy2 import mpq

from .algebra import Poly
from .cones import Constant, cones, polynomial_witness
from .linear import Inequality
from .scope import Scope

#: A direction, with an entry for each variable.
Ray = list[mpq]


def _leading_terms_fit(
    scope: Scope, poly: Poly, names: list[str], rays: list[Ray], constant: Constant
) -> bool:
    """Whether no term of the highest degree is negative, once the variables are sums of these rays."""
    ring = scope.ring
    weights = [ring.variable(f" weight {k}") for k in range(len(rays))]
    moved = {
        ring.atoms[name]: sum((weight * ray[k] for weight, ray in zip(weights, rays)), ring.number(0))
        for k, name in enumerate(names)
    }
    parts = poly.composed(moved).collected({weight.atoms[0] for weight in weights}.__contains__)
    degrees = {monomial: sum(k for _, k in ring.powers(monomial)) for monomial in parts}
    leading = (parts[monomial] for monomial, degree in degrees.items() if degree == max(degrees.values()))
    return all(polynomial_witness(scope, part, False, constant) is not None for part in leading)


def _between(scope: Scope, facts: tuple[Inequality, ...], rays: list[Ray]) -> Poly:
    """The linear form that is 0 midway between the two rays that are farthest apart, and on the others."""
    lengths = [sum(map(abs, ray)) for ray in rays]

    def distance(pair: tuple[int, int]) -> mpq:
        j, k = pair
        return sum((a / lengths[j] - b / lengths[k]) ** 2 for a, b in zip(rays[j], rays[k]))

    def form(k: int) -> Poly:
        parts = (scope.ring.variable(name) * slope for name, slope in facts[k].direction)
        return sum(parts, scope.ring.number(0)) * lengths[k]

    first, second = max(combinations(range(len(rays)), 2), key=distance)
    return form(first) - form(second)


def halving(scope: Scope, poly: Poly, constant: Constant) -> Poly | None:
    """A linear form whose sign parts the directions, unless the polynomial has no need of that."""
    system = scope.system
    names = [name for name in sorted(poly.names) if None in system.ends(name)]
    if len(names) < 2:
        return None
    rows = [[fact.slopes().get(name, 0) for name in names] for fact in system.onto(names).facts.values()]
    found = None
    for facts, images in cones(scope, names):
        rays = [[images[name][k] for name in names] for k in range(len(names))]
        if _leading_terms_fit(scope, poly, names, rays, constant):
            return None
        if all(sum(map(mul, row, ray)) >= 0 for row in rows for ray in rays):
            found = _between(scope, facts, rays)
    if found is not None:
        return found
    # A cone with more edges than variables, as for i and j from 0 to n, is first cut where two are equal.
    for first, second in combinations(names, 2):
        if all(system.least(((first, sign), (second, -sign))) is None for sign in (1, -1)):
            return scope.ring.variable(first) - scope.ring.variable(second)
    return None
