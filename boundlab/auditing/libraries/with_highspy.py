"""highspy, the Python interface of HiGHS."""

from collections.abc import Iterator, Sized
from typing import Any

from ...formats.columns import integer_refusal
from ...model.lp import LP
from .common import EITHER, Answer, Entry, Taken, Unreadable, compressed, matrix_lp, not_an_lp, usable_names

CLASS = "_Highs"
_STATUSES = {
    "kOptimal": "optimal",
    "kInfeasible": "infeasible",
    "kUnbounded": "unbounded",
    "kUnboundedOrInfeasible": EITHER,
}


# What HiGHS's model and its LP consist of, if they hold nothing but an LP, integrality and a Hessian.
_KNOWN_PARTS = {
    "hessian_", "lp_", "a_matrix_", "col_cost_", "col_lower_", "col_names_", "col_upper_", "integrality_",
    "is_moved_", "is_scaled_", "model_name_", "mods_", "num_col_", "num_row_", "offset_", "row_lower_",
    "row_names_", "row_upper_", "scale_", "sense_",
}  # fmt: skip


def _unknown_parts(holder: Any) -> list[str]:
    """The parts that a later release of HiGHS has added, if they are in use and are more than a name."""
    fields = {name for name, field in vars(type(holder)).items() if isinstance(field, property)}
    parts = {name: getattr(holder, name) for name in sorted(fields - _KNOWN_PARTS)}
    return [name for name, part in parts.items() if not isinstance(part, str) and not _is_empty(part)]


def _is_empty(part: object) -> bool:
    return len(part) == 0 if isinstance(part, Sized) else not part


def _require_linear(highs: Any) -> None:
    if highs.getHessianNumNz():
        raise not_an_lp("a quadratic objective")
    if not hasattr(highs, "getNumLinearObjectives"):
        raise Unreadable(
            f"highspy {highs.version()} cannot say whether the model has a list of objectives, so it is not "
            "known to be an LP; install highspy 1.12 or later"
        )
    if highs.getNumLinearObjectives():
        raise not_an_lp("a list of objectives")
    model = highs.getModel()
    if unknown := _unknown_parts(model) + _unknown_parts(model.lp_):
        raise Unreadable(f"its part {unknown[0]} is not known to be linear")


def read(highs: Any, relax: bool) -> LP:
    _require_linear(highs)
    model = highs.getLp()
    names = usable_names(model.col_names_, model.num_col_, "x")
    for name, kind in zip(names, model.integrality_):
        if kind.name not in ("kContinuous", "kInteger", "kImplicitInteger"):
            semi = kind.name.startswith("kSemi")
            raise not_an_lp("semi-continuous variables" if semi else f"a variable of type {kind.name}")
        if kind.name != "kContinuous" and not relax:
            raise integer_refusal(name)
    matrix = model.a_matrix_
    entries = compressed(matrix.start_, matrix.index_, matrix.value_)
    return matrix_lp(
        model.model_name_ or "highspy",
        zip(names, model.col_cost_, model.col_lower_, model.col_upper_),
        zip(usable_names(model.row_names_, model.num_row_, "row"), model.row_lower_, model.row_upper_),
        ((i, j, a) for j, i, a in entries) if matrix.format_.name == "kColwise" else entries,
        maximize=model.sense_.name == "kMaximize",
        constant=model.offset_,
    )


def _take(highs: Any) -> Taken:
    lp = read(highs, relax=highs.getOptionValue("solve_relaxation")[1])

    def answer(_: Any) -> Answer:
        status = _STATUSES.get(highs.getModelStatus().name, "no answer")
        if status != "optimal":
            return Answer(status)
        return Answer(status, highs.getObjectiveValue(), dict(zip(lp.bounds, highs.getSolution().col_value)))

    return lp, answer


def _entries(highspy: Any) -> Iterator[Entry]:
    # `solve`, `minimize` and the rest all end in the `run` of the compiled base class.
    yield Entry(next(kind for kind in highspy.Highs.__mro__ if kind.__name__ == CLASS), "run", _take)


MODULES = {"highspy": _entries}
