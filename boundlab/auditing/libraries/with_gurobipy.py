"""gurobipy."""

import math
from collections.abc import Iterator
from typing import Any

from ...errors import InputError
from ...formats.columns import integer_refusal
from ...model.lp import LP
from .common import (
    EITHER,
    Answer,
    Caveat,
    Entry,
    Taken,
    drop_huge_bounds,
    matrix_lp,
    not_an_lp,
    sparse_entries,
    usable_names,
)

CLASS = "Model"
_STATUSES = {2: "optimal", 3: "infeasible", 4: EITHER, 5: "unbounded"}
# The model's counts and flags, named Num... and Is..., that an LP with or without integer variables may have.
_LINEAR = {
    "NumVars", "NumConstrs", "NumNZs", "NumObj", "NumObjPasses", "NumStart", "NumIntVars", "NumBinVars",
    "IsMIP", "IsConvex",
}  # fmt: skip
# Words for some of the others.
_FEATURES = {
    "NumQNZs": "a quadratic objective",
    "NumQConstrs": "quadratic constraints",
    "NumGenConstrs": "general constraints",
    "NumNLConstrs": "nonlinear constraints",
    "NumSOS": "special ordered sets",
    "NumPWLObjVars": "a piecewise linear objective",
    "NumScenarios": "several scenarios",
    "IsMultiObj": "a list of objectives",
}


def _require_linear(model: Any) -> None:
    import gurobipy

    counts = {name for name in dir(gurobipy.GRB.Attr) if name.startswith(("Num", "Is"))}
    present = sorted(name for name in counts - _LINEAR if getattr(model, name, 0))
    if known := [feature for name, feature in _FEATURES.items() if name in present]:
        raise not_an_lp(known[0])
    if not isinstance(model.getObjective(), gurobipy.LinExpr):
        raise not_an_lp("an objective that is not linear")
    if present:
        raise InputError(f"it has {present[0]} set, so it is not known to be linear")


def read(model: Any, relax: bool) -> LP:
    model.update()
    _require_linear(model)
    variables, constraints = model.getVars(), model.getConstrs()
    names = usable_names(model.getAttr("VarName", variables), len(variables), "x")
    kinds, costs, lower, upper = (model.getAttr(part, variables) for part in ("VType", "Obj", "LB", "UB"))
    for j, kind in enumerate(kinds):
        if kind not in ("C", "B", "I"):
            raise not_an_lp("semi-continuous variables" if kind in "SN" else f"a variable of type {kind}")
        if kind != "C" and not relax:
            raise integer_refusal(names[j])
        if kind == "B":
            lower[j], upper[j] = max(lower[j], 0), min(upper[j], 1)
    labels, senses, sides = (model.getAttr(part, constraints) for part in ("ConstrName", "Sense", "RHS"))
    rows = (
        (label, -math.inf if sense == "<" else side, math.inf if sense == ">" else side)
        for label, sense, side in zip(usable_names(labels, len(labels), "row"), senses, sides)
    )
    lp = matrix_lp(
        model.ModelName or "gurobipy",
        zip(names, costs, lower, upper),
        rows,
        sparse_entries(model.getA()) if model.NumNZs else (),
        maximize=model.ModelSense < 0,
        constant=model.ObjCon,
    )
    drop_huge_bounds(lp)
    return lp


def _take(model: Any, *_: Any, **__: Any) -> Taken:
    lp = read(model, relax=False)

    def answer(_: Any) -> Answer:
        status = _STATUSES.get(model.Status, "no answer")
        if status != "optimal":
            return Answer(status, ray_only=True)
        return Answer(status, model.ObjVal, dict(zip(lp.bounds, model.getAttr("X", model.getVars()))))

    return lp, answer


def _entries(gurobipy: Any) -> Iterator[Entry | Caveat]:
    yield Entry(gurobipy.Model, "optimize", _take)
    for name in vars(gurobipy.Model).keys() & {"optimizeAsync", "optimizeBatch"}:
        yield Caveat(
            gurobipy.Model, name, f"gurobipy's {name} is not watched, so its solves were not audited."
        )


MODULES = {"gurobipy": _entries}
