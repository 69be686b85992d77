"""One set of problems, audited through each of the real libraries."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import pytest

import boundlab
from boundlab.auditing.comparison import AuditedSolve, compared
from boundlab.auditing.libraries.common import Answer

INF = math.inf


class Problem(NamedTuple):
    """Maximise c.x subject to A x <= b, E x = e and the bounds."""

    c: list
    A: list
    b: list
    bounds: list
    E: list = []
    e: list = []
    integer: bool = False


def dot(row, x):
    return sum(a * v for a, v in zip(row, x))


def rows(p, x):
    return [dot(row, x) <= b for row, b in zip(p.A, p.b)] + [dot(row, x) == e for row, e in zip(p.E, p.e)]


# Each returns the model and a function that solves it. SciPy and cvxopt only minimise, so they negate.
def with_pulp(p):
    pulp = pytest.importorskip("pulp")
    model, kind = pulp.LpProblem("p", pulp.LpMaximize), "Integer" if p.integer else "Continuous"
    bounds = [[None if math.isinf(side) else side for side in pair] for pair in p.bounds]
    x = [model.add_variable(f"x{j}", *pair, cat=kind) for j, pair in enumerate(bounds)]
    model += dot(p.c, x)
    for row in rows(p, x):
        model += row
    return model, lambda: (model.solve(pulp.HiGHS(msg=False)), model.objective.value())[1]


def with_scipy(p):
    from scipy.optimize import linprog

    data = ([-a for a in p.c], p.A or None, p.b or None, p.E or None, p.e or None, p.bounds)
    return None, lambda: linprog(*data, integrality=int(p.integer)).fun


def with_highspy(p):
    import highspy

    model = highspy.Highs()
    model.silent()
    x = [(model.addIntegral if p.integer else model.addVariable)(*pair) for pair in p.bounds]
    model.addConstrs(rows(p, x))
    model.changeColsCost(len(x), list(range(len(x))), p.c)
    model.changeObjectiveSense(highspy.ObjSense.kMaximize)
    return model, lambda: (model.solve(), model.getObjectiveValue())[1]


def with_cvxpy(p):
    cp = pytest.importorskip("cvxpy")
    x = cp.Variable(len(p.c), integer=p.integer)
    limits = [x[j] >= lower for j, (lower, _) in enumerate(p.bounds) if lower > -INF]
    limits += [x[j] <= upper for j, (_, upper) in enumerate(p.bounds) if upper < INF]
    entries = [x[j] for j in range(len(p.c))]
    model = cp.Problem(cp.Maximize(dot(p.c, entries)), rows(p, entries) + limits)
    return model, lambda: model.solve(solver=cp.HIGHS)


def with_gurobipy(p):
    gp = pytest.importorskip("gurobipy")
    model = gp.Model(env=gp.Env(params={"OutputFlag": 0}))
    x = [model.addVar(*pair, vtype="I" if p.integer else "C") for pair in p.bounds]
    model.setObjective(dot(p.c, x), gp.GRB.MAXIMIZE)
    for row in rows(p, x):
        model.addConstr(row)
    return model, lambda: (model.optimize(), getattr(model, "ObjVal", None))[1]


def with_cvxopt(p):
    cvxopt = pytest.importorskip("cvxopt")
    glpk = pytest.importorskip("cvxopt.glpk")
    unit = [[float(i == j) for j in range(len(p.c))] for i in range(len(p.c))]
    below = list(zip(p.A, p.b))
    below += [([-a for a in row], -lower) for row, (lower, _) in zip(unit, p.bounds) if lower > -INF]
    below += [(row, upper) for row, (_, upper) in zip(unit, p.bounds) if upper < INF]
    parts = [[-a for a in p.c], *zip(*below), *([p.E, p.e] if p.E else [])]
    data = [cvxopt.matrix(np.array(part, float)) for part in parts]
    if p.integer:
        return None, lambda: dot(data[0], glpk.ilp(*data, I=set(range(len(p.c))))[1])
    return None, lambda: cvxopt.solvers.lp(*data, solver="glpk")["primal objective"]


WITH_MODELS = [with_pulp, with_highspy, with_cvxpy, with_gurobipy]
each_library = pytest.mark.parametrize("build", [*WITH_MODELS, with_scipy, with_cvxopt])
SMALL = Problem([1, 1], [[3, 1], [1, 4]], [1, 1], [(0, INF)] * 2)


def audited(solve, **options):
    with boundlab.audit(quiet=True, **options) as found:
        result = solve()
    (record,) = found.solves
    return record, result


@each_library
@pytest.mark.parametrize(
    "problem, value",
    [
        (SMALL, Fraction(5, 11)),
        (
            Problem([1, -1, 0.1], [[1, 0, 0]], [7], [(-INF, INF), (-2, 5), (-INF, 3)], [[3, 1, 0]], [-4]),
            "49/30",
        ),
        (Problem([1], [], [], [(0, 0.5**5 * (15 / 16) ** 4)]), Fraction(50625, 2097152)),
    ],
)
def test_an_optimum_is_certified_once_and_the_code_keeps_its_own_answer(build, problem, value, tmp_path):
    record, result = audited(build(problem)[1], out="kept")
    assert record.value == Fraction(value) * (-1 if build in (with_scipy, with_cvxopt) else 1)
    assert record.agrees and record.reported == pytest.approx(result) and result == build(problem)[1]()
    assert record.library == build.__name__.removeprefix("with_") and record.violation < 1e-12
    assert "test_audit_libraries.py:" in record.where
    assert boundlab.check_file(tmp_path / "kept" / record.certificate)


@each_library
@pytest.mark.parametrize(
    "problem, status",
    [
        (Problem([1, 1], [[1, 1]], [-1], [(0, INF)] * 2), "infeasible"),
        (Problem([1, 1], [[1, -1]], [1], [(0, INF)] * 2), "unbounded"),
    ],
)
def test_the_other_statuses(build, problem, status):
    record, _ = audited(build(problem)[1])
    assert (record.status, record.value, record.agrees) == (status, None, True)


@each_library
def test_a_solver_that_is_really_wrong_is_flagged(build):
    # The two rows contradict each other by less than any solver's feasibility tolerance.
    record, _ = audited(build(Problem([1, 1], [[1, 1], [-1, -1]], [1, -1.00000001], [(0, INF)] * 2))[1])
    assert (record.reported_status, record.status) == ("optimal", "infeasible")
    assert record.agrees is False and record.feasible is False


@each_library
def test_an_integer_model_is_skipped(build):
    record, result = audited(build(SMALL._replace(integer=True))[1])
    assert (record.status, record.agrees, result) == ("skipped", None, 0)
    assert record.reason.endswith("is an integer variable")


@pytest.mark.parametrize("build", WITH_MODELS)
def test_solve_and_load_take_the_model_object(build):
    assert boundlab.solve(build(SMALL)[0]).value == Fraction(5, 11)
    integer = build(SMALL._replace(integer=True))[0]
    with pytest.raises(boundlab.InputError, match="integer variable"):
        boundlab.load(integer)
    assert boundlab.solve(integer, relax=True).value == Fraction(5, 11)


def test_nonlinear_models_are_skipped():
    cp, highs, gurobi = pytest.importorskip("cvxpy"), with_highspy(SMALL)[0], with_gurobipy(SMALL)[0]
    highs.passHessian(2, 2, 1, [0, 1, 2], [0, 1], [-1.0, -1.0])
    gurobi.update()
    gurobi.addConstr(gurobi.getVars()[0] ** 2 <= 1)
    conic = cp.Problem(cp.Minimize(cp.sum_squares(cp.Variable(2) - 1)))
    with boundlab.audit(quiet=True) as found:
        highs.run(), gurobi.optimize(), conic.solve(solver="CLARABEL")
    assert found.ok and [record.status for record in found.solves] == ["skipped"] * 3
    assert all("quadratic" in record.reason or "not linear" in record.reason for record in found.solves)


def test_objective_constants_are_kept():
    pulp, highs, gurobi = with_pulp(SMALL)[0], with_highspy(SMALL)[0], with_gurobipy(SMALL)[0]
    pulp.setObjective(pulp.objective + 2)
    highs.changeObjectiveOffset(2)
    gurobi.ObjCon = 2
    assert {boundlab.solve(model).value for model in (pulp, highs, gurobi)} == {Fraction(27, 11)}


def test_cvxpy_parameters_matrices_and_piecewise_linear_terms():
    cp = pytest.importorskip("cvxpy")
    x, cap = cp.Variable((2, 2), nonneg=True), cp.Parameter()
    model = cp.Problem(cp.Maximize(x[0, 1] + 2), [3 * x[0, 1] <= cap, x[1, 0] == 5, cp.sum(x) <= 9])
    with boundlab.audit(quiet=True) as found:
        for cap.value in (1, 2):
            model.solve(solver=cp.SCIPY)
        cp.Problem(cp.Minimize(cp.norm1(x - 1) - 1), [3 * cp.sum(x) <= 1]).solve()
    assert [solve.value for solve in found.solves] == [Fraction(7, 3), Fraction(8, 3), Fraction(8, 3)]
    assert all(solve.agrees for solve in found.solves) and found.solves[0].violation < 1e-12


def test_pulp_solves_that_bypass_solve_and_a_problem_with_no_objective():
    import pulp

    model, solver = with_pulp(SMALL)[0], pulp.HiGHS(msg=False)
    x, y = model.variables()
    empty = pulp.LpProblem("empty")
    empty += empty.add_variable("z", 0, 4) >= 1
    with boundlab.audit(quiet=True) as found:
        model.sequentialSolve([x + 0, y + 0], relativeTols=[0, 0], solver=solver)
        empty.solve(solver)
        with_pulp(SMALL._replace(integer=True))[0].solve(pulp.HiGHS(msg=False, mip=False))
    assert [solve.value for solve in found.solves] == [Fraction(1, 3), Fraction(1, 4), 0, Fraction(5, 11)]
    assert all(solve.agrees for solve in found.solves)


def test_the_forms_that_scipy_takes():
    from scipy.optimize import LinearConstraint, linprog, milp
    from scipy.sparse import coo_array

    repeated = coo_array(([1, 2, 3], ([0, 0, 0], [0, 0, 1])))
    with boundlab.audit(quiet=True) as found:
        linprog([[-1, -1]], A_ub=[[3, 3]], b_ub=1, bounds=[])
        linprog(c=[-1, -1], A_eq=repeated, b_eq=[[1]], bounds=(math.nan, None))
        milp([-1, -1], constraints=LinearConstraint([[3, 3]], ub=1))
        milp([-1, -1], constraints=([[3, 3]], 0, 1), bounds=(0, 1))
    assert [(solve.value, solve.agrees) for solve in found.solves] == [(Fraction(-1, 3), True)] * 4


def test_highspy_solving_in_its_own_thread():
    model, solve = with_highspy(SMALL)
    model.HandleKeyboardInterrupt = True
    record, _ = audited(solve)
    assert record.value == Fraction(5, 11) and "test_audit_libraries.py:" in record.where


def test_an_lp_that_is_solved_within_a_callback_is_audited():
    from scipy import optimize

    outer, seen = with_gurobipy(SMALL)[0], []

    def callback(model, where):
        seen.append(seen or optimize.linprog([-1], A_ub=[[3]], b_ub=[1]))

    with boundlab.audit(quiet=True) as found:
        outer.optimize(callback)
    assert seen and len(found.solves) == 2 and found.solves[0].value == Fraction(-1, 3)


def test_a_parameter_from_a_callback_is_not_read_twice():
    cp, counter = pytest.importorskip("cvxpy"), iter(range(1, 100))
    x = cp.Variable()
    model = cp.Problem(cp.Maximize(x), [x <= cp.CallbackParam(lambda: next(counter))])
    with boundlab.audit(quiet=True) as found:
        model.solve(solver="SCIPY")
    assert [record.status for record in found.solves] == ["skipped"]


def test_a_nonlinear_objective_in_gurobi_is_refused():
    gp, model = pytest.importorskip("gurobipy", minversion="14"), with_gurobipy(SMALL)[0]
    model.update()
    model.setObjective(gp.nlfunc.exp(model.getVars()[0]))
    with pytest.raises(boundlab.InputError, match="objective that is not linear"):
        boundlab.solve(model)


def test_a_feature_that_gurobi_may_gain_is_refused(monkeypatch):
    gp, model = pytest.importorskip("gurobipy"), with_gurobipy(SMALL)[0]
    monkeypatch.setattr(type(gp.GRB.Attr), "NumCones", "NumCones", raising=False)
    monkeypatch.setattr(gp.Model, "NumCones", 0, raising=False)
    assert boundlab.solve(model).value == Fraction(5, 11)
    monkeypatch.setattr(gp.Model, "NumCones", 1)
    with pytest.raises(boundlab.InputError, match="NumCones set, so it is not known to be linear"):
        boundlab.solve(model)


def test_a_part_that_highs_may_gain_is_refused(monkeypatch):
    import highspy

    (model, solve), cones = with_highspy(SMALL), []
    monkeypatch.setattr(highspy.HighsLp, "cones_", property(lambda _: cones), raising=False)
    assert boundlab.solve(model).value == Fraction(5, 11)
    cones.append([0, 1])
    record, _ = audited(solve)
    assert record.status == "uncertified" and "cones_ is not known to be linear" in record.reason


@pytest.mark.parametrize("can_tell", [True, False])
def test_a_list_of_objectives_in_highs_is_refused(can_tell, monkeypatch):
    import highspy

    model, objective = with_highspy(SMALL)[0], highspy.HighsLinearObjective()
    objective.weight, objective.coefficients = 1, [-1, -2]
    model.addLinearObjective(objective)
    if not can_tell:  # as in highspy 1.10 and 1.11
        monkeypatch.delattr(highspy._core._Highs, "getNumLinearObjectives")
    with pytest.raises(boundlab.InputError, match="a list of objectives"):
        boundlab.solve(model)


def test_an_unknown_kind_of_variable_in_pulp_is_refused_even_if_relaxed(monkeypatch):
    model = with_pulp(SMALL)[0]
    kind = type(model.variables()[0])
    monkeypatch.setattr(kind, "cat", property(lambda _: "SemiContinuous"), raising=False)
    with pytest.raises(boundlab.InputError, match="category 'SemiContinuous'"):
        boundlab.solve(model, relax=True)


def test_a_users_variable_may_have_the_name_of_pulps_placeholder():
    import pulp

    model = pulp.LpProblem("p", pulp.LpMaximize)
    x, y = model.add_variable("__dummy", 0, 4), model.add_variable("y", 0, 4)
    model += y
    model += 3 * y <= x
    record, _ = audited(lambda: model.solve(pulp.HiGHS(msg=False)))
    assert (record.value, record.agrees) == (Fraction(4, 3), True)


def test_a_solver_that_pulp_stopped_early_is_not_compared():
    import pulp

    model, solver = with_pulp(SMALL)[0], pulp.HiGHS(msg=False, simplex_iteration_limit=0, presolve="off")
    record, _ = audited(lambda: model.solve(solver))
    assert (record.value, record.agrees) == (Fraction(5, 11), None)


def test_gurobis_unbounded_claims_only_a_ray():
    contradiction = Problem([0, 0, 1], [[-1, 1, 0], [1, -1, 0]], [-1, -1], [(0, INF)] * 3)
    model, solve = with_gurobipy(contradiction)
    model.Params.Presolve = 0
    record, _ = audited(solve)
    assert (record.reported_status, record.status, record.agrees) == ("unbounded", "infeasible", True)


@pytest.mark.parametrize("cost, agrees", [(-1, True), (1, False)])
def test_a_claimed_ray_must_exist(cost, agrees):
    solution = boundlab.solve(boundlab.from_arrays([0, cost], [[1, 0]], [-1]))
    claim, blank = Answer("unbounded", ray_only=True), AuditedSolve("gurobipy", "s.py:1", "uncertified")
    assert compared(blank, claim, solution, 0, None).agrees is agrees


def test_a_model_error_in_scipy_is_no_claim():
    record, _ = audited(with_scipy(Problem([1], [[1e16]], [1], [(0, INF)]))[1])
    assert (record.reported, record.value, record.agrees) == ("model error", Fraction(-1, 10**16), None)


@pytest.mark.parametrize("build", [*WITH_MODELS, with_scipy])
def test_a_huge_bound_is_none_to_highs_and_gurobi(build):
    record, _ = audited(build(Problem([1, 1], [[1, -1]], [1], [(0, 1e30)] * 2))[1])
    assert (record.status, record.agrees) == ("unbounded", True)


@pytest.mark.parametrize("solver", ["HIGHS", "CLARABEL"])
def test_cvxpy_in_three_steps(solver):
    cp = pytest.importorskip("cvxpy")
    x = cp.Variable()
    model = cp.Problem(cp.Maximize(x + 1), [2 * x <= 1])
    with boundlab.audit(quiet=True) as found:
        data, chain, inverse = model.get_problem_data(solver, solver_opts={})
        model.unpack_results(chain.solve_via_data(model, data), chain, inverse)
    assert found and found.solves[-1].value == Fraction(3, 2) and "compiled LP" in str(found)


def test_the_forms_that_cvxopt_takes():
    cvxopt = pytest.importorskip("cvxopt")
    c, G, h = cvxopt.matrix([-1.0]), cvxopt.matrix([3.0, -1.0]), cvxopt.matrix([1.0, 0.0])
    with boundlab.audit(quiet=True) as found:
        cvxopt.solvers.lp(c, cvxopt.sparse(G), h)
        cvxopt.solvers.conelp(c, G, h, {"l": 2, "q": [], "s": []})
        cvxopt.solvers.qp(cvxopt.matrix([0.0]), c, G, h)
        cvxopt.solvers.qp(cvxopt.matrix([1.0]), c, G, h)
        cvxopt.solvers.conelp(c, G, h, {"l": 0, "q": [2], "s": []})
    assert [(solve.value, solve.agrees) for solve in found.solves[:3]] == [(Fraction(-1, 3), True)] * 3
    assert [solve.status for solve in found.solves[3:]] == ["skipped"] * 2
