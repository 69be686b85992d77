"""What a result on an algorithm holds for: its parameters, its arrival model and its instances."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

from ..settings import arguments_of, as_settings, with_settings
from .algorithm import Algorithm, class_of
from .classes import GRAPHS_IN_WORDS, GraphClass


@dataclass(frozen=True)
class Conditions:
    """What a result is about. `str` gives it in words, and `summary` as JSON."""

    algorithm: str
    parameters: dict[str, str]
    kind: GraphClass
    budget: int | None = None
    #: The one instance that was run, if the result is not about the whole class.
    instance: str | None = None
    #: The most edges and the weights that an instance may have, if the result has such limits.
    max_edges: int | None = None
    weights: str | None = None

    @staticmethod
    def of(algorithm: Algorithm, instance: str | None = None) -> "Conditions":
        """Its parameters are taken from the attributes that have the names of its constructor's arguments."""
        kept = {name: getattr(algorithm, name, None) for name in arguments_of(type(algorithm))}
        title = type(algorithm).__name__
        return Conditions(title, as_settings(kept), class_of(algorithm), algorithm.budget, instance)

    def named(
        self, algorithm: str | None, parameters: Mapping[str, object], of_instance: Mapping[str, object]
    ) -> "Conditions":
        """With the name that the user gave, and the parameters of the algorithm and of its instance."""
        return replace(
            self,
            algorithm=algorithm or self.algorithm,
            parameters=self.parameters | as_settings(parameters),
            instance=self.instance and with_settings(self.instance, of_instance),
        )

    def summary(self) -> dict[str, Any]:
        fields = asdict(self)
        kind = fields.pop("kind")
        return fields | kind

    def _instances(self) -> str:
        kind = self.kind
        limits = [
            f"{words} {limit}"
            for words, limit in (
                ("maximum degree", kind.max_degree),
                ("online degree at most", kind.online_degree),
                ("weights among", self.weights),
            )
            if limit is not None
        ]
        if self.max_edges is not None:
            limits.append(f"at most {self.max_edges} edge{'' if self.max_edges == 1 else 's'}")
        graphs = f"{'weighted' if kind.weighted else 'unweighted'} {GRAPHS_IN_WORDS[kind.graphs]}"
        return f"{graphs} with {' and '.join(limits)}" if limits else graphs

    def __str__(self) -> str:
        algorithm = with_settings(self.algorithm, self.parameters)
        budget = "" if self.budget is None else f" with a budget of {self.budget}"
        return (
            f"{algorithm} in the {self.kind.arrivals} model{budget}, on {self.instance or self._instances()}"
        )

    def __repr__(self) -> str:
        return f"<{self}>"
