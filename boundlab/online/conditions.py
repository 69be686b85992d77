"""What a result on an algorithm holds for: its parameters, its arrival model and its instances."""

import inspect
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from typing import Any

from ..markup import cell
from .algorithm import Algorithm, class_of
from .classes import GraphClass

_GRAPHS = {
    "any": "graphs",
    "bipartite": "bipartite graphs",
    "forest": "forests",
    "growing-tree": "growing trees",
}


def _setting(value: object) -> str:
    """As `-p` takes it."""
    if isinstance(value, list | tuple):
        return ",".join(map(_setting, value))
    return str(value).lower() if isinstance(value, bool) else cell(getattr(value, "__name__", value))


def _settings(values: Mapping[str, object]) -> dict[str, str]:
    return {name: _setting(value) for name, value in values.items() if value is not None}


def with_settings(title: str, values: Mapping[str, object]) -> str:
    """A name with its parameters, as in `min-index (p = 2/3,1/3)`."""
    settings = ", ".join(f"{name} = {value}" for name, value in _settings(values).items())
    return f"{title} ({settings})" if settings else title


def arguments_of(function: Callable[..., object]) -> dict[str, Any]:
    """Each argument with its default, which is None if it has none."""
    with suppress(TypeError, ValueError):
        found = inspect.signature(function).parameters.values()
        return {own.name: None if own.default is own.empty else own.default for own in found}
    return {}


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
        return Conditions(title, _settings(kept), class_of(algorithm), algorithm.budget, instance)

    def named(
        self, algorithm: str | None, parameters: Mapping[str, object], of_instance: Mapping[str, object]
    ) -> "Conditions":
        """With the name that the user gave, and the parameters of the algorithm and of its instance."""
        return replace(
            self,
            algorithm=algorithm or self.algorithm,
            parameters=self.parameters | _settings(parameters),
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
        graphs = f"{'weighted' if kind.weighted else 'unweighted'} {_GRAPHS[kind.graphs]}"
        return f"{graphs} with {' and '.join(limits)}" if limits else graphs

    def __str__(self) -> str:
        algorithm = with_settings(self.algorithm, self.parameters)
        budget = "" if self.budget is None else f" with a budget of {self.budget}"
        return (
            f"{algorithm} in the {self.kind.arrivals} model{budget}, on {self.instance or self._instances()}"
        )

    def __repr__(self) -> str:
        return f"<{self}>"
