"""Adaptive adversaries. Each stops when the algorithm declines to augment, and returns the moves made."""

import random

from boundlab import Algorithm, Instance

from .board import Board, Path


def _keep_extending(board: Board, paths: list[Path]) -> None:
    while ready := [index for index, path in enumerate(paths) if board.augmented(path)]:
        for index in ready:
            paths[index] = board.extend(paths[index])


def arrival_game(algorithm: Algorithm, k: int, rounds: int = 20) -> Instance:
    """Theorem 3's adversary. `rounds` is the n of the case k = 3; for k = 2 it only extends one path."""
    board = Board(algorithm)
    path = board.lone_edge()
    if k == 2:
        _keep_extending(board, [path])
    elif k == 3:
        while rounds and board.augmented(path):
            if len(path) == 6:
                board.extend(path[2:4])
                path, rounds = path[:2], rounds - 1
            path = board.extend(path)
    else:
        while len(path) < 2 * k and board.augmented(path):
            path = board.extend(path)
        if board.augmented(path):
            # The types are now 1, 2, ..., k, ..., 2, 1.
            even = [path[k - 2 : k], path[k : k + 2]]
            odd = [path[: k - 1], path[k + 1 :], path[k - 1 : k + 1]]
            _keep_extending(board, odd if k % 2 else even)
    return board.instance(f"arrival-game-k{k}")


def full_departure_game(algorithm: Algorithm) -> Instance:
    """Lemma 7's adversary: the outer edges of a path of three come and go until the middle one is blocked."""
    board = Board(algorithm)
    path = a, b, c, d = board.vertices(4)
    board.arrive(b, c)
    while board.augmented([b, c]):
        board.arrive(a, b)
        board.arrive(c, d)
        if not board.augmented(path):
            break
        board.depart(a, b)
        board.depart(c, d)
    return board.instance(f"full-departure-k{algorithm.budget}")


def churn(algorithm: Algorithm, seed: int, moves: int = 80, *, limited: bool = True) -> Instance:
    """Seeded random arrivals and departures on a growing graph. If `limited`, no matched edge leaves."""
    board, generator = Board(algorithm), random.Random(seed)
    vertices = board.vertices(4)
    present: list[tuple[str, str]] = []
    while len(board.moves) < moves:
        if generator.random() < 0.15:
            vertices += board.vertices(1)
        leaving = [pair for pair in present if not (limited and board.matched(*pair))]
        u, v = sorted(generator.sample(vertices, 2))
        if leaving and generator.random() < len(present) / (2 * len(vertices)):
            present.remove(pair := generator.choice(leaving))
            board.depart(*pair)
        elif (u, v) not in present:
            present.append((u, v))
            board.arrive(u, v)
    return board.instance(f"churn-{seed}")
