"""The certified bound that given arrival sequences put on every fractional algorithm."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from ..check.numbers import brief
from ..check.text import FilePath
from ..errors import InputError, unknown
from ..formats.certificate import write_certificate
from ..instance import OFFLINE, ONLINE, Edge, Instance
from ..markup import html_table
from ..online.classes import GraphClass, Guard
from ..parallel import Progress
from ..solvers import Solution, solve_within
from ..solvers.control import Control
from ..solvers.solution import require_valid
from .program import Arrival, Node, Program

MODELS = ("edge", "free-disposal", "vertex")
MAX_SEQUENCE = 1000


def require_model(arrivals: str) -> None:
    if arrivals not in MODELS:
        raise unknown("arrival model for an adversary", arrivals, MODELS)


def arrivals_of(instance: Instance, arrivals: str) -> list[Arrival]:
    if not 1 <= len(instance) <= MAX_SEQUENCE:
        raise InputError(f"{instance.name}: a sequence must have from 1 to {MAX_SEQUENCE:,} edges")
    guard = Guard(GraphClass(arrivals, weighted=True))
    return [guard.admit(step, instance) for step in instance.steps(arrivals)]


def instance_at(node: Node, arrivals: str, name: str) -> Instance:
    if arrivals != "vertex":
        return Instance(node.edges, name)
    return Instance([(u.removeprefix(ONLINE), v.removeprefix(OFFLINE), w) for u, v, w in node.edges], name)


def without_prefixes(sequences: list[Instance]) -> list[Instance]:
    """A bound covers every prefix, so a sequence that another one extends adds nothing."""
    prefixes = {tuple(sequence.edges[:k]) for sequence in sequences for k in range(len(sequence))}
    return [sequence for sequence in sequences if tuple(sequence.edges) not in prefixes]


@dataclass(frozen=True, repr=False)
class Bound:
    """No fractional algorithm beats `value` on every prefix of the sequences, and `decisions` attain it."""

    value: Fraction
    #: The adversary that the dual describes: it plays each of these with its probability.
    mixture: list[tuple[Fraction, Instance]]
    #: For each history: its edges, and the algorithm's fraction on each after the last has arrived.
    decisions: list[dict[Edge, Fraction]]
    solution: Solution
    witnesses: dict[str, Any]
    #: For a class: whether the value is the best ratio against all of it, and not only a bound on that.
    exhaustive: bool | None = field(default=None)
    #: Whether an interrupt cut the search short.
    interrupted: bool = False
    #: The certificate's sequences. The mixture plays prefixes of them.
    sequences: list[Instance] = field(default_factory=list)

    @property
    def arrivals(self) -> str:
        return str(self.witnesses["arrivals"])

    @property
    def ordinal(self) -> bool:
        return bool(self.witnesses["ordinal"])

    def certificate(self) -> dict[str, Any]:
        """The LP's certificate, with the sequences that its rows stand for."""
        return self.solution.certificate() | {"adversary": self.witnesses}

    def save(self, path: FilePath) -> None:
        """Write the certificate. As .vipr it is about the LP alone, without the sequences."""
        write_certificate(self.certificate(), path)

    def __repr__(self) -> str:
        return f"<Bound {brief(self.value)} from {len(self.mixture)} sequences, checked>"

    def _repr_html_(self) -> str:
        rows = [(p, ", ".join(f"{e.u}-{e.v}" for e in instance.edges)) for p, instance in self.mixture]
        return html_table(repr(self)[1:-1], ("probability", "sequence"), rows)


def certified_bound(
    instances: list[Instance],
    arrivals: str,
    ordinal: bool,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Bound:
    """Solve the sequences' LP exactly, and have the checker accept it."""
    require_model(arrivals)
    program, control = Program(arrivals, ordinal), Control(time_limit, progress)
    if not instances:
        raise InputError("an adversary needs at least one sequence")
    ends = [program.add(arrivals_of(instance, arrivals), control) for instance in instances]
    solution = solve_within(program.lp, control)
    assert solution.value is not None
    stops = {node: solution.dual[row] for row, node in program.stops.items() if solution.dual[row]}
    # Nothing has a dual when the ratio is 1, and then any sequence will do.
    stops = stops or {ends[0]: Fraction(1)}
    mass = sum(stops.values())
    bound = Bound(
        solution.value,
        [
            (y / mass, instance_at(node, arrivals, f"sequence-{k}"))
            for k, (node, y) in enumerate(stops.items(), 1)
        ],
        [{edge: solution.primal[x] for edge, x in zip(node.edges, node.x)} for node in program.first[1:]],
        solution,
        {
            "arrivals": arrivals,
            "ordinal": ordinal,
            "sequences": [{"steps": [program.witnesses(node) for node in end.path()]} for end in ends],
        },
        sequences=instances,
    )
    require_valid(bound.certificate(), "the adversary's LP")
    return bound
