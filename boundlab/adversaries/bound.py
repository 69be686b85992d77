"""The certified bound that given arrival sequences put on every fractional algorithm."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from ..check.numbers import brief, show
from ..check.text import FilePath
from ..errors import InputError, unknown
from ..formats.certificate import write_certificate
from ..instance import OFFLINE, ONLINE, Edge, Instance
from ..markup import html_table
from ..online.classes import GRAPHS_IN_WORDS, GraphClass, Guard
from ..online.sequences import Space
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


def class_text(space: Space) -> str:
    """A class in words, with each of its limits."""
    kind = space.kind
    graphs = "bipartite" if (kind.arrivals, kind.graphs) == ("vertex", "any") else kind.graphs
    degrees = (("maximum degree", kind.max_degree), ("online degree", kind.online_degree))
    limits = [f"at most {space.edges:,} edge{'s' * (space.edges != 1)}"]
    limits += [f"{words} at most {limit:,}" for words, limit in degrees if limit]
    if space.weights == (1,):
        return f"unweighted {GRAPHS_IN_WORDS[graphs]} with {' and '.join(limits)}"
    weights = ", ".join(map(show, space.weights))
    return f"{GRAPHS_IN_WORDS[graphs]} with {', '.join(limits)} and weights in {{{weights}}}"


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
    #: What the checker says that the certificate proves, with every condition.
    statement: str = ""
    #: The class that was listed or searched, if any.
    space: Space | None = None

    @property
    def scope(self) -> str:
        """Against what the value is the best ratio, and not only a bound on that."""
        model = f"in the {self.arrivals} model" + ", for ordinal algorithms" * self.ordinal
        if self.space is None:
            return f"these sequences and their prefixes, {model}"
        if self.exhaustive:
            return f"the whole class: {class_text(self.space)}, {model}"
        return (
            f"the sequences found and their prefixes; a longer search may lower it for "
            f"{class_text(self.space)}, {model}"
        )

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
        return f"<{self._headline()}; the best ratio against {self.scope}>"

    def _headline(self) -> str:
        return f"Bound {brief(self.value, 'upper')} from {len(self.mixture)} sequences, checked"

    def _repr_html_(self) -> str:
        rows = [(p, ", ".join(f"{e.u}-{e.v}" for e in instance.edges)) for p, instance in self.mixture]
        caption = f"{self._headline()}: {self.statement}. It is the best ratio against {self.scope}."
        return html_table(caption, ("probability", "sequence"), rows)


def certified_bound(instances: list[Instance], arrivals: str, ordinal: bool, control: Control) -> Bound:
    """Solve the sequences' LP exactly, and have the checker accept it."""
    require_model(arrivals)
    program = Program(arrivals, ordinal)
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
    return replace(bound, statement=require_valid(bound.certificate(), "the adversary's LP"))
