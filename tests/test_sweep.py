import random
from fractions import Fraction
from pathlib import Path

import pytest
import sympy
from support import cli, write

import boundlab
from boundlab import sweep
from boundlab.explore import sweep as sweeping
from boundlab.proofs.conjecture import conjecture

SCRIPT = """
import boundlab
def build(k, name="x"):
    return boundlab.from_arrays([1], bounds=(12 // (k - 2), None))
"""


def test_a_grid_goes_to_json_csv_and_a_plot():
    options = "-p kmax=0..2,7 -p gamma=0..1/16:1/16 --csv s.csv --plot s.svg --json --jobs 2"
    points = cli("sweep", "ocs", *options.split()).json["points"]
    assert len(points) == 8 and points[-1]["parameters"] == {"kmax": "7", "gamma": "1/16"}
    assert Path("s.csv").read_text().splitlines()[-1] == "7,1/16,optimal,217186319/429981696,0.505105963859"
    assert Path("s.svg").read_text().startswith("<?xml")


def test_a_failed_point_does_not_lose_the_others():
    options = ["-p", "k=1..3", "-p", "name==1+1", "--csv", "s.csv", "--jobs", 2, "--json"]
    outcome = cli("sweep", write("mine.py", SCRIPT) + ":build", *options)
    assert [point["value"] for point in outcome.json["points"]] == ["-12", None, "12"]
    assert outcome.status == 1 and "ZeroDivisionError" in outcome.json["points"][1]["error"]
    assert Path("s.csv").read_text().splitlines()[1] == "1,'=1+1,optimal,-12,-12"


@pytest.mark.parametrize("offset, solves", [(0, 2), (1, 5)], ids=["unchanged", "edited"])
def test_an_interrupted_sweep_resumes_unless_its_lps_changed(monkeypatch, offset, solves):
    def interrupt(message):
        if message.startswith("3 "):
            raise KeyboardInterrupt

    def run(offset, **options):
        return sweep(lambda k: boundlab.from_arrays([k + offset], bounds=(1, 2)), {"k": range(5)}, **options)

    with pytest.raises(KeyboardInterrupt):
        run(0, journal="j", jobs=1, progress=interrupt)
    solved, original = [], sweeping.solve_within
    monkeypatch.setattr(sweeping, "solve_within", lambda lp, limit: solved.append(lp) or original(lp, limit))
    assert [point.value for point in run(offset, journal="j", jobs=1).points] == list(
        range(offset, offset + 5)
    )
    assert len(solved) == solves and not Path("j").exists()


@pytest.mark.parametrize(
    "name, parameter", [("min-index-degree", "d"), ("fibonacci", "m"), ("growing-trees", "n")]
)
def test_a_guess_from_values_alone_holds_far_away(name, parameter):
    text = cli("sweep", name, "-p", f"{parameter}=4..18", "--guess", "--jobs", 1, "--json").json[
        "closed_form"
    ]
    assert sympy.parse_expr(text).subs(parameter, 61) == boundlab.solve(name, {parameter: 61}).value


def test_a_rational_function_is_guessed_from_scattered_points():
    values = {x: (x * x + 1) / (3 * x + 2) for x in (Fraction(k * k, 7) for k in range(9))}
    assert conjecture(values, "x") == sympy.parse_expr("(x**2 + 1)/(3*x + 2)")


def test_nothing_is_guessed_from_noise_from_too_few_points_or_past_one_wrong_value():
    generator = random.Random(0)
    assert (
        conjecture({k: Fraction(generator.randint(1, 99), generator.randint(1, 99)) for k in range(20)}, "k")
        is None
    )
    assert conjecture({1: Fraction(1), 2: Fraction(2), 3: Fraction(3)}, "k") is None
    assert conjecture({k: Fraction(2**k + (k == 15)) for k in range(16)}, "k") is None


def test_sweep_and_attack_run_on_a_dask_cluster():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0", "processes": False}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **options) as cluster:
        address = ["--scheduler", cluster.scheduler_address, "--json"]
        points = cli("sweep", write("mine.py", SCRIPT) + ":build", "-p", "k=3..5", *address).json["points"]
        assert [point["value"] for point in points] == ["12", "6", "4"]
        assert cli("attack", "greedy", "--edges", 4, *address).json["worst_ratio"] == "1/2"
        assert sum(worker.state.executed_count for worker in cluster.workers.values()) == 4
