"""The commands on claims: reproduce and list."""

import inspect
import textwrap
from collections import Counter
from itertools import zip_longest
from pathlib import Path
from typing import Annotated, Any

import typer

from .. import api, lookup
from . import options as o
from .console import Console, command, exact_text

_COLOURS = {"proved": "green", "checked": "blue", "gap": "yellow", "refuted": "red"}
_WIDTH = 110
_LEAST_ROOM = 30
_INDENT = 9


def _say_verdict(console: Console, decision: Any, text: str) -> None:
    console.say(f" {text}", f"{decision.verdict:{_INDENT - 1}}", _COLOURS[decision.verdict])


def _surprise(decision: Any) -> list[str]:
    if decision.as_expected:
        return []
    return [f"UNEXPECTED: this does not confirm the verdict on record, {decision.expected or 'a pass'}"]


def _show_in_full(console: Console, decision: Any) -> None:
    evidence = decision.evidence
    _say_verdict(console, decision, decision.id + (f" ({decision.source})" if decision.source else ""))
    lines = [decision.statement, f"published {decision.published}; computed {decision.computed}"]
    lines += [f"scope: {decision.scope}"]
    lines += [f"{'holds' if f.holds else 'does not hold'}: {f.text}" for f in evidence.findings]
    for line in (*lines, *evidence.notes, *_surprise(decision)):
        console.say(line, indent=_INDENT)
    for title, header, rows in evidence.tables:
        console.say(f"\n{title}")
        console.table(header, rows)


def _show_overview(console: Console, decisions: list[Any]) -> None:
    """One line a claim. Only a verdict that is not on record gets more, which says why."""
    from ..report.overview import by_paper

    column = max(len(decision.id) for decision in decisions) + 2
    room = max(_WIDTH - _INDENT - column, _LEAST_ROOM)
    for number, (title, group) in enumerate(by_paper(decisions).items()):
        console.say("", "\n" * bool(number) + title)
        for decision in group:
            words = textwrap.wrap(decision.summary.replace("`", ""), room, max_lines=1, placeholder=" ...")
            _say_verdict(console, decision, f"{decision.id:{column}}{''.join(words)}")
            if not decision.as_expected:
                failures = [f"does not hold: {f.text}" for f in decision.evidence.findings if not f.holds]
                for line in (*failures, *_surprise(decision)):
                    console.say(line, indent=_INDENT)


def _show_headlines(console: Console, decisions: list[Any]) -> None:
    from ..report.overview import FLOAT_NOTE, HeadlineRow, headline_row

    if decisions:
        console.say(f". {FLOAT_NOTE}", "\nHeadline bounds")
        console.table(HeadlineRow._fields, map(headline_row, decisions))


def _document(decisions: list[Any]) -> dict[str, Any]:
    from ..report.overview import headline_row

    fields = ("id", "verdict", "published", "computed", "scope", "source", "statement", "expected", "summary")
    claims = [
        {name: getattr(d, name) for name in fields}
        | {"problems": [f.text for f in d.evidence.findings if not f.holds], "notes": d.evidence.notes}
        for d in decisions
    ]
    headlines = [{"id": d.id} | headline_row(d)._asdict() for d in decisions if d.headline]
    return {"claims": claims, "headlines": headlines}


def reproduce(
    names: Annotated[list[str] | None, typer.Argument(metavar="[PAPER|CLAIM|FILE.py]...")] = None,
    out: Annotated[str | None, typer.Option(metavar="DIR", help="Write index.html and all evidence.")] = None,
    thorough: Annotated[bool, typer.Option("--thorough", help="Check wider ranges, in minutes.")] = False,
    verbose: Annotated[bool, typer.Option("--verbose", "-v", help="Show scopes and all findings.")] = False,
    jobs: o.Jobs = None,
    as_json: o.Json = False,
) -> None:
    """Decide claims: all five papers' by default."""
    with command(as_json) as console:
        decisions = console.keeping(
            api.reproduce, *names or (), thorough=thorough, out=out, jobs=jobs, progress=console.progress
        )
        if verbose or len(decisions) == 1:
            for decision in decisions:
                _show_in_full(console, decision)
        else:
            _show_overview(console, decisions)
        counts, surprises = Counter(d.verdict for d in decisions), sum(not d.as_expected for d in decisions)
        tally = ", ".join(f"{counts[verdict]} {verdict}" for verdict in _COLOURS if counts[verdict])
        console.say(f"\n{tally}; " + (f"{surprises} not as on record" if surprises else "all as on record"))
        if len(decisions) > 1 and not verbose:
            if counts["checked"]:
                console.say("A checked claim is shown to hold only on the finite range that its scope names.")
            console.say("Name one claim, or pass --verbose, to see the source, the scope and every finding.")
        if out and not console.stop:
            console.say(f"report: {Path(out) / 'index.html'}")
        if len(decisions) > 1:
            _show_headlines(console, [d for d in decisions if d.headline])
        kept = f"only these {len(decisions)} claims were decided" + f", and their report is in {out}" * bool(
            out
        )
        console.result(_document(decisions), failed=bool(surprises), kept=kept)


def _entry(part: str, name: str, found: Any) -> dict[str, Any]:
    defaults = {key: p.default for key, p in inspect.signature(found).parameters.items()}
    if part == "programs":
        defaults = {key: p.default for key, p in getattr(found(), "parameters", {}).items()} | defaults
    summary = " ".join((inspect.getdoc(found) or "").partition("\n\n")[0].split())
    return {"name": name, "parameters": exact_text(defaults), "summary": summary}


def _setting(name: str, value: Any) -> str:
    if value is None:
        return name
    return f"{name}={','.join(value) if isinstance(value, list) else str(value).lower()}"


def _lines_of(entry: dict[str, Any]) -> list[tuple[str, ...]]:
    """A long list of parameters goes on below, so that it does not widen its column for every entry."""
    settings = " ".join(_setting(*item) for item in entry["parameters"].items())
    lines = textwrap.wrap(settings, 32, break_long_words=False, break_on_hyphens=False)
    return list(zip_longest([entry["name"]], lines, [entry["summary"]], fillvalue=""))


def list_(as_json: o.Json = False) -> None:
    """List the families, algorithms, instances and claims, with their parameters."""
    with command(as_json) as console:
        document: dict[str, Any] = {}
        for part, title in (
            ("programs", "families"),
            ("algorithms", "algorithms"),
            ("instances", "instances"),
        ):
            document[title] = [_entry(part, name, load()) for name, load in lookup.catalogue(part).items()]
            rows = [row for entry in document[title] for row in _lines_of(entry)]
            console.table((title, "parameters", ""), rows)
            console.say()
        document["claims"] = [
            {"id": c.id, "source": c.source, "published": str(c.published)} for c in api.claims_named(())
        ]
        console.table(
            ("claims", "source", "published"), [tuple(claim.values()) for claim in document["claims"]]
        )
        console.result(document)
