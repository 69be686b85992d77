"""The facts that one branch of a Coq proof has at hand.

Proofs repeat themselves from goal to goal. So a fact that needs no local hypothesis becomes a lemma, once.
"""

from collections import ChainMap
from collections.abc import Callable, Iterable
from itertools import count

from .script import Piece, braced, lemma, needed, refusal, words
from .terms import applied, integrality, variable

MAX_CHARACTERS = 50_000_000


class Scope:
    def __init__(self, outer: "Scope | None" = None, integers: Iterable[str] = ()) -> None:
        #: The section's lemmas at the root, and tactics anywhere else.
        self.pieces: list[Piece] = []
        self.root: Scope = outer.root if outer else self
        self._numbers: count[int] = outer._numbers if outer else count()
        self._length = 0
        #: A proof of each statement that has one.
        self.facts: ChainMap[str, str] = outer.facts.new_child() if outer else ChainMap()
        #: The integer variables and the hypotheses that the root does not have.
        self._integers: list[str] = [*(outer._integers if outer else ()), *integers]
        self._local: set[str] = outer._local.copy() if outer else set()

    def hypothesis(self) -> str:
        """A new name, for a fact that holds in this branch only."""
        name = f"h{next(self._numbers)}"
        if self is not self.root:
            self._local.add(name)
        return name

    def derive(self, statement: str, tactic: Callable[[], str]) -> str:
        """A proof of this fact. `tactic` gives the steps, and is called only if the fact is new here."""
        if statement not in self.facts:
            proof = tactic()
            self.root._length += len(statement) + len(proof)
            if self.root._length > MAX_CHARACTERS:
                raise refusal(f"its translation has over {MAX_CHARACTERS:,} characters")
            mentioned, used = words(statement), words(proof)
            free = [name for name in self._integers if variable(name) in mentioned]
            hidden = (
                spell(name)
                for name in self._integers
                if name not in free
                for spell in (variable, integrality)
            )
            if used.isdisjoint(self._local) and used.isdisjoint(hidden):
                self.root.facts[statement] = self.root._lemma(free, statement, proof)
            else:
                self.facts[statement] = self.assert_here(statement, proof)
        return self.facts[statement]

    def _lemma(self, integers: list[str], statement: str, proof: str) -> str:
        name = self.hypothesis()
        binders = [
            f"({variable(own)} : R) ({integrality(own)} : integer {variable(own)})" for own in integers
        ]
        self.pieces.append(lemma(" ".join([name, *binders]), statement, proof))
        return applied(name, *(spell(own) for own in integers for spell in (variable, integrality)))

    def round_down(self, name: str, term: str) -> None:
        """Bring in an integer variable for the floor of a term."""
        own, whole = variable(name), integrality(name)
        if self is self.root:
            self.pieces.append(Piece((own,), f"Let {own} := IZR (floor {term})."))
            self.pieces.append(lemma(whole, f"integer {own}", "apply integer_IZR."))
        else:
            self._integers.append(name)
            text = (
                f"pose ({own} := IZR (floor {term})). pose proof (integer_IZR _ : integer {own}) as {whole}."
            )
            self.pieces.append(Piece((own, whole), text))

    def assert_here(self, statement: str, proof: str) -> str:
        """Establish a fact that holds in this branch."""
        name = self.hypothesis()
        local = Piece((name,), f"assert ({name} : {statement}).\n{braced(proof)}")
        self.pieces.append(lemma(name, statement, proof) if self is self.root else local)
        return name

    def closed_by(self, ending: str) -> str:
        return "\n".join([*needed(self.pieces, ending), ending])
