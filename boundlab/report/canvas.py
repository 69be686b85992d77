"""What all figures share: their style, the layout of a graph, and their files.

Doubles are used here only to place marks on the page.
"""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
import networkx
import numpy as np
from matplotlib.figure import Figure

from ..check.text import FilePath
from ..errors import unknown
from ..markup import cell
from ..output import atomic_bytes

FORMATS = ("png", "svg", "pdf")
MAX_DRAWN_EDGES = 120
BLUE, ORANGE, GREY = "#1f62b0", "#c8551b", "#8a8f98"
_STYLE = {
    "text.parse_math": False,  # names stay text
    "svg.hashsalt": "boundlab",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "font.size": 10,
}


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """A notebook shows it without pyplot."""
        return image(self, "png", dpi=90)


@contextmanager
def new_figure(width: float, height: float) -> Iterator[Figure]:
    with matplotlib.rc_context(_STYLE):
        yield _Figure((width, height), layout="constrained")


def image(figure: Figure, kind: str, dpi: int = 140) -> bytes:
    data = io.BytesIO()
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        figure.savefig(data, format=kind, dpi=dpi, metadata={"Date": None} if kind == "svg" else None)
    return data.getvalue()


def save(figure: Figure, path: FilePath) -> None:
    if (kind := Path(path).suffix[1:].lower()) not in FORMATS:
        raise unknown("image format", kind, FORMATS)
    with atomic_bytes(path) as file:
        file.write(image(figure, kind))


def double(value: Any) -> float:
    try:
        return float(value)
    except (OverflowError, TypeError, ValueError):
        return float("nan")


def graph_layout(apart: dict[str, dict[str, float]]) -> dict[str, Any]:
    """Stress minimisation from classical scaling, which starts untangled and with the long axis level."""
    squares = np.array([list(row.values()) for row in apart.values()]) ** 2
    centred = squares.mean(0) + squares.mean(1, keepdims=True) - squares.mean() - squares
    values, vectors = np.linalg.eigh(centred / 2)
    # Twins would start on one spot, so each vertex is nudged.
    start = (vectors * np.sqrt(abs(values)))[:, :-3:-1] + np.random.default_rng(0).normal(
        0, 0.2, (len(apart), 2)
    )
    return dict(networkx.kamada_kawai_layout(networkx.empty_graph(apart), apart, dict(zip(apart, start))))


def short(value: Any) -> str:
    return text if len(text := cell(value)) <= 7 else f"≈{double(value):.3f}"
