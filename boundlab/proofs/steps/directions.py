"""Narrow the directions in which several variables can grow together.

Cutting off small values never changes the terms of the highest degree. Where those have mixed signs, as in
i^2 - i n + n^2/3, the cone of directions is halved until they have one sign in each part.
"""

from itertools import combinations
from math import comb
from operator import mul

from gmpy2 import mpq

from .algebra import Poly, product
from .cones import Constant, cones, polynomial_witness
from .linear import Inequality
from .scope import Scope
from .text import Term, add, multiply, numeral, raised

#: A direction, with an entry for each variable.
Ray = list[mpq]


def _rays(names: list[str], images: dict[str, list[mpq]]) -> list[Ray]:
    return [[images[name][k] for name in names] for k in range(len(names))]


def _is_tight(scope: Scope, names: list[str], rays: list[Ray]) -> bool:
    """Whether the scope itself goes on for ever along each ray."""
    facts = scope.system.onto(names).facts.values()
    rows = ([fact.slopes().get(name, 0) for name in names] for fact in facts)
    return all(sum(map(mul, row, ray)) >= 0 for row in rows for ray in rays)


def _slack(scope: Scope, fact: Inequality) -> Poly:
    parts = (scope.ring.variable(name) * slope for name, slope in fact.direction)
    return sum(parts, scope.ring.number(fact.constant))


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
    top = max(degrees.values())
    leading = [monomial for monomial, degree in degrees.items() if degree == top]
    # A missing term cannot pay for a lower one. Halving brings it in, unless they all vanish on a ray.
    on_every_ray = sum(len(ring.powers(monomial)) == 1 for monomial in leading) == len(rays)
    if on_every_ray and len(leading) < comb(top + len(rays) - 1, top):
        return False
    return all(polynomial_witness(scope, parts[own], False, constant) is not None for own in leading)


def _between(scope: Scope, facts: tuple[Inequality, ...], rays: list[Ray]) -> Poly:
    """The linear form that is 0 midway between the two rays that are farthest apart, and on the others."""
    lengths = [sum(map(abs, ray)) for ray in rays]

    def distance(pair: tuple[int, int]) -> mpq:
        j, k = pair
        return sum((a / lengths[j] - b / lengths[k]) ** 2 for a, b in zip(rays[j], rays[k]))

    def form(k: int) -> Poly:
        return (_slack(scope, facts[k]) - facts[k].constant) * lengths[k]

    first, second = max(combinations(range(len(rays)), 2), key=distance)
    return form(first) - form(second)


def by_leading_terms(scope: Scope, poly: Poly, strict: bool, constant: Constant) -> Term | None:
    """Let the leading terms pay for the negative lower ones, since some variable is known to be large.

    The facts of a cone cannot also say that. So a lower term is multiplied by powers of that variable's
    distance from the cone's tip, scaled to be at least 1.
    """
    ring, names = scope.ring, sorted(poly.names)
    least, name = max((scope.system.ends(name)[0] or 0, name) for name in names)
    if least <= 0 or poly.atoms_of("root"):
        return None
    slacks = [ring.variable(f" slack {k}") for k in range(len(names))]
    for facts, images in cones(scope, names):
        if (tip := images[name][-1]) >= least or not _is_tight(scope, names, _rays(names, images)):
            continue
        distance = (ring.variable(name) - tip) * (1 / (least - tip))
        fact_of = {slack.atoms[0]: fact for slack, fact in zip(slacks, facts)}
        moved = {
            ring.atoms[own]: sum((slack * a for slack, a in zip(slacks, row)), ring.number(row[-1]))
            for own, row in images.items()
        }
        terms = [(a, ring.powers(monomial)) for monomial, a in poly.composed(moved).terms.items()]
        degree = max(sum(k for _, k in powers) for _, powers in terms)
        rest, parts = poly, []
        for a, powers in terms:
            if a < 0:
                excess = distance ** (degree - sum(k for _, k in powers)) - 1
                rest += excess * a * product(ring, ((_slack(scope, fact_of[own]), k) for own, k in powers))
                factors = [raised(fact_of[own].witness, k) for own, k in powers]
                factors.append(polynomial_witness(scope, excess, False, constant))
                parts.append(multiply([numeral(-a), *factors]))
        if (witness := polynomial_witness(scope, rest, strict, constant)) is not None:
            return add([witness, *parts])
    return None


def halving(scope: Scope, poly: Poly, constant: Constant) -> Poly | None:
    """A linear form whose sign parts the directions, unless the polynomial has no need of that."""
    system = scope.system
    names = [name for name in sorted(poly.names) if None in system.ends(name)]
    if len(names) < 2:
        return None
    found = None
    for facts, images in cones(scope, names):
        rays = _rays(names, images)
        if _leading_terms_fit(scope, poly, names, rays, constant):
            return None
        if _is_tight(scope, names, rays):
            found = _between(scope, facts, rays)
    if found is not None:
        return found
    # A cone with more edges than variables, as for i and j from 0 to n, is first cut where two are equal.
    for first, second in combinations(names, 2):
        if all(system.least(((first, sign), (second, -sign))) is None for sign in (1, -1)):
            return scope.ring.variable(first) - scope.ring.variable(second)
    return None
