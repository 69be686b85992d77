"""The search's values as SymPy expressions that a reader would recognise."""

import math
import sys
from collections.abc import Mapping
from itertools import product

import sympy
from gmpy2 import mpq
from sympy import Expr

from .steps.algebra import Atom, Poly, Ratio
from .steps.linear import direction_of, opposite
from .steps.text import Term

Symbols = Mapping[str, Expr]


def _size(shown: Expr) -> int:
    try:
        return len(str(shown))
    except ValueError:  # it has a number that is too long for Python to print
        return sys.maxsize


def _is_power(atom: Atom) -> bool:
    return atom.kind in ("power", "sign")


def _atom(atom: Atom, symbols: Symbols) -> Expr:
    if atom.kind == "variable":
        return symbols.get(atom.term, sympy.Symbol(atom.term.strip("_ ")))
    if atom.kind == "root":
        return sympy.sqrt(int(atom.detail))
    if atom.kind == "fibonacci":
        return sympy.fibonacci(_factored(atom.detail, symbols))
    if _is_power(atom):
        return _factored(Ratio(atom.detail), symbols) ** _atom(atom.detail.ring.atoms[atom.term[2]], symbols)
    fold, summand, index, first, last = atom.detail
    taken = {symbol.name for value in symbols.values() for symbol in value.free_symbols}
    k = sympy.Symbol(next(name for name in (*"jklst", f"j{len(taken)}") if name not in taken))
    body, low, high = (
        expression(summand, {**symbols, index: k}),
        *(_factored(x, symbols) for x in (first, last)),
    )
    if low == 1 and fold is sum and body == 1 / k:
        return sympy.harmonic(high)
    if low == 1 and fold is math.prod and body == k:
        return sympy.factorial(high)
    return (sympy.Sum if fold is sum else sympy.Product)(body, (k, low, high))


def _polynomial(poly: Poly, symbols: Symbols) -> Expr:
    atoms = {atom: _atom(atom, symbols) for atom in poly.atoms}
    total = sympy.Add(
        *(
            sympy.Mul(
                sympy.Rational(int(a.numerator), int(a.denominator)),
                *(atoms[x] ** k for x, k in poly.ring.powers(m)),
            )
            for m, a in poly.terms.items()
        )
    )
    return sympy.expand_mul(total) if any(shown.is_Add for shown in atoms.values()) else total


def _factored(value: Ratio, symbols: Symbols) -> Expr:
    if value.affine() is not None or not value.names:
        return _polynomial(value.top, symbols)
    unit, factors = value.factors()
    number, parts = _polynomial(unit, symbols), list[Expr]()
    for factor, times in factors.items():
        content, shown = _polynomial(factor, symbols).as_content_primitive()
        if shown.could_extract_minus_sign() and number.could_extract_minus_sign() and times % 2:
            content, shown = -content, -shown
        number, parts = number * content**times, [*parts, shown**times]
    return sympy.Mul(number, *parts)


def _base(base: Ratio, symbols: Symbols) -> Expr:
    if base.bottom and len(base.top.terms) > 1 and len((base - 1).top.terms) == 1:
        return 1 + _factored(base - 1, symbols)
    return _factored(base, symbols)


def _product(coefficient: Ratio, exponents: dict[Atom, int], symbols: Symbols) -> Expr:
    """Powers with the same exponent share one base, which takes in what it can of the coefficient."""
    slopes: dict[Poly, dict[str, int]] = {}
    for atom, k in exponents.items():
        slopes.setdefault(atom.detail, {})[atom.term[2]] = k
    order, bases = list(symbols), dict[Term, Ratio]()
    for generator, own in sorted(slopes.items(), key=lambda item: item[0] == -1):
        direction, times = direction_of(own)
        if min(direction, key=lambda pair: order.index(pair[0]) if pair[0] in order else 0)[1] < 0:
            direction, times = opposite(direction), -times
        if generator == -1:
            direction = next((d for d in bases if {n for n, a in d if a % 2} == own.keys()), direction)
        bases[direction] = Ratio(generator) ** int(times) * bases.get(direction, 1)
    powers = []
    for direction, base in bases.items():
        exponent = sum(a * _atom(coefficient.ring.atoms[name], symbols) for name, a in direction)
        options = [
            (coefficient / base**shift, shift) for shift in ((0, -1, 1, -2, 2) if base != -1 else (0,))
        ]
        coefficient, shift = min(
            options, key=lambda o: (_zero_risk(o[0], base), _size(_factored(o[0], symbols)) + bool(o[1]))
        )
        powers.append(_base(base, symbols) ** (exponent + shift))
    return sympy.Mul(_factored(coefficient, symbols), *powers)


def _zero_risk(coefficient: Ratio, base: Ratio) -> bool:
    """A base may be 0, so the coefficient had better not divide by it."""
    return any(factor in coefficient.bottom for factor in base.top.factors()[1])


def _sum(value: Ratio, symbols: Symbols) -> Expr:
    ring, below = value.ring, {f.atoms[0]: k for f, k in value.bottom.items() if f.atoms_of("power")}
    rest, parts = {f: k for f, k in value.bottom.items() if not f.atoms_of("power")}, []
    for monomial, part in value.top.collected(_is_power).items():
        own = dict(ring.powers(monomial))
        exponents = {atom: k for atom in own | below if (k := own.get(atom, 0) - below.get(atom, 0))}
        parts.append(_product(Ratio(part, rest), exponents, symbols))
        if not exponents and all(len(factor.terms) == 1 for factor in rest):
            spread = (Ratio(Poly(ring, {m: a}), rest) for m, a in part.terms.items())
            parts[-1] = min(parts[-1], sympy.Add(*(_factored(term, symbols) for term in spread)), key=_size)
    return sympy.Add(*parts)


def _in_fibonacci_numbers(value: Ratio) -> Ratio | None:
    """If every power is one of the golden ratio: g^k is F(k + 1) + (g - 1) F(k) for g and its conjugate."""
    ring, powers = (
        value.ring,
        [atom for atom in value.atoms if atom.kind == "power" and atom.detail.atoms_of("root")],
    )
    if not powers or ("sqrt", 5) not in ring.atoms:
        return None
    golden = (ring.of(ring.atoms["sqrt", 5]) + 1) * mpq(1, 2)
    known = {(Ratio(golden) ** k).top: k for k in (-2, -1, 1, 2)}
    if any(atom.detail not in known for atom in powers):
        return None

    def converted(poly: Poly, centre: dict[Atom, int]) -> Ratio:
        total = ring.number(0)
        for monomial, part in poly.collected(powers.__contains__).items():
            for atom in powers:
                k = (dict(ring.powers(monomial)).get(atom, 0) - centre.get(atom, 0)) * known[atom.detail]
                name = atom.term[2]
                position = Ratio(ring.variable(name) * abs(k))
                now, after = (
                    ring.atom("fibonacci", ("fibonacci", (position + d).term), position + d) for d in (0, 1)
                )
                part *= after + now * (golden - 1 if k > 0 else -golden) if k else 1
                part *= ring.atom("sign", ("^", -1, name), ring.number(-1)) ** (k < 0 and k % 2)
            total += part
        return Ratio(total)

    moved, result = dict.fromkeys(powers, 0), Ratio(ring.number(1))
    for factor, times in value.bottom.items():
        centre = {a: max(factor.coefficients(a)) // (2 if len(factor.terms) > 1 else 1) for a in powers}
        result /= converted(factor, centre) ** times
        moved = {atom: moved[atom] + centre[atom] * times for atom in powers}
    result *= converted(value.top, moved)
    return None if any(atom.kind == "root" for atom in result.atoms) else result


def expression(value: Ratio, symbols: Symbols) -> Expr:
    """`symbols` has the parameters first. An exponent is written so that its first symbol counts up."""
    value, ring = _in_fibonacci_numbers(value) or value, value.ring
    mixed = {f: k for f, k in value.bottom.items() if len(f.terms) > 1 and f.atoms_of("power", "sign")}
    top, options = Ratio(value.top, {f: k for f, k in value.bottom.items() if f not in mixed}), []
    units = [
        [Ratio(ring.number(1))]
        + [
            Ratio(Poly(ring, {m: mpq(1)}))
            for m in f.collected(lambda a: a.kind == "power")
            if m and any(a.detail.names for a in f.atoms_of("power"))
        ]
        for f in mixed
    ]
    for chosen in list(product(*units))[:4]:
        above, below = top, []
        for (factor, times), unit in zip(mixed.items(), chosen):
            above /= unit**times
            below.append(_sum(Ratio(factor) / unit, symbols) ** times)
        options.append(_sum(above, symbols) / sympy.Mul(*below))
        if below and below[0].is_Add:
            options.append(_sum(-above, symbols) / sympy.Mul(-below[0], *below[1:]))
    return min(options, key=lambda option: _size(option) + option.could_extract_minus_sign())
