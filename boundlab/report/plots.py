"""Plots of curves, sweeps, piecewise optima and runs."""

from itertools import groupby
from typing import Any

import networkx
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..claims.evidence import Curve, Drawing
from ..errors import InputError
from ..explore.sweep import Sweep
from ..markup import cell
from ..online.runner import RunResult
from ..proofs import Pieces
from ..proofs.conjecture import Limit, limit_of
from ..settings import settings_text, with_settings
from .canvas import BLUE, GREY, MAX_DRAWN_EDGES, ORANGE, double, graph_layout, new_figure, short


def _label_axes(
    axes: Any, x_label: str, y_label: str, xs: list[Any], limit: Any, name: str = "limit"
) -> None:
    if limit is not None:
        text = cell(limit)
        label = f"{name} {text}" if len(text) < 8 else f"{name} ≈ {double(limit):.6f}"
        axes.axhline(double(limit), color=GREY, linestyle="--", linewidth=1, label=label)
    if all(isinstance(x, int) for x in xs):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.ticklabel_format(useOffset=False)
    axes.set(xlabel=cell(x_label), ylabel=cell(y_label))
    axes.legend()


def curve_figure(curve: Curve) -> Figure:
    with new_figure(5.4, 3.1) as figure:
        axes, (xs, ys) = figure.subplots(), map(list, zip(*curve.points))
        axes.plot(
            list(map(double, xs)), list(map(double, ys)), "o-", color=BLUE, markersize=4, label="computed"
        )
        _label_axes(axes, curve.x_label, curve.y_label, xs, curve.limit)
    return figure


def sweep_figure(sweep: Sweep, conjecture: Any = None, tends_to: Limit | None = None) -> Figure:
    """The values along the first parameter that varies, a line for each setting of the others."""
    solved = [point for point in sweep.points if point.value is not None]
    if not sweep.axes or not solved:
        raise InputError("a plot needs a parameter that varies, and a point with an optimum")
    axis, *others = sweep.axes

    def setting(point: Any) -> str:
        return ", ".join(f"{name} = {cell(point.parameters[name])}" for name in others)

    with new_figure(6.4, 4) as figure:
        axes, xs = figure.subplots(), sorted({point.parameters[axis] for point in solved})
        for label, group in groupby(sorted(solved, key=setting), setting):
            line = sorted((double(p.parameters[axis]), double(p.value)) for p in group)
            axes.plot(
                *zip(*line), "o-" if others else "o", markersize=4, label=label or "exact value", zorder=3
            )
        formula, limit = sweep.known_form if conjecture is None else conjecture, None
        if formula is not None and not others and {s.name for s in formula.free_symbols} <= {axis}:
            ys = [double(formula.subs(dict.fromkeys(formula.free_symbols, x)).doit()) for x in xs]
            label = "closed form" if conjecture is None else "conjecture"
            axes.plot(list(map(double, xs)), ys, color=ORANGE, linewidth=1, label=label)
            limit = limit_of(formula) if tends_to is None and all(isinstance(x, int) for x in xs) else None
        if tends_to is not None:
            limit = tends_to.estimate if tends_to.closed_form is None else tends_to.closed_form
        axes.set_title(cell(with_settings(sweep.name, sweep.fixed)))
        _label_axes(axes, axis, "optimum", xs, limit, "conjectured limit" if tends_to else "limit")
    return figure


def pieces_figure(result: Pieces) -> Figure:
    """A piecewise optimum, with its breakpoints; an endless piece is cut short."""
    ends = [double(end) for piece in result.pieces for end in (piece.low, piece.high) if end.is_finite] or [
        0.0
    ]
    margin = (max(ends) - min(ends)) or 1.0
    with new_figure(6.4, 4) as figure:
        axes = figure.subplots()
        for piece in result.pieces:
            low, high = (
                max(double(piece.low), min(ends) - margin),
                min(double(piece.high), max(ends) + margin),
            )
            if piece.value is None:
                axes.axvspan(low, high, color=GREY, alpha=0.2, linewidth=0, label="infeasible")
                continue
            xs = [low + (high - low) * k / 60 for k in range(61)]
            axes.plot(
                xs, [double(piece.value.subs(result.parameter, x)) for x in xs], color=BLUE, label="optimum"
            )
        for point in result.breakpoints:
            axes.axvline(double(point), color=GREY, linestyle=":", label="breakpoint")
        handles = {label: handle for handle, label in zip(*axes.get_legend_handles_labels())}
        axes.legend(handles.values(), handles.keys())
        axes.set(xlabel=cell(result.parameter), ylabel="optimum", title=cell(settings_text(result.fixed)))
    return figure


def _draw_graph(axes: Any, drawing: Drawing) -> None:
    axes.set_axis_off()
    if not 0 < len(drawing.edges) <= MAX_DRAWN_EDGES:
        axes.text(0.5, 0.5, f"{len(drawing.edges):,} edges: the graph is not drawn", ha="center", color=GREY)
        return
    graph = networkx.Graph([edge[:2] for edge in drawing.edges])
    # Components are kept a few edges apart, instead of at an infinite distance.
    distances = dict(networkx.shortest_path_length(graph))
    apart = {u: {v: distances[u].get(v, 2 + len(graph) ** 0.5) for v in graph} for u in graph}
    at, small = graph_layout(apart), len(drawing.edges) <= 40
    for u, v, x in drawing.edges:
        width = 0.8 + 3.5 * min(abs(double(x)), 1)
        axes.plot(*zip(at[u], at[v]), color=BLUE if x else GREY, linewidth=width)
        if x not in (0, 1):
            box = {"facecolor": "white", "edgecolor": "none", "pad": 0.8}
            axes.text(
                *(at[u] + at[v]) / 2, short(x), color=BLUE, ha="center", va="center", fontsize=8, bbox=box
            )
    axes.scatter(*zip(*at.values()), s=28 if small else 12, color="#222", zorder=3)
    for vertex, place in at.items():
        style = {"textcoords": "offset points", "fontsize": 8 if small else 6, "ha": "left"}
        axes.annotate(cell(vertex)[:20], place, (4, 4), **style)
        if dual := drawing.duals.get(vertex):
            axes.annotate(short(dual), place, (4, -10), color=ORANGE, **style)
    axes.margins(0.1)
    legend = "matched edges in blue" + (", duals in orange" if any(drawing.duals.values()) else "")
    axes.set_title(f"{cell(drawing.title)[-50:]}: {legend}", fontsize=9)


def drawing_figure(drawing: Drawing) -> Figure:
    with new_figure(*((5.4, 3.4) if len(drawing.edges) <= 12 else (10.8, 6.5))) as figure:
        _draw_graph(figure.subplots(), drawing)
    return figure


def run_figure(result: RunResult) -> Figure:
    """Primal, dual and optimum over time, beside the final graph. The run needs its `history`."""
    if not result.history:
        raise InputError("a run is plotted from its history; pass history=True")
    with new_figure(11, 4.4) as figure:
        axes, graph = figure.subplots(1, 2)
        steps = range(len(result.history) + 1)
        primal, dual, optimum = ([0.0, *map(double, series)] for series in zip(*result.history))
        axes.step(steps, optimum, where="post", color=GREY, label="offline optimum")
        axes.step(steps, primal, where="post", color=BLUE, linewidth=2.5, label="primal")
        if any(dual):
            axes.step(steps, dual, where="post", color=ORANGE, linestyle="--", label="sum of duals")
        if result.conditions:
            figure.suptitle(cell(result.conditions), fontsize=9, wrap=True)
        axes.set_title(f"ratio {short(result.ratio)}, {'valid' if result.valid else 'rejected'}", fontsize=9)
        _label_axes(axes, "step", "value", list(steps), None)
        _draw_graph(graph, Drawing.of("the end", result))
    return figure


def figure_of(result: Any) -> Figure:
    if isinstance(result, Sweep):
        return sweep_figure(result)
    if isinstance(result, Pieces):
        return pieces_figure(result)
    if isinstance(result, RunResult):
        return run_figure(result)
    raise InputError(f"a {type(result).__name__} has no plot; a sweep, a piecewise optimum and a run have")
