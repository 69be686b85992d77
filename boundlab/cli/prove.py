"""The command `prove`."""

from fractions import Fraction
from typing import Annotated, Any

import typer

from .. import api, lookup
from ..check.numbers import outward
from ..errors import InputError
from ..formats.suffixes import suffix
from ..model.numbers import exact
from ..output import require_outputs, write_text
from . import options as o
from .console import command, exact_text

_MOST_LINES = 60


def _digits(limit: Any, relation: str) -> str:
    """The decimal of a bound's limit is on the bound's side."""
    if relation == "==":
        return f"{float(limit):.10g}"
    near = limit if limit.is_Rational else Fraction(str(limit.evalf(40)))
    return outward(exact(near), "upper" if relation == "<=" else "lower", 10)


def _expression(help: str) -> Any:
    return typer.Option(metavar="EXPR", help=help)


def prove(
    model: o.Model,
    parameter: o.Parameters = None,
    value: Annotated[str | None, _expression("The closed form of the optimum.")] = None,
    at_most: Annotated[str | None, _expression("An upper bound on the optimum.")] = None,
    at_least: Annotated[str | None, _expression("A lower bound on the optimum.")] = None,
    for_all: Annotated[
        str | None, typer.Option("--for", metavar="NAMES", help="The parameters to leave open, as in k,m.")
    ] = None,
    primal: Annotated[
        list[str] | None, typer.Option(metavar="x[i]=EXPR", help="A variable's closed form.")
    ] = None,
    dual: Annotated[
        list[str] | None, typer.Option(metavar="row[i]=EXPR", help="A multiplier's closed form.")
    ] = None,
    cert: Annotated[
        str | None, typer.Option("--cert", metavar="FILE", help="Write the proof for `check`.")
    ] = None,
    tex: Annotated[str | None, typer.Option(metavar="FILE", help="Write the proof as LaTeX.")] = None,
    coq: o.Coq = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Give up after this long.")
    ] = None,
    as_json: o.Json = False,
) -> None:
    """Prove a family's optimum, or a bound on it, for all values of the open parameters."""
    with command(as_json, proved=False) as console:
        if suffix(model) == ".json":
            raise InputError(f"{model} is not a family. For a stored proof, use `check {model} --coq FILE.v`")
        if coq is not None:
            from ..coq import require_coq_name

            require_coq_name(coq, cert, tex)
        require_outputs(cert, tex, coq, inputs=lookup.files_of(model))
        proof = api.prove(
            model, value, o.parameters(parameter), at_most=at_most, at_least=at_least, for_all=for_all,
            primal=o.assignments(primal), dual=o.assignments(dual), time_limit=time_limit,
            progress=console.progress,
        )  # fmt: skip
        with console.signals.held():
            if proof and cert:
                proof.save(cert)
            if proof and tex:
                write_text(tex, proof.latex())
        console.say(f": {proof.statement}", *(("proved", "green") if proof else ("not proved", "red")))
        if (limit := proof.tends_to) is not None:
            digits = (
                f" ({_digits(limit, proof.relation)})" if limit.is_finite and not limit.is_Integer else ""
            )
            covered = "covers this limit too" if proof.limit_checked else "does not cover this limit"
            title = "limit" if proof.subject == "optimum" else "limit of the bound"
            console.say(f"{title}: {limit}{digits}; the checker {covered}")
        if proof:
            console.say("every step passed the checker" + (f"; wrote {cert}" if cert else ""))
        if proof and coq:
            console.decided = {"proved": True, "statement": proof.statement}
            api.export(proof, coq)
            console.say(f"wrote {coq}")
        reading = proof.family.text().splitlines()
        console.say("the LP, as it was read:")
        for line in reading[:_MOST_LINES]:
            console.say(f"  {line}")
        if len(reading) > _MOST_LINES:
            console.say(f"  and {len(reading) - _MOST_LINES:,} more lines, which --json gives")
        formulas = {"value": proof.value, "limit": limit}
        console.result(
            {"proved": proof.proved, "statement": proof.statement, "limit_checked": proof.limit_checked}
            | {name: None if x is None else str(x) for name, x in formulas.items()}
            | {"relation": proof.relation, "counterexample": exact_text(proof.counterexample)}
            | {
                "scope": proof.scope or None,
                "limit_of": None if limit is None else proof.subject,
                "lp": reading,
            },
            failed=not proof,
        )
