"""Multiply an expression out. What is no sum, product or small whole power is kept whole, as an atom."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass

from ..check.numbers import Number
from ..errors import InputError
from .expression import Call, Constant, Expression, Name, add, multiply, power

#: Each atom with its exponent.
Monomial = frozenset[tuple[Expression, int]]
_LARGEST_EXPONENT, _LARGEST_PRODUCT = 16, 100_000


@dataclass(frozen=True)
class Polynomial:
    """The coefficient of each monomial. None of them is 0."""

    terms: dict[Monomial, Number]

    @staticmethod
    def of(expression: Expression) -> Polynomial:
        match expression:
            case Constant(value):
                return Polynomial({frozenset(): value} if value else {})
            case Call("+", summands):
                return sum(map(Polynomial.of, summands), Polynomial({}))
            case Call("*", factors):
                return _product([Polynomial.of(factor) for factor in factors])
            case Call("^", (base, Constant(int(exponent)))) if 0 < exponent <= _LARGEST_EXPONENT:
                return _product([Polynomial.of(base)] * exponent)
        return Polynomial({frozenset([(expression, 1)]): 1})

    def __add__(self, other: Polynomial) -> Polynomial:
        terms = dict(self.terms)
        for monomial, a in other.terms.items():
            terms[monomial] = terms.get(monomial, 0) + a
        return Polynomial({monomial: a for monomial, a in terms.items() if a})

    def __mul__(self, other: Polynomial) -> Polynomial:
        terms: dict[Monomial, Number] = {}
        for left, a in self.terms.items():
            for right, b in other.terms.items():
                monomial = frozenset((Counter(dict(left)) + Counter(dict(right))).items())
                terms[monomial] = terms.get(monomial, 0) + a * b
        return Polynomial({monomial: a for monomial, a in terms.items() if a})

    @property
    def atoms(self) -> set[Expression]:
        return {atom for monomial in self.terms for atom, _ in monomial}

    @property
    def size(self) -> int:
        """How many terms it has, where a very long coefficient counts as several."""
        return sum(1 + (a.numerator * a.denominator).bit_length() // 1000 for a in self.terms.values())

    def is_plain(self) -> bool:
        """Whether every atom is a name, so that it has a value everywhere."""
        return all(isinstance(atom, Name) for atom in self.atoms)

    def is_whole(self, reals: Collection[str]) -> bool:
        """Whether it is plain and surely an integer. All names but `reals` are integers."""
        return (
            self.is_plain()
            and all(atom.names.isdisjoint(reals) for atom in self.atoms)
            and all(a.denominator == 1 for a in self.terms.values())
        )

    def expression(self) -> Expression:
        """Equal polynomials give equal expressions."""
        summands = []
        for monomial, a in self.terms.items():
            atoms = sorted(monomial, key=repr)
            factors = [atom if k == 1 else power(atom, Constant(k)) for atom, k in atoms]
            order = -sum(k for _, k in atoms), repr(atoms)
            summands.append((order, multiply(Constant(a), *factors)))
        return add(*(summand for _, summand in sorted(summands, key=lambda pair: pair[0])))


def _product(factors: list[Polynomial]) -> Polynomial:
    result = Polynomial({frozenset(): 1})
    for factor in factors:
        if result.size * factor.size > _LARGEST_PRODUCT:
            raise InputError("an expression is too large to multiply out")
        result *= factor
    return result


def expanded(expression: Expression) -> Expression:
    return Polynomial.of(expression).expression()
