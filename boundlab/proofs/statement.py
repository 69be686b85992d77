"""The statement of a proof file: the family as text, if a proof can speak of all that is in it."""

from collections.abc import Iterable
from typing import Any

from ..model.expression import Call, Constant, Expression, Member
from ..model.functions import FUNCTIONS
from ..model.numbers import exact
from ..model.program import Program
from ..model.text import expression_text, names_of, program_text
from .failure import NotProved


def require_stateable(expressions: Iterable[Expression], sequences: Iterable[str]) -> None:
    """In a proof file, the name of any other function would be unknown, or would mean something else."""
    for part in (part for expression in expressions for part in expression.walk()):
        irrational = (
            isinstance(part, Call) and part.function in FUNCTIONS and FUNCTIONS[part.function].arb_name
        )
        if irrational or (isinstance(part, Member) and part.sequence not in sequences):
            raise NotProved(f"a proof cannot speak of {expression_text(part).removesuffix('()')}")


def family_statement(family: Program) -> dict[str, Any]:
    for name, sequence in family.sequences.items():
        require_stateable([*sequence.initial, sequence.rule], family.sequences)
        for stray in sorted(sequence.parameters - family.parameters.keys()):
            raise NotProved(f"the sequence {name} uses {stray}, which is not a parameter")
    require_stateable(family.expressions(), family.sequences)
    return program_text(family)


def fixing(family: Program, name: str, value: Any) -> str:
    return f"{names_of(family)[name]} == {expression_text(Constant(exact(value)))}"
