"""Solutions from other solvers. The solvers' samples are cut down from their output for an exported LP."""

import gzip
from pathlib import Path

import pytest

from boundlab.errors import InputError
from boundlab.formats.solution_file import read_solution

VARIABLES, ROWS = ["x", "y[1,2]", "inflow"], ["cap", "x", "r"]
PRIMAL, DUAL = {"x": 0.5, "y[1,2]": 3.0}, {"x": 0.25, "r": -2.0}

HIGHS = """Model status
Optimal

# Primal solution values
Feasible
Objective 15
# Columns 3
x 0.5
y_1_2_ 3
one 1
# Rows 3
x 14
r_lower 1
r_upper 1

# Dual solution values
Feasible
# Columns 3
x 0
y_1_2_ 9
one 7
# Rows 3
x 0.25
r_lower -2
r_upper 0

# Basis
HiGHS_basis_file v2
Valid
# Columns 3
x 1
y_1_2_ 1
one 0
"""
HIGHS_SPARSE = "# Primal solution values\nFeasible\nObjective 15\n# Columns -2 sparse\nx 0.5 0\ny_1_2_ 3 1\n"
HIGHS_PRETTY = """Columns
    Index Status        Lower        Upper       Primal         Dual  Name
        0     BS            0          inf          0.5           -0  x
        1                   0          inf            3            9  y_1_2_
Rows
    Index Status        Lower        Upper       Primal         Dual  Name
        0     UB         -inf           14           14         0.25  x
        1     LB            1          2.5            1           -2  r

Model status: Optimal
"""
CBC = "Optimal - objective value 15.00000000\n"
GUROBI_JSON = """{"SolutionInfo": {"Status": 2, "ObjVal": 15},
"Vars": [{"VarName": "x", "X": 5e-01, "RC": 0}, {"VTag": ["y_1_2_"], "X": 3, "RC": 9}],
"Constrs": [{"ConstrName": "x", "Slack": 1, "Pi": 0.25}, {"ConstrName": "r_lower", "Slack": 0, "Pi": -2}]}"""
GUROBI_ATTRIBUTES = """GRB_ATTR_FILE_VERSION 140000
SECTION SOLUTION
# Objective value = 15
x 0.5
y_1_2_ 3
SECTION PI
x 0.25
r -2
SECTION BASIS
 XL x x
"""


def read(folder: Path, content: str | bytes) -> tuple[dict[str, float] | None, dict[str, float] | None]:
    path = folder / "answer"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_solution(path, VARIABLES, ROWS)


@pytest.mark.parametrize(
    "content",
    [
        HIGHS,
        HIGHS_PRETTY,
        CBC + "  0 x 14 0.25\n**  1 r_lower 1 -2\n  0 x 0.5 0\n  1 y_1_2_ 3 9\n  2 one 1 7\n",
        CBC + "  0 x 14 0.25\n  1 r 1 -2\n  4 x 0.5 0\n  5 y_1_2_ 3 9\n",
        GUROBI_JSON,
        GUROBI_ATTRIBUTES,
        '{"status": "optimal", "primal": {"x": "1/2", "y[1,2]": 3}, "dual": {"x": 0.25, "r": "-2"}}',
        "optimal 15\nprimal:\n  x = 1/2\n  y[1,2] = 3\ndual:\n  x = 1/4\n  r = -2\n",
        "variable,value\nx,0.5\ny_1_2_,3\nrow,dual\nx,0.25\nr_lower,-3\nr_upper,1\nr_upper,1\n",
        gzip.compress(HIGHS.replace("\n", "\r\n").encode("utf-16")),
    ],
)
def test_both_sides(tmp_path: Path, content: str | bytes) -> None:
    assert read(tmp_path, content) == (PRIMAL, DUAL)


@pytest.mark.parametrize(
    "content",
    [
        HIGHS_SPARSE,
        CBC + "  0 x 0.5 0\n  1 y_1_2_ 3 9\n",
        "# Objective value = 15\nx 5e-01\ny[1,2] 3\none 1\n",
        "solution status: optimal solution found\nobjective value: 15\nx 0.5 \t(obj:3)\ny[1,2] 3 \t(obj:2)\n",
        '{"x": 0.5, "y[1,2]": 3}',
        "An unbounded knapsack, second run\n\nName;Value\nX;0,5\n;\nY[1,2];3\n",
        "x,0.5\ny[1,2],3\nx,0.50\n",
        "x\t0,5\ny[1,2]\t3\n",
        "value,name\n0.5,x\n3,y_1_2_\n",
        ',name,value,note\n0,x,0.5,a\n1,"y[1,2]",3,\n',
    ],
)
def test_primal_only(tmp_path: Path, content: str) -> None:
    assert read(tmp_path, content) == (PRIMAL, None)


def test_names_settle_the_side(tmp_path: Path) -> None:
    assert read(tmp_path, "x 0.25\nr -2\n") == (None, DUAL)
    assert read(tmp_path, "_inflow 1\ncap 2\n") == ({"inflow": 1}, {"cap": 2})
    assert read(tmp_path, CBC) == ({}, None)


def test_the_models_own_names_come_before_those_of_export(tmp_path: Path) -> None:
    path = tmp_path / "answer"
    path.write_text("one 2\none_2 1\na_1_ 3\na_1__2 4\n_rhs 5\nr_lower 6\nr_lower_2 7\n")
    assert read_solution(path, ["one", "a[1]", "a_1_", "rhs"], ["r", "r_lower"]) == (
        {"one": 2, "a_1_": 3, "a[1]": 4, "rhs": 5},
        {"r_lower": 6, "r": 7},
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HIGHS.replace("Optimal", "Unbounded"), "line 2: the status is 'Unbounded'"),
        (HIGHS_PRETTY.replace("Optimal", "Infeasible"), "line 10: the status is 'Infeasible'"),
        (CBC.replace("Optimal", "Infeasible"), "line 1: the status is 'infeasible'"),
        (GUROBI_JSON.replace('"Status": 2', '"Status": 5'), "line 1: the status is 'unbounded'"),
        ('{\n"status": "infeasible", "dual": {"r": 1}}', "line 2: the status is 'infeasible'"),
        ("solution status: infeasible\nno solution available\n", "line 1: the status is 'infeasible'"),
        (HIGHS[: HIGHS.index("one 1")], "line 7: fewer than the 3 values"),
        ("inflo 1\ncap 2\n", "line 1: unknown name 'inflo'; did you mean 'inflow'"),
        ("cap 2\nobj_1 1\n", "line 2: unknown name 'obj_1'"),
        ('{"primal": {"x": 1},\n"dual": {\n"cop": 1}}', "line 3: unknown row 'cop'; did you mean 'cap'"),
        ("dual\ninflow 1\n", "line 2: unknown row 'inflow'"),
        ("inflow 1\n_inflow 2\n", "line 2: '_inflow' is given twice"),
        ("inflow 1\ncap 2\nx 3\n", "line 3: 'x' is both a variable and a row"),
        ("inflow nan\n", "line 1: 'nan' is not a finite double"),
        ('{"inflow": 1e999}', "line 1: '1e999' is not a finite double"),
        ('{"inflow": null}', "line 1: .* is not a number"),
        ("inflow 1,234\n", "line 1: '1,234' is ambiguous"),
        ("inflow 1 2\ncap 1\n", "line 1: expected a name and a number"),
        ("cap 1\nand 7 more that are not 0\n", "line 2: expected a name and a number"),
        ("row,activity\ncap,4\n", "line 1: 'row activity' heads neither"),
        ('{"inflow": 1,\n', "line 2: this is not valid JSON"),
        ("Problem:    e\nRows:       6\n", "line 1: this is GLPK's format"),
        ("name,value\n", "holds neither"),
    ],
)
def test_refusals(tmp_path: Path, content: str, message: str) -> None:
    with pytest.raises(InputError, match=f"answer.*{message}"):
        read(tmp_path, content)
