"""Closed forms that telescope: G with G(m + 1) - G(m), or G(m + 1)/G(m), equal to a given term."""

import math
from typing import Any

from gmpy2 import mpq

from .algebra import Atom, Poly, Ratio
from .equations import Equations
from .scope import Scope
from .text import Term, add, multiply, raised, replaced

_MAX_SPAN = 12


def standard_fold(scope: Scope, name: str) -> str:
    """The sum or product within harmonic, factorial or rf."""
    return str(scope.tactics.functions[name].body[2][0])


def _classes(value: Ratio, m: str) -> list[tuple[Ratio, Ratio]] | None:
    """The value as a sum of (product of atoms that vary) * (rational function of m)."""

    def varies(atom: Atom) -> bool:
        return m in atom.names and atom.kind != "variable"

    below = {f: k for f, k in value.bottom.items() if any(map(varies, f.atoms))}
    rest, ring = {f: k for f, k in value.bottom.items() if f not in below}, value.ring
    if any(len(factor.terms) > 1 for factor in below):
        return None
    groups = value.top.collected(varies).items()
    return [(Ratio(Poly(ring, {monomial: mpq(1)}), below), Ratio(part, rest)) for monomial, part in groups]


def _polynomial_multiple(rate: Ratio, target: Ratio, variable: Poly) -> Ratio:
    """The polynomial q with rate * q(m + 1) - q(m) = target. Each round cancels the highest power of m."""
    result, (atom,) = target * 0, variable.atoms
    while target:
        degree, lead = max(target.top.coefficients(atom).items())
        part = Ratio(lead * variable**degree, target.bottom)
        part = part * variable / (degree + 1) if rate == 1 else part / (rate - 1)
        result, target = result + part, target - rate * part.composed({atom: variable + 1}) + part
    return result


def _offset(factor: Poly, m: str) -> Ratio | None:
    """The a for which the factor is a multiple of m + a."""
    parts = factor.coefficients(factor.ring.atoms[m])
    if max(parts) != 1 or any(m in part.names for part in parts.values()):
        return None
    return Ratio(parts.get(0, factor * 0)) / parts[1]


def _by_ansatz(scope: Scope, value: Ratio, shapes: list[Ratio], m: str) -> Term | None:
    """Try polynomials over every denominator that could cancel, times each shape, and harmonic numbers."""
    variable, chains, basis = scope.value(m), list[list[Ratio]](), list[Term]()
    harmonic = standard_fold(scope, "harmonic")
    for factor in (factor for factor in value.bottom if scope.ring.atoms[m] in factor.atoms):
        if (offset := _offset(factor, m)) is None:
            return None
        near = (c for c in chains if (d := (c[0] - offset).rational()) is not None and d.denominator == 1)
        if (chain := next(near, None)) is None:
            chains.append(chain := [])
        chain.append(offset)
    below, order = scope.number(1), max(value.bottom.values(), default=1)
    for chain in chains:
        shifts = [int((offset - chain[0]).rational()) for offset in chain]
        least, span = variable + chain[0] + min(shifts), max(shifts) - min(shifts)
        if span > _MAX_SPAN:
            return None
        for k in range(span + (shapes != [1])):
            below *= (least + k) ** order
        if scope.is_integer(least):
            basis.append((harmonic, 1, (-least if scope.at_least(least) is None else least - 1).term))
    degree = sum(max(part.coefficients(scope.ring.atoms[m])) for part in (value.top, below.top)) + 2
    for shape in dict.fromkeys([*shapes, scope.number(1)]):
        basis += [(variable**k * shape / below).term for k in range(degree + 1)]
    names = [f" constant {m} {k}" for k in range(len(basis))]
    trial, loose = add(map(multiply, zip(names, basis))), scope.child(recording=False, careful=False)
    error = loose.at(trial, {m: ("+", m, 1)}) - loose.value(trial) - loose.value(value.term)
    equations = Equations(scope.ring, names)
    if not equations.require([(error, [m])]):
        return None
    parts = [(a, term) for a, term in zip(equations.solution().values(), basis) if a]
    plain = sum((a * loose.value(term) for a, term in parts if not _calls(term)), scope.number(0))
    return add([plain.term, *(multiply([a.term, term]) for a, term in parts if _calls(term))])


def _calls(term: Term) -> bool:
    return isinstance(term, tuple) and (term[0].startswith("_") or any(map(_calls, term[1:])))


def antidifference(scope: Scope, value: Ratio, m: str) -> Term | None:
    classes, variable = _classes(value, m), scope.ring.variable(m)
    if classes is None or any(a.kind == "power" and m in a.detail.names for a in value.atoms):
        return None
    total, hard, shapes = scope.number(0), scope.number(0), list[Ratio]()
    for shape, part in classes:
        if any(m in factor.names for factor in part.bottom) or any(a.kind == "call" for a in shape.atoms):
            hard, shapes = hard + shape * part, [*shapes, shape]
            sums = [a for a in shape.top.atoms_of("call") if a.detail[0] is sum]
            shapes += [shape / scope.ring.of(atom) for atom in sums]
        else:
            rate = shape.composed({atom: atom.detail for atom in shape.atoms})
            total += shape * _polynomial_multiple(rate, part, variable)
    rest = _by_ansatz(scope, hard, shapes, m) if hard else 0
    return None if rest is None else add([total.term, rest])


def rising_start(scope: Scope, start: Ratio) -> tuple[Ratio, Any]:
    """rf(start, n) is written with the start that differs from it by an integer, and is least above 0."""
    constant = 1 if start.bottom else start.top.terms.get(0, mpq(0))
    return start - (shift := math.ceil(constant) - 1), int(shift)


def antiquotient(scope: Scope, value: Ratio, m: str) -> Term | None:
    unit, factors = value.factors()
    base, variable, parts = Ratio(unit), scope.value(m), []
    for factor, times in factors.items():
        if m not in factor.names:
            base *= Ratio(factor) ** times
            continue
        if scope.ring.atoms[m] not in factor.atoms or (offset := _offset(factor, m)) is None:
            return None
        base *= (Ratio(factor) / (variable + offset)) ** times
        if scope.is_integer(offset * 2) and not scope.is_integer(offset):
            # By the duplication formula, so that such a product meets binomial(2n, n).
            sign, fold = (
                -1 if scope.at_least(variable + offset) is None else 1,
                standard_fold(scope, "factorial"),
            )
            middle = (variable + offset - mpq(1, 2)) * sign
            parts += [raised((fold, 1, (middle * k).term), times * sign * e) for k, e in ((2, 1), (1, -1))]
            base *= mpq(sign, 4) ** times
        elif not scope.is_integer(offset):
            start, shift = rising_start(scope, offset + 1)
            parts.append(
                raised((standard_fold(scope, "rf"), 1, (variable + shift - 1).term, start.term), times)
            )
        elif scope.at_least(variable + offset, True) is not None:
            parts.append(raised((standard_fold(scope, "factorial"), 1, (variable + offset - 1).term), times))
        elif scope.at_least(variable + offset) is None:
            base *= (-1) ** abs(times)
            parts.append(raised((standard_fold(scope, "factorial"), 1, (-variable - offset).term), -times))
        else:
            return None
    return multiply([*parts, 1 if base == 1 else ("^", base.term, m)])


def shifted(term: Term, m: str, position: Ratio) -> Term:
    return replaced(term, {m: position.term})
