"""Three large LPs as an expert would hand them to HiGHS: a variable for each prefix sum, and doubles.

Usage: python benchmarks/baselines.py NAME SIZE. It prints the optimum, and shares no code with boundlab.
"""

import sys
from collections.abc import Hashable
from itertools import product

import highspy
import numpy as np

INF = highspy.kHighsInf
# No simplex pivots follow the crossover. On tang_zhang they would take minutes, and change no digit.
OPTIONS = {"output_flag": False, "threads": 1, "solver": "ipm", "simplex_iteration_limit": 0}


class Model:
    """Nonnegative variables, made on first use."""

    def __init__(self) -> None:
        self.columns: dict[Hashable, int] = {}
        self.starts: list[int] = []
        self.indices: list[int] = []
        self.values: list[float] = []
        self.lower: list[float] = []
        self.upper: list[float] = []

    def row(self, lower: float, upper: float, *terms: tuple[float, Hashable]) -> None:
        merged: dict[int, float] = {}
        for a, name in terms:
            j = self.columns.setdefault(name, len(self.columns))
            merged[j] = merged.get(j, 0) + a
        self.starts.append(len(self.indices))
        self.indices += merged
        self.values += merged.values()
        self.lower.append(lower)
        self.upper.append(upper)

    def highs(self, sense: int, objective: dict[Hashable, float]) -> highspy.Highs:
        n, highs = len(self.columns), highspy.Highs()
        for option, value in OPTIONS.items():
            highs.setOptionValue(option, value)
        highs.passModel(
            n, len(self.starts), len(self.values), int(highspy.MatrixFormat.kRowwise), sense, 0.0,
            np.array([objective.get(name, 0.0) for name in self.columns]), np.zeros(n), np.full(n, INF),
            np.array(self.lower), np.array(self.upper), np.array(self.starts, np.int32),
            np.array(self.indices, np.int32), np.array(self.values), np.zeros(n, np.int32),
        )  # fmt: skip
        return highs


def tang_zhang(n: int) -> highspy.Highs:
    model = Model()
    for i in range(1, n + 1):
        model.row(1, 1, (1, ("h", i, n)))
        model.row(0, 0, (1, ("H", i, i)), (-i / n, ("h", i, i)))
        for j in range(i, n + 1):
            h, gain = ("h", i, j), ("H", i, j)
            if j > i:
                before, rate = ("h", i, j - 1), (j - 0.5) / n
                model.row(0, 4 / n, (1, h), (-1, before))
                model.row(0, 0, (1, gain), (-1, ("H", i, j - 1)), (-rate, h), (rate, before))
            model.row(0, 4 / n, (1, h), (-1, ("h", i - 1, j)))
            model.row(-INF, 1 - j / n - 2.5 / n**2, (1, "c"), (-1, gain))
            for l in range(n - j, n + 1) if j < n else ():  # noqa: E741
                model.row(
                    -INF, 1 - l / n - 5 / n**2, (1, "c"), (1 - l / n, h), (-1, gain), (-1, ("H", n - j, l))
                )
    return model.highs(-1, {"c": 1})


def jms(k: int) -> highspy.Highs:
    model, clients = Model(), range(1, k + 1)
    model.row(-INF, 1, (1, "f"), *((1, ("d", j)) for j in clients))
    for i in clients:
        if i < k:
            model.row(-INF, 0, (1, ("a", i)), (-1, ("a", i + 1)))
        for j in clients:
            if j < i:
                if i < k:
                    model.row(0, INF, (1, ("r", i, j)), (-1, ("r", i + 1, j)))
                model.row(-INF, 0, (1, ("a", i)), (-1, ("r", i, j)), (-1, ("d", i)), (-1, ("d", j)))
            model.row(0, INF, (1, ("x", i, j)), (-1, ("r", i, j) if j < i else ("a", i)), (1, ("d", j)))
        model.row(-INF, 0, (-1, "f"), *((1, ("x", i, j)) for j in clients))
    return model.highs(-1, {("a", j): 1 for j in clients})


def mahdian_yan(n: int) -> highspy.Highs:
    """Only the prefix sums y are variables; x is the difference of two of them."""
    model, span = Model(), range(1, n + 1)

    def x(sign: int, a: int, r: int, p: int) -> list[tuple[float, Hashable]]:
        return [(sign, (a, r, p)), (-sign, (a - 1, r, p))][: min(a, 2)]

    for a, r, p in product(span, repeat=3):
        model.row(0, INF, *x(1, a, r, p))
        model.row(1 / n, INF, (1, (a, r, a)), (1, (r, a, p)))
        if a < n and p <= a:
            model.row(0, INF, (1, (a + 1, r, p + 1)), (-1, (a, r, p)))
            model.row(0, INF, (1, (a + 1, r, p)), (-1, (a, r, a + 1)))
        if p >= a + 2:
            model.row(0, 0, (1, (a, r, p)), (-1, (a, r, a + 1)))
        if p == 1 and r < a:
            model.row(0, 0, *(term for q in span for term in (*x(1, a, r, q), *x(-1, r, a, q))))
    return model.highs(1, {(n, r, p): 1 / n for r in span for p in span})


if __name__ == "__main__":
    solver = {f.__name__: f for f in (tang_zhang, jms, mahdian_yan)}[sys.argv[1]](int(sys.argv[2]))
    solver.run()
    # A run that ends at the limit on pivots reports a maximum with the wrong sign. All three are positive.
    print(abs(solver.getObjectiveValue()))
