"""One spelling for each of the checker's values, as a term and as arithmetic on unknowns."""

from collections.abc import Callable, Mapping
from functools import reduce
from itertools import groupby
from typing import Any

from ..check.proof.terms import Term
from ..check.proof.values import Value
from .arithmetic import Expression, Unknowns
from .terms import spelled

Leaf = Callable[..., Term]


def _joined(operator: str, terms: list[Term]) -> Term:
    return reduce(lambda left, right: (operator, left, right), terms)


def _raised(term: Term, exponent: int) -> Term:
    return term if exponent == 1 else ("^", term, exponent)


def _polynomial(monomials: Any, atom: Leaf) -> Term:
    terms = []
    for (roots, atoms), coefficient in monomials:
        powers = sorted([(k, len([*repeats])) for k, repeats in groupby(atoms)] + [(k, 1) for k, _ in roots])
        factors = [_raised(atom(k, dict(roots).get(k)), exponent) for k, exponent in powers]
        product = _joined("*", factors if factors and coefficient == 1 else [coefficient, *factors])
        terms.append(((not powers, powers), product))
    return _joined("+", [term for _, term in sorted(terms, key=lambda entry: entry[0])] or [0])


class Spelling:
    def __init__(self) -> None:
        #: The term of each atom, by its number.
        self._atoms: list[Term] = []
        self._written: dict[Any, Term] = {}

    def add_atom(self, key: Any) -> None:
        """The checker's key of an atom is a variable, or a function with the keys of its arguments."""
        if not isinstance(key, str):
            key = self.written((key[0], *(Value(dict(top), scale, dict(low)) for top, scale, low in key[1:])))
        self._atoms.append(key)

    def polynomial(self, monomials: Any) -> Term:
        return _polynomial(monomials, lambda number, _: self._atoms[number])

    def _quotient(self, value: Value, atom: Leaf, inverse: Leaf) -> Term:
        factors = sorted(value.bottom, key=lambda factor: spelled(self.polynomial(factor)))
        scale = [("^", value.scale, -1)] if value.scale > 1 else []
        inverses = [_raised(inverse(factor), value.bottom[factor]) for factor in factors]
        return _joined("*", [_polynomial(value.top.items(), atom), *scale, *inverses])

    def written(self, term: Term) -> Any:
        """The term, with each Value in it spelled out."""
        if not isinstance(term, Value):
            return (term[0], *map(self.written, term[1:])) if isinstance(term, tuple) else term
        if (key := term.key()) not in self._written:
            own = self._quotient(
                term, lambda k, _: self._atoms[k], lambda low: ("^", self.polynomial(low), -1)
            )
            self._written[key] = "()", own
        return self._written[key]

    def inversion(self, factor: Any) -> str:
        """The fact that each use of a value with this factor in its denominator needs."""
        text = spelled(self.polynomial(factor))
        return f"/ {text} * {text} = 1"

    def expression(self, term: Term, unknowns: Unknowns, facts: Mapping[str, str]) -> Expression:
        """For arithmetic on Values, in which nothing is left to work out. `facts` names the inversions."""

        def atom(number: int, square: int | None) -> Term:
            own = self._atoms[number]
            if square is None:
                return unknowns.free(own)
            proof = (
                f"(sqrt_square {square} eq_refl)" if own[0] == "sqrt" else f"(sign_square {spelled(own[2])})"
            )
            return unknowns.tied(spelled(own), "Squares", lambda: (square, proof))

        def inverse(factor: Any) -> Term:
            text, proof = f"/ {spelled(self.polynomial(factor))}", facts[self.inversion(factor)]
            return unknowns.tied(text, "Inverts", lambda: (convert(_polynomial(factor, atom)), proof))

        def convert(part: Term) -> Expression:
            match part:
                case int():
                    return "Num", part
                case Value():
                    return convert(self._quotient(part, atom, inverse))
                case "^", base, exponent:
                    return ("Over", base) if exponent < 0 else ("Pow", convert(base), exponent)
                case ("+" | "*") as operator, left, right:
                    return "Add" if operator == "+" else "Mul", convert(left), convert(right)
            return tuple(part)

        return convert(term)
