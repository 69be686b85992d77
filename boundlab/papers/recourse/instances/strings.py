"""The string game of Theorems 4 and 5. A string lists the types along an augmenting path.

The moves are reconstructed from the paper's prose and the caption of its Figure 8.
"""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from boundlab import Algorithm, Instance

from .board import Board, Path

String = tuple[int, ...]
#: For each new string, the stretches (first edge, edge after the last) of the old one that it joins.
Plan = list[list[tuple[int, int]]]


def valley(top: int) -> String:
    """0 1 ... top (top - 1) top ... 1 0"""
    return (*range(top + 1), top - 1, *range(top, -1, -1))


def plan(string: String, phase: int, k: int) -> Plan:
    """The adversary's answer when the string is augmented. Edges outside the stretches depart."""
    if len(string) == 5 and string[1] == string[3] == 1 and string[2]:
        return [[(2, 3)], [(0, 1), (4, 5)]]
    if phase == 1 and string == valley(1):
        return [[(0, 1)], [(2, 5)]]
    if phase == 2 and string == valley(k - 2):
        left, right = (0, k - 3), (k + 2, 2 * k - 1)
        return [[(k - 2, k - 1)], [(k, k + 1)], *([[left, right]] if k == 4 else [[left], [right]])]
    return [[(0, len(string))]]


def offspring(string: String, phase: int, k: int) -> list[String]:
    """The strings that replace an augmented one: its stretches, joined and closed by zeros."""
    return [
        (0, *(value for first, stop in group for value in (*(t + 1 for t in string[first:stop]), 0)))
        for group in plan(string, phase, k)
    ]


@cache
def counter_of(string: String) -> int | str:
    """Which counter a string belongs to: "x", "v", or i for a_i. For k = 4, y is a_2 and z is a_4."""
    if len(string) <= 3:
        return max(2, max(string) + 1)
    if string == valley(max(string)):
        return "x"
    return string[2] if string == (0, 1, string[2], 1, 0) else "v"


def balance(string: String, k: int) -> int:
    """The string's share of the sum that Inv 1, Inv 2.2 and Inv 3.2 keep at most 1."""
    counter = counter_of(string)
    return 3 - counter if isinstance(counter, int) else {"x": 2, "v": k - 2}[counter]


def progress(string: String, k: int) -> int:
    """The string's share of the sum that Inv 2.1 and Inv 3.1 keep above a threshold."""
    counter = counter_of(string)
    if k == 4:
        return 7 * (counter == 4)
    return counter * (k - 1) - 3 * k + 7 if isinstance(counter, int) else 0


def largest_size(string: String, k: int) -> int:
    """The most matched edges that the proof allows a string of this counter; the optimum has one more."""
    counter = counter_of(string)
    return 2 if isinstance(counter, int) else {"x": k - 1, "v": k // 2 + 2}[counter]


def faulty_moves(k: int) -> list[str]:
    """Inspect every move of phases 1 and 2, so that the invariants hold in whatever order they are played."""
    faults = []
    strings: list[String] = [(0,)]
    for phase in (1, 2):
        for string in strings:
            if len(string) // 2 > (2 if phase == 1 else largest_size(string, k)):
                faults.append(f"phase {phase}: {string} is too long")
            elif k not in string:
                after = offspring(string, phase, k)
                gain = sum(balance(new, k) for new in after) - balance(string, k)
                loss = progress(string, k) - sum(progress(new, k) for new in after)
                if (phase == 1 and gain != 0) or (phase == 2 and max(gain, loss) > 0):
                    faults.append(f"phase {phase}: {string} to {after} breaks an invariant")
                strings += sorted(set(after) - set(strings))
    return faults


class Position:
    """The strings in play after a move of the adversary, and the phase."""

    def __init__(self, k: int, eps: Fraction) -> None:
        self.k, self.phase = k, 1
        self.strings: Counter[String] = Counter([(0,)])
        self.threshold = 2 * (k - 3) / eps - (k - 1)
        self.claimed = (k * k - 3 * k + 6 - eps) / (k * k - 4 * k + 7)

    def move(self, string: String) -> list[String]:
        after = offspring(string, self.phase, self.k)
        self.strings[string] -= 1
        self.strings.update(after)
        if self.phase == 1 and self._advanced():
            self.phase = 2
        if self.phase == 2 and self.k == 4 and self._mostly_bad():
            self.phase = 3
        return after

    def _advanced(self) -> bool:
        return sum(n * progress(string, self.k) for string, n in self.strings.items()) > self.threshold

    def _mostly_bad(self) -> bool:
        z = sum(n for string, n in self.strings.items() if counter_of(string) == 4)
        return z >= 8 * (self.strings.total() - z)

    def broken(self) -> list[str]:
        """The paper's invariants that do not hold."""
        total = sum(n * balance(string, self.k) for string, n in self.strings.items())
        size = sum(n * (len(string) // 2) for string, n in self.strings.items())
        invariants = {"the algorithm must augment": size + self.strings.total() > self.claimed * size}
        if self.phase == 1:
            invariants["Inv 1"] = total == 1
        elif self.phase == 2:
            invariants["Inv 2.1" if self.k == 4 else "Inv 3.1"] = self._advanced()
            invariants["Inv 2.2" if self.k == 4 else "Inv 3.2"] = total <= 1
        else:
            invariants["z >= 8(x + y)"] = self._mostly_bad()
        return [name for name, holds in invariants.items() if not holds]


@dataclass(frozen=True)
class Game:
    """A finished game. `all_blocked` is false if it ended because the algorithm declined to augment."""

    instance: Instance
    moves: int
    phase: int
    all_blocked: bool
    problems: list[str]


def _carry_out(board: Board, path: Path, stretches: Plan) -> list[Path]:
    kept = {index for group in stretches for first, stop in group for index in range(first, stop)}
    for index in sorted(set(range(len(path) - 1)) - kept):
        board.depart(path[index], path[index + 1])
    return [board.extend(board.chain([path[a : b + 1] for a, b in group])) for group in stretches]


def play_strings(algorithm: Algorithm, k: int, eps: Fraction) -> Game:
    """Play on a real graph, and check each string's types and the invariants at every move."""
    board, position = Board(algorithm), Position(k, eps)
    in_play: list[tuple[String, Path]] = [((0,), board.lone_edge())]
    problems: list[str] = []
    moves = 0
    while not problems and (ready := [entry for entry in in_play if board.augmented(entry[1])]):
        in_play = [entry for entry in in_play if not board.augmented(entry[1])]
        for string, path in ready:
            moves, stretches = moves + 1, plan(string, position.phase, k)
            # Only edges of even type depart, so right types also keep the departures limited.
            if board.types(path) != tuple(t + 1 for t in string):
                problems.append(f"move {moves}: {string} became {board.types(path)}")
                break
            in_play += zip(position.move(string), _carry_out(board, path, stretches))
            problems += [f"move {moves}: {name} fails" for name in position.broken()]
    if board.play.problem:
        problems.append(board.play.problem)
    all_blocked = all(k in string for string, _ in in_play)
    return Game(board.instance(f"string-game-k{k}"), moves, position.phase, all_blocked, problems)
