"""Put a strategy into words."""

from collections.abc import Iterator

from .game import Array
from .strategy import Choice, Strategy, Vertex

_MOVES_SHOWN = 100


def _vertex(vertex: Vertex, counted: bool) -> str:
    if not vertex.level:
        return "fresh"
    parts = [f"degree {vertex.level}"] * counted + [f"load {vertex.load}", f"dual {vertex.dual}"]
    return f"({', '.join(parts + [f'debt {vertex.debt}'] * bool(vertex.debt))})"


def _acts(pair: tuple[Vertex, Vertex], choice: Choice) -> bool:
    return bool(choice.fraction + choice.spare) or any(a.dual != b.dual for a, b in zip(pair, choice.to))


def _move(pair: tuple[Vertex, Vertex], choice: Choice, counted: bool) -> str:
    before, after = (" and ".join(_vertex(own, counted) for own in ends) for ends in (pair, choice.to))
    spare = f" with {choice.spare} spare" if choice.spare else ""
    return f"  {before}: match {choice.fraction}{spare}, giving {after}"


def _thresholds(strategy: Strategy, least: Array) -> Iterator[str]:
    game = strategy.game
    yield (
        "Match a fraction of the new edge, and share its value between the duals of its ends, so that the "
        "edge is covered and both ends are safe. There always is such a move. A safe vertex has, with each "
        "dual, at most the load after the colon:"
    )
    rows: dict[tuple[int, int], dict[int, int]] = {}
    for level, load, debt, dual in zip(*(part.tolist() for part in game.members(least))):
        rows.setdefault((level, debt), {})[dual] = load
    for (level, debt), loads in sorted(rows.items()):
        title = f"degree {level}" if game.last_level else "any degree"
        pairs = ", ".join(f"{dual}:{load}" for dual, load in loads.items())
        yield f"  {title}{f', debt {debt}' if game.disposal else ''}: {pairs}"
    if game.last_level:
        yield f"  degree {game.last_level}: any load up to {game.grid}"


def rule_of(strategy: Strategy, least: Array) -> Iterator[str]:
    game = strategy.game
    yield f"Amounts are in units of 1/{game.grid}. An edge is covered when it has duals of {game.cover}."
    if game.surplus:
        yield f"The first edge of a tree keeps {game.surplus} back, for an edge that joins two trees."
    if game.disposal:
        yield (
            "The spare part of an edge is in no load or dual below, and helps to cover that edge. It is a "
            "debt of both ends: an end that raises its dual disposes of as much of it, which relieves both."
        )
    # States that differ only in the edge that they owe to read alike.
    moves = dict.fromkeys(
        _move(pair, choice, bool(game.last_level))
        for pair, choice in sorted(strategy.choices.items(), key=lambda item: [own[:3] for own in item[0]])
        if (game.growing or pair[0][:3] >= pair[1][:3]) and _acts(pair, choice)
    )
    if len(moves) <= _MOVES_SHOWN:
        yield f"By the states of the new edge's ends{', the parent first' * game.growing}:"
        yield from moves
        yield "Any other edge is left unmatched."
    else:
        yield from _thresholds(strategy, least)
