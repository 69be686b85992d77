"""A certificate in VIPR 1.0 (Cheung, Gleixner and Steffy), for a checker that is not ours."""

from typing import Any

from ..check.numbers import Number, show
from ..errors import InputError
from ..model.lp import fresh_name
from .names import portable_names


def _sparse(entries: list[tuple[int, Number]]) -> str:
    nonzero = [f"{index} {show(value)}" for index, value in entries if value]
    return " ".join([str(len(nonzero)), *nonzero])


def vipr_text(document: dict[str, Any]) -> str:
    """Every bound is a constraint, and an objective constant is the cost of a variable fixed at 1."""
    lp, status = document["lp"], document["status"]
    if status == "unbounded":
        raise InputError("VIPR has no unbounded status; write the certificate as .json")
    bounds, objective = dict(lp["variables"]), dict(lp["objective"])
    primal, dual = dict(document.get("primal", {})), document["dual"]
    if lp["constant"]:
        one = fresh_name("one", bounds)
        bounds[one], objective[one], primal[one] = (1, 1), lp["constant"], 1
    column = {name: j for j, name in enumerate(bounds)}
    reduced = dict(objective) if status == "optimal" else {}
    for row in lp["rows"]:
        if y := dual.get(row["name"]):
            for name, a in row["terms"].items():
                reduced[name] = reduced.get(name, 0) - y * a
    items: list[tuple[Any, ...]] = [
        (name, {name: 1}, *pair, reduced.get(name, 0)) for name, pair in bounds.items()
    ]
    items += [(r["name"], r["terms"], r["lower"], r["upper"], dual.get(r["name"], 0)) for r in lp["rows"]]

    # A multiplier of this sign belongs to the upper side.
    upward = -1 if status == "optimal" and lp["sense"] == "min" else 1
    constraints: list[tuple[str, str]] = []
    multipliers: list[tuple[int, Number]] = []
    crossed: list[tuple[int, Number]] = []
    bound_count, total = 0, 0
    for position, (name, terms, lower, upper, y) in enumerate(items):
        if lower is not None and upper is not None and lower > upper:
            crossed, gap = [(len(constraints), -1), (len(constraints) + 1, 1)], upper - lower
        for sense, side, sign in (("G", lower, -1), ("L", upper, 1)):
            if side is not None:
                if y * upward * sign > 0:
                    multipliers.append((len(constraints), y))
                    total += y * side
                body = f"{sense} {show(side)} {_sparse([(column[x], a) for x, a in terms.items()])}"
                constraints.append((f"{name}_{sense}{len(constraints)}", body))
                bound_count += position < len(bounds)
    if crossed:
        multipliers, total = crossed, gap

    labels = portable_names(label for label, _ in constraints)
    lines = ["VER 1.0", f"VAR {len(bounds)}", *portable_names(bounds).values(), "INT 0", f"OBJ {lp['sense']}"]
    lines += [
        _sparse([(column[x], a) for x, a in objective.items()]),
        f"CON {len(constraints)} {bound_count}",
    ]
    lines += [f"{labels[label]} {body}" for label, body in constraints]
    reason = f"{{ lin {_sparse(multipliers)} }} -1"
    if status == "optimal":
        value, point = show(document["value"]), _sparse([(column[x], a) for x, a in primal.items()])
        lines += [f"RTP range {value} {value}", "SOL 1", f"optimum {point}", "DER 1"]
        lines.append(f"bound {'L' if lp['sense'] == 'max' else 'G'} {value} OBJ {reason}")
    else:
        lines += ["RTP infeas", "SOL 0", "DER 1", f"contradiction L {show(total)} 0 {reason}"]
    return "\n".join(lines) + "\n"
