"""Decide claims, and draw results."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterable
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import lookup, papers
from ..check.text import FilePath
from ..errors import InputError, quote, unknown
from ..output import require_outputs, unused_name
from ..parallel import Progress, unordered_map
from ..process_state import WARNINGS_RESTORED
from ..stops import STOPS, with_found

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ..claims import Claim, Decision

# Matplotlib has one style for the whole process.
_DRAWING = threading.RLock()


def claims_named(names: Iterable[Any]) -> list[Claim]:
    """The claims of papers, of scripts, or by id; all the papers' if there are no names."""
    from ..claims import Claim

    def within(module: Any) -> list[Claim]:
        return [value for value in vars(module).values() if isinstance(value, Claim)]

    found: list[Claim] = []
    for name in list(names) or papers.KEYS:
        if isinstance(name, Claim):
            found.append(name)
        elif (name := os.fspath(name)) in papers.KEYS:
            found += within(papers.paper(name, "claims"))
        elif name.lower().endswith(".py"):
            found += (own := within(lookup.script(name)))
            if not own:
                raise InputError(f"{name} defines no claims; mark a function with @boundlab.claim")
        else:
            paper = name.partition("/")[0]
            known = {claim.id: claim for claim in claims_named([paper] if paper in papers.KEYS else [])}
            if name not in known:
                raise unknown("paper or claim", name, [*papers.KEYS, *known])
            found.append(known[name])
    by_id: dict[str, Claim] = {}
    for claim in found:
        if by_id.setdefault(claim.id, claim) is not claim:
            raise InputError(f"two claims have the id {quote(claim.id)}")
    return list(by_id.values())


def reproduce(
    *names: FilePath | Claim,
    thorough: bool = False,
    out: FilePath | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> list[Decision]:
    """Decide claims, given as papers' keys, claims' ids, scripts or Claims; by default all the papers'.

    `thorough` asks the claims for their larger ranges. `out` is a folder for their certificates, their
    witnesses and index.html. The list is false unless each claim has the verdict on record.

    If Ctrl-C or a dead worker ends the work, the error has the decisions so far as `found`. Their report
    goes to `out`, or to a new folder in it if it holds a report already.
    """
    from ..claims.claim import Decisions
    from ..claims.schedule import batches, decide_batch

    if out is not None:
        require_outputs(Path(out, "index.html"), folder=out, inputs=lookup.files_of(*names))
    claims, decided = claims_named(names), {}
    # Starting the workers takes longer than a few claims do, unless two of them have a family to prove.
    if jobs is None and len(claims) < 12 and len({claim.proves for claim in claims} - {""}) < 2:
        jobs = 1
    finished = unordered_map(partial(decide_batch, thorough=thorough), batches(claims), jobs)
    try:
        for decision in chain.from_iterable(finished):
            decided[decision.id] = decision
            if progress:
                progress(f"{len(decided)} of {len(claims)}: {decision.id} is {decision.verdict}")
    except STOPS as stop:
        so_far = [decided[claim.id] for claim in claims if claim.id in decided]
        if so_far and out is not None:
            _write_report(so_far, _folder_for_part(out), progress)
        raise with_found(stop, so_far or None) from stop.__cause__
    decisions = Decisions(decided[claim.id] for claim in claims)
    if out is not None:
        _write_report(decisions, out, progress)
    return decisions


def _folder_for_part(out: FilePath) -> FilePath:
    """A report on some of the claims never replaces an earlier one."""
    return unused_name(Path(out, "report")) if Path(out, "index.html").exists() else out


def _write_report(decisions: list[Decision], out: FilePath, progress: Progress | None) -> None:
    from ..report.html import write_report

    if progress:
        progress("writing the report")
    with _DRAWING, WARNINGS_RESTORED:
        write_report(decisions, out)


def plot(result: Any, path: FilePath | None = None) -> Figure:
    """A figure of a sweep, a piecewise optimum, a `Bound` or a run with `history`; `path` saves it."""
    from ..adversaries import Bound
    from ..report import canvas, plots
    from ..report.adversaries import adversary_figure

    with _DRAWING, WARNINGS_RESTORED:
        figure = adversary_figure(result) if isinstance(result, Bound) else plots.figure_of(result)
        if path is not None:
            canvas.save(figure, path)
    return figure
