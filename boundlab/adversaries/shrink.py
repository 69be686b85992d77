"""Fewer and shorter sequences with the same bound. Doubles suggest what to cut; exact solves accept it."""

import warnings
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import highspy
import numpy as np

from ..errors import TimeLimit
from ..instance import Instance
from ..solvers.control import Control
from ..stops import with_found
from .bound import Bound, arrivals_of, certified_bound, instance_at, without_prefixes
from .program import Program

# Long sequences have tiny duals, which must stay above the solver's tolerance.
_OBJECTIVE_SCALE = 1e5
_SAME = 1e-13
# Taking an edge out of the middle rebuilds the LP, so it is tried until so many edges have been rebuilt.
_REBUILDING_BUDGET = 10_000


class _Relaxation:
    """The sequences' LP in doubles, from which a sequence's last arrival can be taken without a rebuild."""

    def __init__(self, sequences: list[Instance], arrivals: str, ordinal: bool, control: Control) -> None:
        self._control = control
        program, self._arrivals = Program(arrivals, ordinal, lazy_disposal=True), arrivals
        self._ends = [program.add(arrivals_of(sequence, arrivals), control) for sequence in sequences]
        self._constraints = list(program.lp.rows.values())
        numbers = {name: k for k, name in enumerate(program.lp.rows)}
        self._rows = {node: {numbers[name] for name in rows} for node, rows in program.rows_at.items()}
        self._users = Counter(row for end in self._ends for node in end.path() for row in self._rows[node])
        self._highs, columns = highspy.Highs(), {name: k for k, name in enumerate(program.lp.bounds)}
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)
        self._highs.addVars(len(columns), np.zeros(len(columns)), np.ones(len(columns)))
        self._highs.changeColCost(columns["c"], -_OBJECTIVE_SCALE)
        for number, row in enumerate(self._constraints):
            places = np.array([columns[name] for name in row.terms], np.int32)
            self._highs.addRow(
                *self._sides(number), len(places), places, np.array([*row.terms.values()], float)
            )
        self.value = self._solve()

    def _sides(self, row: int) -> tuple[float, float]:
        lower, upper = self._constraints[row].lower, self._constraints[row].upper
        return -np.inf if lower is None else float(lower), np.inf if upper is None else float(upper)

    def _solve(self) -> float:
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + self._control.remaining())
        self._highs.run()
        solved = self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return -self._highs.getObjectiveValue() / _OBJECTIVE_SCALE if solved else np.nan

    def trimmed(self) -> list[Instance]:
        """The sequences, each cut short for as long as the value stays."""
        duals, kept = self._highs.getSolution().row_dual, []
        for done, end in enumerate(reversed(self._ends)):
            self._control.report(f"shrinking sequence {done + 1:,} of {len(self._ends):,}")
            node = end
            while node.parent is not None:
                freed = [row for row in self._rows[node] if self._users[row] == 1]
                for row in freed:
                    self._highs.changeRowBounds(row, -np.inf, np.inf)
                if any(duals[row] for row in freed):
                    if not self._solve() <= self.value + _SAME:
                        for row in freed:
                            self._highs.changeRowBounds(row, *self._sides(row))
                        kept.append(instance_at(node, self._arrivals, "sequence"))
                        break
                    duals = self._highs.getSolution().row_dual
                self._users.subtract(self._rows[node])
                node = node.parent
        return kept[::-1] or [instance_at(self._ends[0].path()[0], self._arrivals, "sequence")]


def _without_one_leaf(sequences: list[Instance]) -> Iterator[list[Instance]]:
    """Each way to take a pendant edge out of all the sequences that agree up to it."""
    for prefix in dict.fromkeys(tuple(s.edges[:k]) for s in sequences for k in range(len(s), 0, -1)):
        place, changed = len(prefix) - 1, list(sequences)
        for number, sequence in enumerate(sequences):
            if len(sequence) > 1 and tuple(sequence.edges[: place + 1]) == prefix:
                rest = sequence.edges[:place] + sequence.edges[place + 1 :]
                if not {vertex for edge in rest for vertex in edge[:2]}.issuperset(prefix[-1][:2]):
                    changed[number] = Instance(rest, sequence.name)
        if changed != sequences:
            yield changed


def _thinned(sequences: list[Instance], bound: Bound, control: Control) -> list[Instance]:
    budget = _REBUILDING_BUDGET
    while True:
        for candidate in _without_one_leaf(sequences):
            if (budget := budget - sum(map(len, candidate))) < 0:
                return sequences
            relaxation = _Relaxation(candidate, bound.arrivals, bound.ordinal, control)
            if relaxation.value <= bound.value + _SAME:
                sequences = relaxation.trimmed()
                break
        else:
            return sequences


def _candidates(bound: Bound, control: Control) -> Iterator[list[Instance]]:
    """The smallest first. Doubles miss the smallest losses, and then the exact dual says what is needed."""
    used = [instance for _, instance in sorted(bound.mixture, key=lambda play: play[0], reverse=True)]
    try:
        trimmed = _Relaxation(used, bound.arrivals, bound.ordinal, control).trimmed()
    except OverflowError:  # weights beyond doubles
        pass
    else:
        if (thinned := _thinned(trimmed, bound, control)) is not trimmed:
            yield thinned
        yield trimmed
    yield without_prefixes(used)


def shrunk(bound: Bound, control: Control) -> Bound:
    """A bound that is no larger, from parts of the sequences, which stay in any class that held them."""
    try:
        with control.interrupting():
            return _smallest(bound, control)
    except TimeLimit:
        warnings.warn("the time limit passed while shrinking, so the sequences are not shrunk", stacklevel=1)
        return bound
    except KeyboardInterrupt as stop:
        raise with_found(stop, replace(bound, interrupted=True)) from None


def _smallest(bound: Bound, control: Control) -> Bound:
    edges = sum(map(len, bound.sequences))
    for sequences in _candidates(bound, control):
        if len(sequences) <= len(bound.sequences) and sum(map(len, sequences)) <= edges:
            candidate = certified_bound(sequences, bound.arrivals, bound.ordinal, control)
            if candidate.value <= bound.value:
                return replace(candidate, exhaustive=bound.exhaustive, space=bound.space)
    return bound
