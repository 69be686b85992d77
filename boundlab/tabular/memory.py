"""Notice what an algorithm's code remembers outside its labels: a counter can outlast any test."""

import random
from typing import Any

from ..online.algorithm import Algorithm
from ..online.places import own_places, picture
from .labels import label_names


class Memory:
    """What the code holds now. A cache that is already full does not count as changing."""

    def __init__(self, algorithm: Algorithm) -> None:
        self._algorithm, self._labels = algorithm, label_names(algorithm)
        self._before = self._pictures()

    def _pictures(self) -> dict[str, list[Any]]:
        pictures: dict[str, list[Any]] = {"the state of the random module": [random.getstate()]}
        for place, value in own_places(self._algorithm, self._labels):
            pictures.setdefault(place, []).append(picture(value))
        return pictures

    def changed(self) -> str | None:
        """A place that has changed since."""
        now = self._pictures()
        return next(
            (place for place in self._before | now if self._before.get(place) != now.get(place)), None
        )
