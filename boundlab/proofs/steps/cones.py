"""Show that a polynomial is not negative by writing it in the slacks of the facts."""

from collections.abc import Callable, Collection, Iterator
from itertools import combinations

import flint
from gmpy2 import mpq

from .algebra import Atom, Poly
from .linear import Inequality
from .scope import Scope
from .text import Term, add, multiply, numeral, raised

#: Facts whose slacks serve as coordinates, and each variable as an affine function of them.
Cone = tuple[tuple[Inequality, ...], dict[str, list[mpq]]]
Constant = Callable[[Poly], Term | None]


def cones(scope: Scope, names: Collection[str]) -> Iterator[Cone]:
    """Each choice of as many facts as variables. A variable's list has its slopes, then its constant."""
    order = sorted(names)
    singles = (scope.system.least(((name, sign),)) for name in order for sign in (1, -1))
    facts = scope.system.onto(order).including(filter(None, singles)).facts.values()
    for chosen in combinations(sorted(facts, key=lambda fact: -len(fact.direction)), len(order)):
        matrix = flint.fmpq_mat([[fact.slopes().get(name, 0) for name in order] for fact in chosen])
        if matrix.det() != 0:
            rows = [[mpq(int(a.p), int(a.q)) for a in row] for row in matrix.inv().tolist()]
            constants = (-sum(a * fact.constant for a, fact in zip(row, chosen)) for row in rows)
            yield chosen, {name: [*row, c] for name, row, c in zip(order, rows, constants)}


def _in_slacks(poly: Poly, slacks: dict[Atom, Inequality], strict: bool, constant: Constant) -> Term | None:
    parts, positive = [], False
    for monomial, coefficient in poly.collected(slacks.__contains__).items():
        if (witness := constant(coefficient)) is None:
            return None
        powers = poly.ring.powers(monomial)
        positive |= all(slacks[atom].strict for atom, _ in powers)
        parts.append(multiply([witness, *(raised(slacks[atom].witness, k) for atom, k in powers)]))
    return add(parts) if positive or not strict else None


def _bernstein(scope: Scope, poly: Poly, name: str, slacks: dict[Atom, Inequality]) -> Poly:
    """In the distances of a variable from its two ends."""
    (low, high), ring = scope.system.ends(name), scope.ring
    above, below = (ring.variable(f" slack {len(slacks) + k}") for k in (0, 1))
    for slack, sign in ((above, 1), (below, -1)):
        slacks[slack.atoms[0]] = scope.system.least(((name, sign),))  # type: ignore[assignment]
    parts, result = poly.coefficients(ring.atoms[name]), ring.number(0)
    for k, part in parts.items():
        result += part * (below * low + above * high) ** k * (above + below) ** (max(parts) - k)
    return result * (high - low) ** -max(parts)


def by_squares(scope: Scope, poly: Poly, strict: bool, constant: Constant) -> Term | None:
    """By completing the square in one variable after another: a x^2 + b x + c, with a > 0."""
    for atom in poly.atoms_of("variable"):
        parts = poly.coefficients(atom)
        if max(parts) != 2 or 1 not in parts:
            continue
        a, b, c = parts[2], parts[1], parts.get(0, poly * 0)
        if (positive := polynomial_witness(scope, a, True, constant)) is None:
            continue
        gap = a * c * 4 - b * b
        if (rest := polynomial_witness(scope, gap, strict, constant)) is None:
            rest = by_squares(scope, gap, strict, constant)
        if rest is not None:
            square = "^", ("any", (a * scope.ring.of(atom) * 2 + b).term), 2
            return "*", add([square, rest]), ("^", ("*", 4, positive), -1)
    return None


def polynomial_witness(scope: Scope, poly: Poly, strict: bool, constant: Constant) -> Term | None:
    """For a polynomial in variables alone. `constant` gives the witness that a constant is positive."""
    ring, system = scope.ring, scope.system
    if (slopes := poly.affine()) is not None:
        return system.witness(slopes, strict)
    boxed = [n for n in sorted(poly.names) if None not in (ends := system.ends(n)) and ends[0] < ends[1]]
    for boxes in (boxed, []) if boxed else ([],):
        slacks: dict[Atom, Inequality] = {}
        start = poly
        for name in boxes:
            start = _bernstein(scope, start, name, slacks)
        for facts, images in cones(scope, poly.names - set(boxes)):
            own = [ring.variable(f" slack {len(slacks) + k}") for k in range(len(facts))]
            moved = {
                ring.atoms[name]: sum((slack * a for slack, a in zip(own, row)), ring.number(row[-1]))
                for name, row in images.items()
            }
            known = slacks | {slack.atoms[0]: fact for slack, fact in zip(own, facts)}
            if (witness := _in_slacks(start.composed(moved), known, strict, constant)) is not None:
                return witness
    if strict and boxed and polynomial_witness(scope, poly, False, constant) is not None:
        # On a closed interval no single product of slacks is positive, so a small constant is set aside.
        for margin in (mpq(1, 2**bits) for bits in (1, 16, 128, 1024)):
            if (witness := polynomial_witness(scope, poly - margin, False, constant)) is not None:
                return add([witness, numeral(margin)])
    return None
