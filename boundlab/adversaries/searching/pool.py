"""The LP of a changing set of histories, in doubles, which keeps its basis from one solve to the next."""

import random
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, compress

import highspy
import numpy as np

from ...limits import Deadline
from ...online.sequences import Space
from ...solvers import session  # noqa: F401  (importing it keeps HiGHS's banner off standard output)
from .endings import TOLERANCE, Ending, ending_at, worst_ending
from .histories import ONE_EDGE, History, Pairs

# Deep histories have tiny duals, which must stay above the solver's tolerance.
_OBJECTIVE_SCALE = 1000.0
_LEAST_MASS = 1e-10
_SMALL = 100
_OPTIONS = {
    "output_flag": False, "presolve": "off", "solver": "simplex", "simplex_scale_strategy": 0,
    "primal_feasibility_tolerance": 1e-8,
    # Steepest-edge weights would be computed afresh after each change, which costs more than the pivots.
    "simplex_dual_edge_weight_strategy": 1,
}  # fmt: skip


@dataclass(slots=True)
class _Row:
    """The sum of the terms is at least `lower`. Column 0 is the ratio."""

    history: History
    columns: list[int]
    coefficients: list[int]
    lower: int
    leaves: tuple[int, ...] = ()
    #: Whether it stays for as long as its history does, since nothing would bring it back.
    lasting: bool = False
    last_tight: int = 0


class Pool:
    def __init__(self, space: Space, generator: random.Random) -> None:
        self.space, self.root, self.ratio, self.round = space, History(), 1.0, 0
        #: Each history comes after its parent.
        self.histories: list[History] = []
        self._generator, self._disposal = generator, space.kind.arrivals == "free-disposal"
        self._rows: list[_Row] = []
        self._used: list[_Row] = []
        self._width = 1
        self._highs = highspy.Highs()
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self._clear()

    def _clear(self) -> None:
        self._highs.clearModel()
        self._highs.addVar(0, 1)
        self._highs.changeColCost(0, -_OBJECTIVE_SCALE)

    def add(self, history: History) -> History:
        """Take in the history and its prefixes. Returns the pool's own copy."""
        missing = []
        while history.parent is not None and not history.columns:
            missing.append(history)
            history = history.parent
        for new in reversed(missing):
            if new.edges[-1] not in history.children:
                self._attach(new, history)
            history = history.children[new.edges[-1]]
        return history

    def _attach(self, history: History, parent: History) -> None:
        edge = history.edges[-1]
        history.parent, parent.children[edge], history.last_needed = parent, history, self.round
        history.columns, history.verified = [*parent.columns, self._width], False
        self._width += 1
        self.histories.append(history)
        if not self._disposal:
            return
        # Disposal can wait until a neighbour needs the room.
        for place, (u, v) in enumerate(parent.edges):
            if u in edge or v in edge:
                history.columns[place] = self._width
                self._rows.append(_Row(history, [parent.columns[place], self._width], [1, -1], 0, (), True))
                self._width += 1
        for vertex in edge:
            if history.degrees[vertex] > 1:
                self._limit_load(history, vertex)

    def add_sequences(self, sequences: Iterable[Pairs]) -> None:
        for edges in sequences:
            length = _length_before_leaves(edges)
            history = self.root
            for edge in edges[:length]:
                history = self.add(history.after(edge))
            self.add_ending(history, ending_at(history, [u for u, _ in edges[length:]], self.space))

    def add_ending(self, history: History, ending: Ending) -> None:
        columns = [0, *compress(history.columns, ending.shares)]
        coefficients = [-ending.optimum, *filter(None, ending.shares)]
        self._rows.append(
            _Row(history, columns, coefficients, -len(ending.leaves), ending.leaves, False, self.round)
        )

    def _limit_load(self, history: History, vertex: int) -> None:
        columns = [column for column, edge in zip(history.columns, history.edges) if vertex in edge]
        self._rows.append(_Row(history, columns, [-1] * len(columns), -1, (), True))

    def _pass_on_changes(self) -> None:
        if more := self._width - self._highs.getNumCol():
            self._highs.addVars(more, np.zeros(more), np.ones(more))
        if rows := self._rows[self._highs.getNumRow() :]:
            starts = np.cumsum([0, *(len(row.columns) for row in rows)], dtype=np.int32)
            self._highs.addRows(
                len(rows), np.array([row.lower for row in rows], float), np.full(len(rows), np.inf),
                starts[-1], starts[:-1], np.fromiter(chain(*(row.columns for row in rows)), np.int32),
                np.fromiter(chain(*(row.coefficients for row in rows)), float),
            )  # fmt: skip

    def solve(self, passes: int, deadline: Deadline) -> bool:
        """Solve, adding the rows that the solution breaks. False if not even one pass succeeded."""
        self.round += 1
        for done in range(passes):
            self._pass_on_changes()
            allowed = max(deadline.left(), 0.01)
            self._highs.setOptionValue("time_limit", self._highs.getRunTime() + allowed)
            self._highs.run()
            if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                self._highs.clearSolver()
                return False
            solution = self._highs.getSolution()
            values = np.round(solution.col_value, 10).tolist()
            self.ratio = values[0]
            for history in self.histories:
                if (fractions := [values[k] for k in history.columns]) != history.fractions:
                    history.fractions, history.verified = fractions, False
            if done == passes - 1 or deadline.has_passed() or not self._add_broken_rows():
                break
        self._weigh(solution)
        return True

    def _add_broken_rows(self) -> bool:
        before = len(self._rows)
        for history in self.histories:
            if history.verified:
                continue
            count = len(self._rows)
            for vertex in () if self._disposal else history.edges[-1]:
                if history.degrees[vertex] > 1:
                    load = sum([x for x, edge in zip(history.fractions, history.edges) if vertex in edge])
                    if load > 1 + TOLERANCE:
                        self._limit_load(history, vertex)
            if ending := worst_ending(history, self.ratio, self.space, self._generator):
                self.add_ending(history, ending)
            history.verified = len(self._rows) == count
        return len(self._rows) > before

    def _weigh(self, solution: highspy.HighsSolution) -> None:
        for history in (self.root, *self.histories):
            history.mass = 0.0
        self._used = []
        for row, dual, value in zip(self._rows, solution.row_dual, solution.row_value):
            if value < row.lower + TOLERANCE:
                row.last_tight = self.round
                if (mass := dual / _OBJECTIVE_SCALE) > _LEAST_MASS:
                    row.history.mass += mass
                    self._used.append(row)
        for history in reversed(self.histories):
            if history.mass and history.parent:
                history.parent.mass += history.mass
                history.last_needed = self.round

    def needed_sequences(self) -> list[Pairs]:
        """The sequences that the dual uses, with their endings written out."""
        found: dict[Pairs, None] = {}
        for row in self._used:
            history = row.history
            if row.lasting and any(child.mass for child in history.children.values()):
                continue
            # A leaf at one end of a lone edge goes to the lower end.
            ends = [v - (history.is_upper_twin(v) and v - 1 not in row.leaves) for v in row.leaves]
            found[*history.edges, *((v, len(history.degrees) + k) for k, v in enumerate(ends))] = None
        return list(found) or ONE_EDGE

    def prune(self, size: int, patience: int) -> None:
        """Drop slack rows, histories unused for over `patience` rounds, and all but the `size` heaviest."""
        needed = sorted((history for history in self.histories if history.mass), key=lambda h: -h.mass)
        light, kept = set(needed[size:]), {self.root, *self.root.children.values()}
        # While the pool is small, it keeps everything: the first gains need many histories at once.
        oldest = self.round - patience if len(self.histories) > _SMALL else 0
        for history in self.histories:
            if history.parent in kept and history.last_needed >= oldest and history not in light:
                kept.add(history)
        self._keep_only(kept)

    def _keep_only(self, kept: set[History]) -> None:
        basis = self._highs.getBasis()
        alive = [
            row.history in kept and (row.lasting or row.last_tight >= self.round - 1) for row in self._rows
        ]
        for history in self.histories:
            if history not in kept and history.parent:
                del history.parent.children[history.edges[-1]]
        self.histories = [history for history in self.histories if history in kept]
        self._rows = list(compress(self._rows, alive))
        columns = sorted({0}.union(*(history.columns for history in self.histories)))
        renumbered = {column: k for k, column in enumerate(columns)}
        for part in chain[History | _Row](self.histories, self._rows):
            part.columns = [renumbered[column] for column in part.columns]
        self._width, statuses = len(columns), basis.col_status
        basis.col_status = [statuses[column] for column in columns]
        basis.row_status = list(compress(basis.row_status, alive))
        basis.alien = True  # HiGHS then mends it, if it is no longer square
        self._clear()
        self._pass_on_changes()
        self._highs.setBasis(basis)


def _length_before_leaves(edges: Pairs) -> int:
    """Where the last run of leaves begins that hang from different vertices, all older than the run."""
    length, ends = len(edges), set[int]()
    while length > 1:
        u, v = edges[length - 1]
        count = 1 + max(w for _, w in edges[: length - 1])
        if not u < count <= v or u in ends or v in ends:
            break
        ends.add(u)
        length -= 1
    return length
