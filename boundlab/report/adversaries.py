"""Draw an adversary: its tree of histories, and the sequences that it plays most often."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from string import ascii_uppercase
from typing import Any

import networkx
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..adversaries import Bound
from ..check.numbers import outward
from ..instance import Instance
from ..markup import cell
from .canvas import BLUE, GREY, MAX_DRAWN_EDGES, ORANGE, graph_layout, new_figure, short

_IN_TREE, _AS_GRAPHS, _COLUMNS = 24, 12, 4


@dataclass
class _Branch:
    """A history, with the probabilities that the adversary reaches it and that it stops there."""

    reached: Fraction = Fraction(0)
    stops: Fraction = Fraction(0)
    letters: str = ""
    children: dict[Any, _Branch] = field(default_factory=dict)


def _tree(plays: list[tuple[Fraction, Instance]], arrivals: str) -> _Branch:
    root = _Branch()
    for letter, (probability, instance) in zip(ascii_uppercase, plays):
        branch, pasts = root, dict[str, tuple[Any, ...]]()
        for time, step in enumerate(instance.steps(arrivals)):
            for u, v, weight in step.edges:
                pasts |= {end: (*pasts.get(end, ()), (time, weight)) for end in (u, v)}
            # Names aside, an arrival is known by the pasts of its vertices.
            shape = tuple(sorted(pasts[end] for edge in step.edges for end in edge[:2]))
            branch = branch.children.setdefault(shape, _Branch())
            branch.reached += probability
        branch.stops, branch.letters = branch.stops + probability, branch.letters + letter
    return root


def _draw_tree(axes: Any, root: _Branch) -> None:
    """The likeliest continuation goes straight on, and each other one takes a new line."""
    lines, waiting = 0, [(root, 0, 0, True)]
    while waiting:
        branch, depth, above, straight = waiting.pop()
        line = above if straight else (lines := lines + 1)
        if depth:
            width = 0.7 + 5 * float(branch.reached)
            axes.plot((depth - 1, depth - 1, depth), (above, line, line), color=BLUE, linewidth=width)
        if branch.letters:
            axes.scatter(depth, line, s=30, color=ORANGE, zorder=3)
            label = f"{branch.letters} {float(branch.stops):.1%}"
            axes.annotate(label, (depth, line), (3, 5), textcoords="offset points", fontsize=8)
        children = sorted(branch.children.values(), key=lambda child: child.reached)
        waiting += [(child, depth + 1, line, child is children[-1]) for child in children]
    axes.set(xlabel="arrivals", yticks=[], ylim=(lines + 0.5, -0.8))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.spines["left"].set_visible(False)


def _draw_sequence(axes: Any, instance: Instance, arrivals: str) -> None:
    axes.set_axis_off()
    if len(instance) > MAX_DRAWN_EDGES:
        axes.text(0.5, 0.5, f"{len(instance):,} edges: the graph is not drawn", ha="center", color=GREY)
        return
    timed = [(time, edge) for time, step in enumerate(instance.steps(arrivals), 1) for edge in step.edges]
    graph = networkx.Graph([edge[:2] for _, edge in timed])
    distances = dict(networkx.shortest_path_length(graph))
    at = graph_layout({u: {v: distances[u].get(v, 1 + len(graph) ** 0.5) for v in graph} for u in graph})
    box = {"facecolor": "white", "edgecolor": "none", "pad": 0.6}
    for time, (u, v, weight) in timed:
        axes.plot(*zip(at[u], at[v]), color=BLUE, linewidth=1.2)
        label = str(time) if weight == 1 else f"{time} ({short(weight)})"
        axes.text(*(at[u] + at[v]) / 2, label, ha="center", va="center", fontsize=7, bbox=box)
    axes.scatter(*zip(*at.values()), s=10, color="#222", zorder=3)
    axes.set_aspect("equal", "datalim")
    axes.margins(0.1)


def adversary_figure(bound: Bound) -> Figure:
    plays = sorted(bound.mixture, key=lambda play: (-play[0], len(play[1])))[:_IN_TREE]
    drawn = plays[:_AS_GRAPHS]
    columns = min(len(drawn), _COLUMNS)
    rows, tree_height = -(-len(drawn) // columns), 1.3 + 0.16 * len(plays)
    value = cell(bound.value) if len(cell(bound.value)) <= 7 else outward(bound.value, "upper", 6)
    title = f"Bound {value} in the {bound.arrivals} model{', for ordinal algorithms' * bound.ordinal}: "
    title += "the adversary stops at a dot, with the probability shown"
    if len(plays) < len(bound.mixture):
        share = float(sum(probability for probability, _ in plays))
        title += f"\nthe likeliest {len(plays)} of {len(bound.mixture):,} sequences, {share:.1%} in all"
    with new_figure(11, tree_height + 2.3 * rows) as figure:
        grid = figure.add_gridspec(1 + rows, columns, height_ratios=[tree_height, *[2.3] * rows])
        axes = figure.add_subplot(grid[0, :])
        _draw_tree(axes, _tree(plays, bound.arrivals))
        axes.set_title(title, fontsize=10)
        for k, (probability, instance) in enumerate(drawn):
            axes = figure.add_subplot(grid[1 + k // columns, k % columns])
            _draw_sequence(axes, instance, bound.arrivals)
            axes.set_title(f"{ascii_uppercase[k]}: probability {short(probability)}", fontsize=9)
        figure.supxlabel("Edges are numbered by arrival; a weight other than 1 is in brackets.", fontsize=9)
    return figure
