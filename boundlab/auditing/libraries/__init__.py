"""One file for each modelling library. None of them imports its library.

Each maps the `MODULES` whose import it waits for to a function that lists that module's entries. One whose
library has model objects also has their `CLASS` name and a function `read`.

A model is read only if all that it holds is known to be linear, so that a feature of a later release is
refused and not left out.
"""

from typing import Any

from ...errors import InputError
from ...model.lp import LP
from . import with_cvxopt, with_cvxpy, with_gurobipy, with_highspy, with_pulp, with_scipy, with_sympy

LIBRARIES: dict[str, Any] = {
    "pulp": with_pulp,
    "scipy": with_scipy,
    "highspy": with_highspy,
    "cvxpy": with_cvxpy,
    "gurobipy": with_gurobipy,
    "cvxopt": with_cvxopt,
    "sympy": with_sympy,
}


def read_model(model: Any, title: str, relax: bool = False) -> LP:
    """The LP in a model object of any of the libraries."""
    for kind in type(model).__mro__:
        library = LIBRARIES.get(kind.__module__.partition(".")[0])
        if library and kind.__name__ == library.CLASS:
            try:
                lp: LP = library.read(model, relax)
            except InputError as error:
                raise InputError(f"{title}: {error}") from None
            return lp
    given = "nothing" if model is None else f"a {type(model).__name__}"
    raise InputError(
        f"{title} gives {given}, not a Family, an LP or a PuLP problem, "
        "nor a model of highspy, CVXPY or gurobipy"
    )
