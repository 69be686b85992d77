"""The search's own arithmetic: polynomials in atoms, and their quotients in lowest terms."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import flint
import gmpy2
from gmpy2 import mpq

from ..failure import NotProved
from .text import Term, add, multiply, numeral, raised, variables_of

# A monomial is an int with 16 bits for each atom's exponent, so that multiplying is adding.
# Square roots come first and powers of -1 next; their exponents stay below 2.
_BITS, _ROOTS, _SIGNS = 16, 6, 26
_ROOT_MASK = (1 << _BITS * _ROOTS) - 1
_SQUARED = sum(2 << _BITS * slot for slot in range(_ROOTS + _SIGNS))
MAX_DEGREE, MAX_BITS, _MAX_PRODUCTS = 1000, 100_000, 1_000_000


@dataclass(frozen=True, eq=False)
class Atom:
    """A variable, a root, a power of a positive base, a sign (-1)^n, or a call with no closed form."""

    kind: str
    term: Term
    shift: int
    names: frozenset[str]
    #: A root's square, a power's base, or a call's arguments.
    detail: Any = None


@dataclass
class Ring:
    """The atoms of one search. `tick` is called often, so that it can stop the search."""

    tick: Callable[[], object]
    atoms: dict[Term, Atom] = field(default_factory=dict)
    slots: dict[int, Atom] = field(default_factory=dict)
    decoded: dict[int, tuple[tuple[Atom, int], ...]] = field(default_factory=dict)
    factored: dict[Poly, tuple[Poly, dict[Poly, int]]] = field(default_factory=dict)
    partial_folds: dict[Any, list[Any]] = field(default_factory=dict)
    irrational_factors: list[Poly] = field(default_factory=list)

    def atom(self, kind: str, term: Term, detail: Any = None) -> Poly:
        if term not in self.atoms:
            first, last = {"root": (0, _ROOTS), "sign": (_ROOTS, _ROOTS + _SIGNS)}.get(
                kind, (_ROOTS + _SIGNS, 5000)
            )
            slot = next((slot for slot in range(first, last) if slot not in self.slots), None)
            if slot is None:
                raise NotProved("it needs too many different roots, powers or variables")
            atom = Atom(kind, term, slot * _BITS, frozenset(variables_of(term)), detail)
            self.atoms[term] = self.slots[slot] = atom
        return self.of(self.atoms[term])

    def of(self, atom: Atom) -> Poly:
        return Poly(self, {1 << atom.shift: mpq(1)})

    def variable(self, name: str) -> Poly:
        return self.atom("variable", name)

    def number(self, value: Any) -> Poly:
        return Poly(self, {0: mpq(value)} if value else {})

    def powers(self, monomial: int) -> tuple[tuple[Atom, int], ...]:
        if monomial not in self.decoded:
            found, rest = [], monomial
            while rest:
                slot = (rest.bit_length() - 1) // _BITS
                found.append((self.slots[slot], rest >> slot * _BITS))
                rest &= (1 << slot * _BITS) - 1
            self.decoded[monomial] = tuple(reversed(found))
        return self.decoded[monomial]


class Poly:
    def __init__(self, ring: Ring, terms: dict[int, Any]) -> None:
        self.ring, self.terms = ring, terms

    def _lifted(self, other: Any) -> Poly:
        return other if isinstance(other, Poly) else self.ring.number(other)

    def __eq__(self, other: Any) -> bool:
        return self.terms == self._lifted(other).terms

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(frozenset(self.terms.items()))

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __add__(self, other: Any) -> Poly:
        terms = dict(self.terms)
        for monomial, a in self._lifted(other).terms.items():
            if total := terms.pop(monomial, 0) + a:
                terms[monomial] = total
        return Poly(self.ring, terms)

    def __neg__(self) -> Poly:
        return self * -1

    def __sub__(self, other: Any) -> Poly:
        return self + -other

    def __mul__(self, other: Any) -> Poly:
        if not isinstance(other, Poly):
            return Poly(self.ring, {m: a * other for m, a in self.terms.items()} if other else {})
        if (work := len(self.terms) * len(other.terms)) > 20:
            self.ring.tick()
            if work > _MAX_PRODUCTS:
                raise NotProved("an expression has too many terms")
        terms: dict[int, Any] = {}
        for m, a in self.terms.items():
            for k, b in other.terms.items():
                monomial, c = m + k, a * b
                if squared := monomial & _SQUARED:
                    monomial -= squared
                    for atom, _ in self.ring.powers(squared & _ROOT_MASK):
                        c *= atom.detail
                terms[monomial] = terms.get(monomial, 0) + c
        return Poly(self.ring, {m: a for m, a in terms.items() if a})

    def __pow__(self, n: int) -> Poly:
        if n < 2:
            return self if n else self.ring.number(1)
        degree = max((k for m in self.terms for a, k in self.ring.powers(m) if a.kind != "root"), default=0)
        bits = max((abs(a.numerator * a.denominator).bit_length() for a in self.terms.values()), default=0)
        if (degree * n > MAX_DEGREE and self.atoms_of("variable", "power", "call")) or bits * n > MAX_BITS:
            raise NotProved("a power is too large")
        half = self ** (n // 2)
        return half * half * self if n % 2 else half * half

    @cached_property
    def atoms(self) -> list[Atom]:
        found = {atom for monomial in self.terms for atom, _ in self.ring.powers(monomial)}
        return sorted(found, key=lambda atom: atom.shift)

    def atoms_of(self, *kinds: str) -> list[Atom]:
        return [atom for atom in self.atoms if atom.kind in kinds]

    @cached_property
    def names(self) -> frozenset[str]:
        return frozenset().union(*(atom.names for atom in self.atoms))

    def rational(self) -> Any:
        """The number that it is, or None."""
        return self.terms.get(0, mpq(0)) if self.terms.keys() <= {0} else None

    def affine(self) -> dict[str, Any] | None:
        """The slope in each variable, and the constant under the name "", or None."""
        slopes = {"": mpq(0)}
        for monomial, a in self.terms.items():
            match self.ring.powers(monomial):
                case ():
                    slopes[""] = a
                case ((Atom(kind="variable", term=name), 1),):
                    slopes[name] = a
                case _:
                    return None
        return slopes

    def collected(self, wanted: Callable[[Atom], bool]) -> dict[int, Poly]:
        """The coefficient of each monomial in the wanted atoms."""
        mask = sum((1 << _BITS) - 1 << atom.shift for atom in self.atoms if wanted(atom))
        groups: dict[int, dict[int, Any]] = {}
        for monomial, a in self.terms.items():
            groups.setdefault(monomial & mask, {})[monomial & ~mask] = a
        return {monomial: Poly(self.ring, terms) for monomial, terms in sorted(groups.items())}

    def coefficients(self, atom: Atom) -> dict[int, Poly]:
        """By the atom's exponent."""
        return {m >> atom.shift: part for m, part in self.collected(lambda other: other is atom).items()}

    def composed(self, images: Mapping[Atom, Poly]) -> Poly:
        result = self.ring.number(0)
        for monomial, part in self.collected(images.__contains__).items():
            for atom, k in self.ring.powers(monomial):
                part *= images[atom] ** k
            result += part
        return result

    @cached_property
    def term(self) -> Term:
        return add(
            multiply([numeral(self.terms[m]), *(raised(atom.term, k) for atom, k in self.ring.powers(m))])
            for m in sorted(self.terms, reverse=True)
        )

    def over(self, divisor: Poly) -> Poly | None:
        """The exact quotient, or None. The divisor's leading coefficient is rational."""
        lead = max(divisor.terms)
        needed, rest, quotient = self.ring.powers(lead), self, self.ring.number(0)
        for _ in range(20 * len(self.terms) + 100):
            if not rest:
                return quotient
            top = max(rest.terms)
            if any((top >> atom.shift) & (1 << _BITS) - 1 < k for atom, k in needed):
                return None
            part = Poly(self.ring, {top - lead: rest.terms[top] / divisor.terms[lead]})
            quotient, rest = quotient + part, rest - part * divisor
        return None

    def reciprocal(self) -> Poly:
        """Of a constant, which may have square roots."""
        if not self.atoms:
            return self.ring.number(1 / self.terms[0])
        conjugate = self.composed({self.atoms[-1]: -self.ring.of(self.atoms[-1])})
        return conjugate * (self * conjugate).reciprocal()

    def primitive(self) -> tuple[Poly, Poly]:
        """A constant, and the multiple of it with coprime integers of which the leading one is positive."""
        groups = self.collected(lambda atom: atom.kind != "root")
        monic = self * (lead := groups[max(groups)]).reciprocal()
        scale = mpq(gmpy2.lcm(*(a.denominator for a in monic.terms.values())))
        return lead * (1 / scale), monic * scale

    def factors(self) -> tuple[Poly, dict[Poly, int]]:
        """A constant, and primitive factors with their multiplicities."""
        if not self.names:
            return self, {}
        if self not in self.ring.factored:
            unit, rest = self.primitive()
            found: dict[Poly, int] = {}
            for known in self.ring.irrational_factors if rest.atoms_of("root") else ():
                while (quotient := rest.over(known)) is not None:
                    found[known], rest = found.get(known, 0) + 1, quotient
            for piece, times in _rational_factors(rest):
                constant, factor = piece.primitive()
                unit *= constant**times
                if factor.names:
                    found[factor] = found.get(factor, 0) + times
            self.ring.factored[self] = unit, found
        return self.ring.factored[self]


def _rational_factors(poly: Poly) -> list[tuple[Poly, int]]:
    """Here a square root counts as one more variable."""
    if not poly.atoms or poly.affine() is not None:
        return [(poly, 1)]
    ring, atoms = poly.ring, poly.atoms
    context = flint.fmpq_mpoly_ctx.get(("x", len(atoms)), "lex")
    content, pieces = context.from_dict(
        {
            tuple(dict(ring.powers(m)).get(atom, 0) for atom in atoms): flint.fmpq(
                int(a.numerator), int(a.denominator)
            )
            for m, a in poly.terms.items()
        }
    ).factor()
    found = [(ring.number(mpq(int(content.p), int(content.q))), 1)]
    for piece, times in pieces:
        terms = {
            sum(int(k) << atom.shift for atom, k in zip(atoms, exponents)): mpq(int(a.p), int(a.q))
            for exponents, a in piece.to_dict().items()
        }
        found.append((Poly(ring, terms), int(times)))
    return found


def product(ring: Ring, factors: Iterable[tuple[Poly, int]]) -> Poly:
    result = ring.number(1)
    for factor, times in factors:
        result = result * factor**times if times else result
    return result


class Ratio:
    """top over the product of the factors in bottom, none of which divides it."""

    def __init__(self, top: Poly, bottom: Mapping[Poly, int] | None = None) -> None:
        self.ring, self.bottom = top.ring, dict[Poly, int]()
        for factor, times in bottom.items() if top and bottom else ():
            while times and (quotient := top.over(factor)) is not None:
                top, times = quotient, times - 1
            if times:
                self.bottom[factor] = times
        self.top = top

    def _lifted(self, other: Any) -> Ratio:
        return other if isinstance(other, Ratio) else Ratio(self.top._lifted(other))

    def __eq__(self, other: Any) -> bool:
        other = self._lifted(other)
        return bool(self.top == other.top and self.bottom == other.bottom)

    def __hash__(self) -> int:
        return hash(self.top)

    def __bool__(self) -> bool:
        return bool(self.top)

    def __add__(self, other: Any) -> Ratio:
        other = self._lifted(other)
        if not self or not other:
            return self or other
        bottom = {f: max(self.bottom.get(f, 0), other.bottom.get(f, 0)) for f in self.bottom | other.bottom}
        left, right = (
            part.top * product(self.ring, ((f, k - part.bottom.get(f, 0)) for f, k in bottom.items()))
            if part.bottom != bottom
            else part.top
            for part in (self, other)
        )
        return Ratio(left + right, bottom)

    def __neg__(self) -> Ratio:
        return self * -1

    def __sub__(self, other: Any) -> Ratio:
        return self + -other

    def __mul__(self, other: Any) -> Ratio:
        other = self._lifted(other)
        left = Ratio(self.top, other.bottom if self.top.names else None)
        right = Ratio(other.top, self.bottom if other.top.names else None)
        result = Ratio(left.top * right.top)
        ours = right.bottom if other.top.names else self.bottom
        theirs = left.bottom if self.top.names else other.bottom
        result.bottom = {f: ours.get(f, 0) + theirs.get(f, 0) for f in ours | theirs} if result else {}
        return result

    def __truediv__(self, other: Any) -> Ratio:
        return self * self._lifted(other) ** -1

    def __pow__(self, n: int) -> Ratio:
        if n >= 0:
            result = Ratio(self.top**n)
            result.bottom = {factor: k * n for factor, k in self.bottom.items() if n}
            if any(k > MAX_DEGREE for k in result.bottom.values()):
                raise NotProved("a power is too large")
            return result
        if not self:
            raise NotProved("it divides by zero")
        unit, factors = self.top.factors()
        signs = {f: k for f, k in factors.items() if len(f.terms) == 1 and f.atoms_of("sign")}
        bottom = {f: k for f, k in factors.items() if f not in signs}
        known = self.ring.irrational_factors
        known += [f for f in bottom if f.atoms_of("root") and f not in known]
        return Ratio(unit.reciprocal() * product(self.ring, (self.bottom | signs).items()), bottom) ** -n

    @cached_property
    def atoms(self) -> list[Atom]:
        return list(dict.fromkeys(atom for part in (self.top, *self.bottom) for atom in part.atoms))

    @cached_property
    def names(self) -> frozenset[str]:
        return self.top.names.union(*(factor.names for factor in self.bottom))

    def rational(self) -> Any:
        return None if self.bottom else self.top.rational()

    def factors(self) -> tuple[Poly, dict[Poly, int]]:
        """As for a polynomial. Those of the bottom have negative multiplicities."""
        unit, factors = self.top.factors()
        return unit, factors | {f: -k for f, k in self.bottom.items()}

    def affine(self) -> dict[str, Any] | None:
        return None if self.bottom else self.top.affine()

    def composed(self, images: Mapping[Atom, Poly]) -> Ratio:
        result = Ratio(self.top.composed(images))
        for factor, times in self.bottom.items():
            result *= Ratio(factor.composed(images)) ** -times
        return result

    @cached_property
    def term(self) -> Term:
        return multiply([self.top.term, *(("^", factor.term, -k) for factor, k in self.bottom.items())])
