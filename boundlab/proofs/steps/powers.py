"""Rewrite powers and floors into the search's normal form.

A power becomes a product of atoms base^variable, whose bases are -1, primes, and positive factors that do
not split further. Different atoms are then independent, so that an identity can be seen by inspection.
"""

from itertools import product
from typing import Any

import sympy

from ..failure import NotProved
from .algebra import Poly, Ratio
from .scope import Residue, Scope
from .signs import constant_sign, nonzero, signed
from .text import Term, text


def is_polynomial(term: Term) -> bool:
    """Whether the checker, which never cancels, will find no denominator in it either."""
    if not isinstance(term, tuple):
        return True
    if term[0] == "^":
        return isinstance(term[1], int) or (
            isinstance(term[2], int) and term[2] >= 0 and is_polynomial(term[1])
        )
    return term[0] in ("+", "*", "sqrt") and all(map(is_polynomial, term[1:]))


def argument(scope: Scope, term: Term) -> Term:
    """A short term that the checker takes for the same argument."""
    value = scope.value(term)
    return value.term if is_polynomial(term) or value.affine() is not None else term


def root(scope: Scope, term: Term) -> Ratio:
    square = scope.value(term[1]).rational()
    if square is None or square <= 0 or square.denominator != 1:
        raise NotProved(f"{text(term)} is not the root of a positive integer")
    return Ratio(scope.ring.atom("root", ("sqrt", int(square)), square))


def floor(scope: Scope, term: Term) -> Ratio:
    value = scope.value(term[1])
    if (number := value.rational()) is not None or scope.is_integer(value):
        return value if number is None else scope.number(number // 1)
    if (slopes := value.affine()) is None:
        raise NotProved(f"{text(value.term)} is not affine, and is not plainly an integer")
    whole = scope.number(slopes.pop("") // 1)
    for name, a in slopes.items():
        whole += scope.value(name) * (a // 1)
        if name in scope.system.reals:
            raise NotProved(f"it takes the floor of the continuous {name}")
        if (modulus := int(a.denominator)) > 1:
            if (name, modulus) not in scope.quotients:
                raise Residue(name, modulus)
            whole += scope.value(scope.quotients[name, modulus]) * (a.numerator % modulus)
    while (below := scope.at_least(whole + 1 - value, True)) is None:
        whole += 1
    above = "*", -1, scope.require(value - whole)
    return scope.rewrite(term, whole.term, ("floor_is", term[1], whole.term, above, ("*", -1, below)))


def _constant_generators(scope: Scope, constant: Poly) -> dict[Poly, int]:
    ring, found = scope.ring, dict[Poly, int]()
    if constant.atoms:
        known: list[Poly] = scope.tactics.found.setdefault("irrational bases", [])
        related = [base for base in known if set(base.atoms) <= set(constant.atoms)][:3]
        for exponents in sorted(product(range(-6, 7), repeat=len(related)), key=lambda e: sum(map(abs, e))):
            rest = Ratio(constant)
            for base, k in zip(related, exponents):
                rest *= Ratio(base) ** -k
            if rest.rational() is not None:
                found, constant = {base: k for base, k in zip(related, exponents) if k}, rest.top
                break
        else:
            known.append(base := constant * constant_sign(constant))
            found, constant = {base: 1}, ring.number(constant_sign(constant))
    number = constant.rational()
    for part, sign in ((number.numerator, 1), (number.denominator, -1)):
        found |= {ring.number(p): sign * k for p, k in sympy.factorint(int(part), limit=10_000).items()}
    return found


def _generators(scope: Scope, base: Ratio) -> dict[Poly, int]:
    unit, factors = base.factors()
    found = {}
    for factor, times in factors.items():
        sign = signed(scope, factor, True)[0]
        found[factor * sign], unit = times, unit * sign ** abs(times)
    return found | _constant_generators(scope, unit)


def power(scope: Scope, term: Term) -> Ratio:
    _, base_term, exponent_term = term
    base, exponent = scope.value(base_term), scope.value(exponent_term)
    if not scope.is_integer(exponent):
        raise NotProved(f"the exponent {text(exponent.term)} is not plainly an integer")
    if (count := exponent.rational()) is not None:
        if count < 0 and base and base.rational() is None and ("divisor", base_term) not in scope.memo:
            if scope.careful:
                scope.emit("sign", base_term, nonzero(scope, base))
            scope.memo["divisor", base_term] = True
        return base ** int(count)
    short: Any = "^", base.term if is_polynomial(base_term) else base_term, exponent.term
    if short != term:
        return scope.value(short)
    if not base:
        positive = scope.at_least(exponent, True)
        if positive is None:
            scope.require(exponent)
            raise NotProved("a power of 0 has an exponent that may be 0")
        return scope.rewrite(term, 0, ("power_of_zero", exponent_term, positive))
    if base == 1:
        return scope.rewrite(term, 1, ("power_of_one", base_term, exponent_term, 0))
    differs = nonzero(scope, base)
    if (slopes := exponent.affine()) is None:
        raise NotProved(f"the exponent {text(exponent.term)} is not affine")
    name = max(slopes)
    first, plain = scope.value(name) * slopes[name], ("^", base_term, name)
    if rest := exponent - first:
        new = "*", ("^", base_term, first.term), ("^", base_term, rest.term)
        return scope.rewrite(term, new, ("power_of_sum", base_term, first.term, rest.term, differs))
    if (slope := int(slopes[name])) != 1:
        return scope.rewrite(term, ("^", plain, slope), ("power_of_multiple", base_term, slope, name))
    generator, times = next(iter(_generators(scope, base).items()))
    if base_term == generator.term:
        return Ratio(scope.ring.atom("sign" if generator == -1 else "power", plain, generator))
    other = (base / scope.value(("^", generator.term, times))).term
    new = "*", ("^", ("^", generator.term, name), times), ("^", other, name)
    return scope.rewrite(term, new, ("power_of_product", generator.term, other, base_term, times, name, 0))
