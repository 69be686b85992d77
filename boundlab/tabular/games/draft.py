"""Write a strategy as the draft of a table."""

from fractions import Fraction
from typing import Any

from ..document import Document
from .strategy import Loan, Payment, Strategy, payment


def draft_of(strategy: Strategy) -> Document:
    """The kinds, states, messages and moves. The older end of an edge holds the dual of its spare part."""
    game, states, choices = strategy
    kinds: dict[Loan | int, int] = {}
    messages: dict[Payment, int] = {}

    def kind(edge: Loan | int) -> int:
        return kinds.setdefault(edge, len(kinds))

    def exact(steps: int) -> Fraction:
        return Fraction(steps, game.grid)

    moves = []
    for pair, choice in choices.items():
        loan = choice.to[0].loan if choice.spare else None
        move: dict[str, Any] = {
            "from": [states[own] for own in pair],
            "edges": [kind(loan or choice.fraction)],
            "to": [states[own] for own in choice.to],
        }
        sends = [
            [end, 0, messages.setdefault(paid, len(messages))]
            for end, own in enumerate(pair)
            if (paid := payment(own, choice.to[end].dual))
        ]
        moves.append(move | {"sends": sends} if sends else move)
    written_messages = [
        {
            "port": [kind(paid.loan), paid.end],
            "becomes": kind(paid.rest or paid.loan.fraction),
            "reactions": [
                [s, 0, states[own.owing(paid.rest)]]
                for own, s in states.items()
                if (own.loan, own.end) == (paid.loan, 1 - paid.end)
            ],
        }
        for paid in messages
    ]
    written_states = [
        {"load": exact(own.load + own.debt), "dual": exact(own.dual + own.debt * (own.end == 0))}
        | ({"ports": [[kind(own.loan), own.end]]} if own.loan else {})
        for own in states
    ]
    return {
        "ratio": exact(game.cover),
        "surplus": exact(game.surplus),
        "kinds": [
            {"fraction": exact(edge.fraction + edge.spare), "tracked": True}
            if isinstance(edge, Loan)
            else {"fraction": exact(edge)}
            for edge in kinds
        ],
        "states": written_states,
        "messages": written_messages,
        "moves": moves,
    }
