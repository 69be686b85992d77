"""One use of a witness as an instance of the library's lemma `arithmetic`, which Coq decides by computing.

Whatever is not a sum, a product or a fixed power becomes an unknown. Uses that differ only in what their
unknowns stand for share one instance.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from ..check.proof.terms import Fact, Term
from .script import Piece
from .terms import RELATIONS, applied, listed, numeral, spelled


class Given(NamedTuple):
    fact: Fact
    proof: str


#: A Given, a Fraction, ("any", term), or "+", "*" or "^" with its operands.
Witness = Any
#: The node for a term: ("Num", z), ("Over", p), ("X", its place), or "Add", "Mul" or "Pow" with its operands.
Expression = tuple[Any, ...]


class Unknowns:
    """The unknowns of one instance, each after those that its tie mentions."""

    def __init__(self) -> None:
        self.places: dict[Any, int] = {}
        #: Each one's text; whether it Equals, Inverts or Squares to something; what that is; and the proof.
        self.entries: list[tuple[str, str, Any, str]] = []

    def free(self, term: Term) -> Expression:
        return self.tied(spelled(term), "", lambda: (None, ""))

    def tied(self, text: str, kind: str, find: Callable[[], tuple[Any, str]]) -> Expression:
        """`find` gives what the unknown is tied to, and the proof of that."""
        if (text, kind) not in self.places:
            self.entries.append((text, kind, *find()))
            self.places[text, kind] = len(self.entries) - 1
        return "X", self.places[text, kind]

    def order(self) -> list[int]:
        """The order of elimination. Roots come late, since every other tie may bring them back."""
        stage = {"Equals": 0, "Inverts": 1, "Squares": 2, "": 3}
        return sorted(range(len(self.entries)), key=lambda place: (stage[self.entries[place][1]], -place))


class Instances:
    def __init__(self) -> None:
        self._names: dict[str, str] = {}

    def pieces(self) -> list[Piece]:
        return [
            Piece((name,), f"Definition {name} := arithmetic {text} ltac:(computed).")
            for text, name in self._names.items()
        ]

    def proof(self, fact: Fact, witness: Witness, expression: Callable[[Term, Unknowns], Expression]) -> str:
        """A term that proves the fact, whose left side minus its right equals the witness."""
        unknowns, proofs = Unknowns(), []

        def tree(part: Witness) -> Expression:
            match part:
                case Given((relation, left, right), proof):
                    proofs.append(proof)
                    return (
                        f"Given {RELATIONS[relation]}",
                        expression(left, unknowns),
                        expression(right, unknowns),
                    )
                case Fraction():
                    return "Ratio", part.numerator, part.denominator
                case "any", term:
                    return "Any", expression(term, unknowns)
                case "^", base, exponent:
                    return "Raised", tree(base), exponent
            return "Both" if part[0] == "+" else "By", tree(part[1]), tree(part[2])

        trees = tree(witness), expression(fact[1], unknowns), expression(fact[2], unknowns)
        order = unknowns.order()
        ranks, entries = {place: k for k, place in enumerate(order)}, [unknowns.entries[k] for k in order]

        def text(node: Any, gone: int = 0) -> str:
            if isinstance(node, int):
                return numeral(node)
            if node[0] == "X":
                return f"(X {ranks[node[1]] - gone})"
            return applied(node[0], *(text(part, gone) for part in node[1:]))

        ties = listed(f"{kind} {text(node, k + 1)}" for k, (_, kind, node, _) in enumerate(entries) if kind)
        instance = " ".join([ties, text(trees[0]), RELATIONS[fact[0]], *map(text, trees[1:])])
        name = self._names.setdefault(instance, f"a{len(self._names)}")
        return applied(name, listed(entry[0] for entry in entries), *(e[3] for e in entries if e[1]), *proofs)
