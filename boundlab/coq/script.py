"""Named pieces of Coq text, of which only those that are needed get written."""

import re
from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from textwrap import indent
from typing import NamedTuple

from ..errors import InputError

#: The library's files that follow the statement. Each may use those before it.
LEMMAS = "arithmetic", "rules", "agreement", "duality"
_WORD = re.compile(r"<>\?|[<>]=?\?|=\?|\*\*|[^\W\d][\w']*")
_COMMENT = re.compile(r"\(\*.*?\*\)", re.DOTALL)
_DECLARED = re.compile(
    r'(?m)^(?:(?:Definition|Fixpoint|Lemma|Inductive|Record|Ltac) (\w+)|Notation "a (\S+))'
)
_CONSTRUCTOR = re.compile(r"(?::=|\|)\s+(\w+)")


def refusal(cause: str) -> InputError:
    return InputError(f"this cannot be exported to Coq: {cause}")


class Piece(NamedTuple):
    """A piece without names is always written."""

    names: tuple[str, ...]
    text: str


def words(text: str) -> set[str]:
    return set(_WORD.findall(_COMMENT.sub("", text)))


def needed(pieces: Iterable[Piece], user: str) -> list[str]:
    """The texts that `user` needs, directly or not. A piece uses only those before it."""
    wanted, kept = words(user), []
    for names, text in reversed(list(pieces)):
        if not names or not wanted.isdisjoint(names):
            kept.append(text)
            wanted |= words(text)
    return kept[::-1]


def braced(text: str) -> str:
    return "{ " + indent(text, "  ")[2:] + " }"


def sentences(*tactics: str) -> str:
    return "\n".join(f"{tactic}." for tactic in tactics)


def one_by_one(proofs: list[str]) -> str:
    """From proofs, one of their conjunction."""
    return "".join(f"apply conj.\n{braced(proof)}\n" for proof in proofs[:-1]) + (proofs or ["exact I."])[-1]


def lemma(name: str, statement: str, proof: str) -> Piece:
    """The name may be followed by binders."""
    return Piece((name.split()[0],), f"Lemma {name} : {statement}.\nProof.\n{indent(proof, '  ')}\nQed.")


def label(text: str) -> str:
    """A user's name for an LP or a row. It keeps no sign that could pass for the end of its comment."""
    return re.sub(r"[^A-Za-z0-9α-ωΑ-Ω _.,'=+\[\]-]", "?", " ".join(text.split())[:80])


def comment(text: str) -> str:
    """A user's text, which can neither close the comment nor open a string or a comment within it."""
    plain = "".join(letter if letter.isprintable() else "?" for letter in text).replace('"', "'")
    return f"(* {plain.replace('(*', '( *').replace('*)', '* )')} *)"


@cache
def library(*parts: str) -> list[Piece]:
    """The paragraphs of these files in the folder `library`."""
    pieces = []
    for part in parts:
        source = (files(__package__) / "library" / f"{part}.v").read_text(encoding="utf-8")
        for paragraph in source.strip().split("\n\n"):
            names = [name or symbol for name, symbol in _DECLARED.findall(paragraph)]
            for inductive in re.findall(r"(?ms)^Inductive .*?\.$", paragraph):
                names += _CONSTRUCTOR.findall(inductive)
            pieces.append(Piece(tuple(names), paragraph))
    return pieces
