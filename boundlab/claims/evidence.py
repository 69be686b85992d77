"""What a claim's function records: exact findings, and the files that let anyone replay them."""

from __future__ import annotations

import copy
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ..adversaries import Bound
from ..check.numbers import Number, brief
from ..errors import InputError, SolverError, quote
from ..formats.certificate import certificate_text
from ..formats.edge_list import edge_list_text
from ..instance import Instance
from ..limits import MAX_SEQUENCES
from ..markup import cell
from ..model.lp import LP, fresh_name
from ..model.numbers import exact
from ..online.algorithm import Algorithm
from ..online.attack import AttackResult, attack_algorithm
from ..online.runner import RunResult, run_algorithm
from ..parallel import Progress
from ..solvers import Solution, solve_in_floats, solve_lp
from ..tabular.result import Verification
from ..tabular.verify import verify_algorithm
from .memory import ProofMemory

if TYPE_CHECKING:
    from ..model.family import Family
    from ..proofs import Proof


@dataclass(frozen=True)
class Finding:
    text: str
    holds: bool
    #: statement, step or support
    kind: str


@dataclass(frozen=True)
class Curve:
    """Exact points to plot, and the value that they tend to."""

    x_label: str
    y_label: str
    points: list[tuple[Number, Number]]
    limit: Any


@dataclass(frozen=True)
class Drawing:
    """A graph at the end of a run: each edge with its fraction, and each vertex's dual."""

    title: str
    edges: list[tuple[str, str, Number]]
    duals: dict[str, Fraction]

    @staticmethod
    def of(title: str, result: RunResult) -> Drawing:
        run = result.state
        duals = {vertex: run.dual(vertex) for edge in run.edges for vertex in edge[:2]}
        return Drawing(title, [(edge.u, edge.v, run.fraction(edge)) for edge in run.edges], duals)


@dataclass(frozen=True)
class HeadlineValues:
    """A bound as the evidence gives it, and what a floating-point solver finds at these parameters."""

    exact: str
    floating: float | None
    parameters: str


class Evidence:
    """Passed to a claim's function. Any finding that fails decides the verdict: `refuted` or `gap`."""

    def __init__(self, published: Any, thorough: bool = False, memory: ProofMemory | None = None) -> None:
        #: The claim's published value, to compare against.
        self.published, self.thorough = published, thorough
        self.findings: list[Finding] = []
        self.computed_text = self.scope_text = ""
        self.complete = False
        self.notes: list[str] = []
        self.files: dict[str, str] = {}
        self.latex: dict[str, str] = {}
        self.tables: list[tuple[str, list[str], list[list[str]]]] = []
        self.curves: list[Curve] = []
        self.drawings: list[Drawing] = []
        self.headline_values: HeadlineValues | None = None
        self._memory = memory or ProofMemory()

    def holds(self, condition: Any, text: str) -> bool:
        """Record a consequence of the statement itself. If it is false, the claim is refuted."""
        return self._find(condition, text, "statement")

    def step(self, condition: Any, text: str) -> bool:
        """Record a step of the argument. If it is false, the claim has a gap."""
        return self._find(condition, text, "step")

    def supports(self, condition: Any, text: str) -> bool:
        """Record what a gap or a refutation itself rests on. If it is false, no verdict is as on record."""
        return self._find(condition, text, "support")

    def _find(self, condition: Any, text: str, kind: str) -> bool:
        # A number, a list or an undecided formula would pass for true without having been compared.
        if type(condition).__name__ not in ("bool", "BooleanTrue", "BooleanFalse"):
            raise InputError(f"the finding {quote(text)} must be True or False, not {quote(condition)}")
        self.findings.append(Finding(text, bool(condition), kind))
        return bool(condition)

    def computed(self, value: Any) -> None:
        """What is shown beside the published value."""
        self.computed_text = cell(value)

    def headline(self, value: Any, model: LP | Family, /, **parameters: Any) -> None:
        """Fill in the claim's headline row: its exact value, and beside it the model's optimum in floats."""
        try:
            lp = model if isinstance(model, LP) else model.at(**parameters)
            floating = solve_in_floats(lp, "highs").value
        except SolverError:
            # The float is only shown, so its solver's failure must not cost a verdict.
            floating = None
        where = ", ".join(f"{name} = {setting}" for name, setting in parameters.items())
        self.headline_values = HeadlineValues(cell(value), floating, where)

    def scope(self, text: str, *, complete: bool = False) -> None:
        """Say what was covered. `complete` asserts that it is the whole statement: the claim is proved."""
        self.scope_text, self.complete = text, complete

    def note(self, text: str) -> None:
        """Add a remark to the report. It does not bear on the verdict."""
        self.notes.append(text)

    def table(self, title: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
        """Add a table to the report."""
        self.tables.append((title, list(header), [[cell(value) for value in row] for row in rows]))

    def plot(self, x_label: str, y_label: str, points: Iterable[tuple[Any, Any]], limit: Any = None) -> None:
        """Add a curve of exact points to the report, with the value that they tend to."""
        self.curves.append(Curve(x_label, y_label, [(exact(x), exact(y)) for x, y in points], limit))

    def attach(self, name: str, text: str) -> None:
        """Keep a file, which `reproduce --out` writes and links."""
        stem, dot, ending = name.rpartition(".")
        taken = {known.rpartition(".")[0] for known in self.files if known.endswith(dot + ending)}
        self.files[fresh_name(stem, taken) + dot + ending] = text

    @staticmethod
    def rounds_to(value: Any, printed: str) -> bool:
        """Whether the exact value, or all of an enclosure (low, high), rounds to the digits printed."""
        if not isinstance(printed, str):
            raise InputError(
                f"a printed decimal is given as text, so that its digits count, not as {printed}"
            )
        # Only a decimal is rounded: a fraction or an integer is meant exactly.
        digits = re.fullmatch(r"[+-]?\d*\.(\d+)(?:[eE]([+-]?\d{1,4}))?", printed.strip())
        half = Fraction(10) ** (int(digits[2] or 0) - len(digits[1])) / 2 if digits else 0
        ends = [exact(end) - exact(printed) for end in (value if isinstance(value, tuple) else (value,))]
        inside = all(-half <= end <= half for end in ends)
        if not inside and min(ends) <= half and max(ends) >= -half:
            raise InputError(f"the enclosure is too wide to be compared with {printed}")
        return inside

    def solve(self, model: LP | Family, /, **parameters: Any) -> Solution:
        """Solve exactly, and keep the certificate."""
        if not isinstance(model, LP):
            self._typeset(model)
        solution = solve_lp(model if isinstance(model, LP) else model.at(**parameters))
        name = "-".join([model.name, *(f"{key}={value}" for key, value in parameters.items())])
        self.attach(f"{name}.json", certificate_text(solution.certificate()))
        return solution

    def optimum(self, model: LP | Family, /, **parameters: Any) -> Fraction:
        """The same, for an LP that must have an optimum: its value."""
        solution = self.solve(model, **parameters)
        if solution.value is None:
            raise InputError(f"{model.name} is {solution.status}, so it has no optimum")
        return solution.value

    def bound(self, bound: Bound, name: str = "adversary") -> Fraction:
        """Keep an adversary's certificate, and return its value."""
        self.attach(f"{name}.json", certificate_text(bound.certificate()))
        return bound.value

    def run(self, algorithm: Algorithm, instance: Instance, *, draw: bool = False) -> RunResult:
        """Run a copy of the algorithm and keep its edge list and trace. The result is left to be judged."""
        trace = io.StringIO()
        result = run_algorithm(copy.deepcopy(algorithm), instance, trace)
        self.attach(f"{instance.name}.txt", edge_list_text(instance))
        self.attach(f"{instance.name}.jsonl", trace.getvalue())
        if draw:
            self.drawings.append(Drawing.of(instance.name, result))
        return result

    def attack(
        self,
        algorithm: Algorithm,
        edges: int,
        *,
        graphs: str | None = None,
        max_degree: int | None = None,
        online_degree: int | None = None,
        weights: Iterable[Any] | None = None,
        limit: int = MAX_SEQUENCES,
        samples: int = 4000,
        seed: int = 0,
        scheduler: str | None = None,
        progress: Progress | None = None,
    ) -> AttackResult:
        """Search the algorithm's class. That every run passes is a step, and the witness's run is kept.

        The keywords are those of `boundlab.attack`.
        """
        result = attack_algorithm(
            lambda: copy.deepcopy(algorithm), edges, graphs=graphs, max_degree=max_degree,
            online_degree=online_degree, weights=weights, limit=limit, samples=samples, seed=seed, jobs=1,
            scheduler=scheduler, progress=progress,
        )  # fmt: skip
        how = f"all {result.tried:,}" if result.exhaustive else f"{result.tried:,} short or random"
        outcome = (
            f"one fails at {result.problem}" if result.failures else f"worst {brief(result.worst_ratio)}"
        )
        runs = f"the runs on {how} sequences of up to {edges} edges pass ({outcome})"
        self.step(bool(result), f"{runs}, for {result.conditions}")
        self.run(algorithm, result.witness, draw=bool(result.failures))
        return result

    def verify(
        self,
        algorithm: Algorithm,
        name: str = "algorithm",
        *,
        graphs: str | None = None,
        max_degree: int | None = None,
        online_degree: int | None = None,
    ) -> Verification:
        """Prove the algorithm's ratio on all of its class, as a step, and keep its table or a failing run.

        The keywords are those of `boundlab.verify`.
        """
        result = verify_algorithm(lambda: copy.deepcopy(algorithm), graphs, max_degree, online_degree)
        statement = result.statement if result.proved else f"{name} has a table ({result.statement})"
        self.step(result.proved, f"{statement}; this is for {result.conditions}")
        if result.proved:
            self.attach(f"{name}-table.json", result.text())
            self.note(f"For {name}, {result.agreement}.")
        elif result.failing:
            self.run(algorithm, result.failing, draw=True)
        return result

    def prove(
        self,
        family: Family,
        value: Any = None,
        *,
        parameters: Mapping[str, Any] | None = None,
        at_most: Any = None,
        at_least: Any = None,
        for_all: Iterable[str] | None = None,
        primal: Mapping[str, Any] | None = None,
        dual: Mapping[str, Any] | None = None,
        time_limit: float | None = None,
        progress: Progress | None = None,
    ) -> Proof:
        """Prove the family's optimum for all values of its parameter, as a step, and keep the proof.

        The keywords are those of `boundlab.prove`.
        """
        self._typeset(family)
        proof = self._memory.prove(
            family, value, parameters=parameters, at_most=at_most, at_least=at_least, for_all=for_all,
            primal=primal, dual=dual, time_limit=time_limit, progress=progress,
        )  # fmt: skip
        self.step(proof.proved, proof.statement)
        if proof.proved:
            self.attach(f"{family.name}-proof.json", proof.text())
            self.attach(f"{family.name}-proof.tex", proof.latex())
        return proof

    def _typeset(self, family: Family) -> None:
        from ..model.latex import family_latex

        if family.name not in self.latex:
            self.latex[family.name] = family_latex(family)
