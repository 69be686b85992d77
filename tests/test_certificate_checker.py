import copy
import json
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from support import ROOT, cli, python, small_lps, write

import boundlab
from boundlab import InputError, check_certificate, check_file
from boundlab.check.numbers import parse, show

TINY = Fraction(1, 10**60)
OPTIMAL = {
    "format": "boundlab-certificate", "version": 1,
    "lp": {"sense": "max", "objective": {"c": "1"}, "constant": "0",
           "variables": {"c": [None, None], "p1": ["0", None], "p2": ["0", None]},
           "rows": [{"name": "edge", "terms": {"c": "1", "p1": "-1"}, "lower": None, "upper": "0"},
                    {"name": "path", "terms": {"c": "1", "p1": "-1/2", "p2": "-1"}, "upper": "0"},
                    {"name": "total", "terms": {"p1": "1", "p2": "1"}, "lower": None, "upper": "1"}]},
    "status": "optimal", "value": "2/3",
    "primal": {"c": "2/3", "p1": "2/3", "p2": "1/3"},
    "dual": {"edge": "1/3", "path": "2/3", "total": "2/3"},
}  # fmt: skip


def one_variable(status, rows, **parts):
    rows = [{"name": f"r{k}", "terms": {"x": "1"}, "lower": a, "upper": b} for k, (a, b) in enumerate(rows)]
    lp = {"sense": "max", "objective": {"x": "1"}, "variables": {"x": [None, None]}, "rows": rows}
    return {"format": "boundlab-certificate", "version": 1, "lp": lp, "status": status, **parts}


def test_the_documented_certificate_is_valid():
    assert check_certificate(OPTIMAL).statement == "the maximum is 2/3"


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    "part, name", [(part, name) for part in ("primal", "dual") for name in OPTIMAL[part]]
)
def test_an_entry_off_by_a_hair_is_rejected(part, name, sign):
    forged = copy.deepcopy(OPTIMAL)
    forged[part][name] = show(parse(forged[part][name]) + sign * TINY)
    assert not check_certificate(forged)


@pytest.mark.parametrize(
    "change",
    [
        {"value": show(Fraction(2, 3) + TINY)},
        {"value": show(Fraction(2, 3) - TINY)},
        {"value": None},
        {"status": "infeasible"},
        {"status": "infeasible", "value": None},
        {"status": "unbounded", "value": None},
        {"status": "unbounded", "value": None, "ray": {"c": "1"}},
        {"dual": {}},
        {"primal": {}},
    ],
)
def test_a_wrong_value_or_status_is_rejected(change):
    assert not check_certificate(OPTIMAL | change)


def test_farkas_multipliers_need_a_strict_contradiction_and_the_right_signs():
    def farkas(lower, dual):
        return check_certificate(one_variable("infeasible", [(None, "1"), (show(lower), None)], dual=dual))

    assert farkas(1 + TINY, {"r0": "1", "r1": "-1"})
    assert not farkas(1, {"r0": "1", "r1": "-1"})
    assert not farkas(2, {"r0": "-1", "r1": "1"})
    assert not farkas(2, {"r0": "1", "r1": show(-1 - TINY)})
    assert not farkas(2, {})


def test_a_ray_must_start_feasible_stay_feasible_and_improve():
    def ray(rows, start, direction):
        return check_certificate(one_variable("unbounded", rows, primal={"x": start}, ray={"x": direction}))

    assert ray([("1", None)], "1", show(TINY))
    assert not ray([("1", None)], show(1 - TINY), "1")
    assert not ray([("1", None)], "1", "0")
    assert not ray([(None, "1")], "0", "-1")
    assert not ray([("1", "1e50")], "1", "1")


@given(small_lps())
def test_no_other_value_or_status_passes_with_the_same_witnesses(lp):
    document = boundlab.solve(lp).certificate()
    for status in {"optimal", "infeasible", "unbounded"} - {document["status"]}:
        assert not check_certificate(
            document | {"status": status, "value": 0 if status == "optimal" else None}
        )
    assert not check_certificate(document | {"value": document.get("value", 0) + TINY})


@pytest.mark.parametrize(
    "old, new, cause",
    [
        ('"upper": "1"', '"uper": "1"', "did you mean 'upper'"),
        ('"version": 1', '"version": 2', "version"),
        ('"primal": {', '"primal": {"c": "0", ', "'c' is repeated"),
        ('"name": "path"', '"name": "edge"', "'edge' is repeated"),
        ('"total": "2/3"', '"totl": "2/3"', "did you mean 'total'"),
        ('"value": "2/3"', '"value": 1e999999999', "exponent"),
        ('"value": "2/3"', '"value": NaN', "not a number"),
        ('"value": "2/3"', '"value": true', "not an exact number"),
        ('"value": "2/3"', '"value": "2/0"', "divides by zero"),
        ('"2/3"}}', '"2/', "cut off"),
        ('"primal": ', '"primal": ' + "[" * 100_000, "nested too deeply"),
    ],
    ids=lambda text: text[:20],
)
def test_a_malformed_certificate_is_refused(old, new, cause):
    with pytest.raises(InputError, match=f"^bad.json.*{cause}"):
        check_file(write("bad.json", json.dumps(OPTIMAL).replace(old, new)))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_a_certificate_survives_an_editor(encoding):
    assert check_file(write("c.json", "\r\n" + json.dumps(OPTIMAL, indent=2).replace("\n", "\r\n"), encoding))


def test_numbers_may_pass_the_limit_of_python_on_digits():
    lp = boundlab.LP()
    lp.maximize(x := lp.variable("x"))
    lp.require("huge", 7**6000 * x <= 3**10_000)
    boundlab.solve(lp).save("c.json")
    assert check_file("c.json")
    assert parse(json.loads(Path("c.json").read_text())["value"]) == Fraction(3**10_000, 7**6000)


def test_the_checker_runs_with_nothing_installed(tmp_path):
    good = write(tmp_path / "good.json", json.dumps(OPTIMAL))
    bad = write(tmp_path / "bad.json", json.dumps(OPTIMAL | {"value": show(Fraction(2, 3) + TINY)}))
    outcomes = [
        python("-S", "-m", "boundlab.check", f, cwd=ROOT) for f in (good, bad, write(tmp_path / "e", ""))
    ]
    assert [outcome.status for outcome in outcomes] == [0, 1, 2]
    assert "empty" in outcomes[2].err


def test_a_valid_certificate_of_another_lp_fails_against_the_model():
    assert cli("solve", "fibonacci", "-p", "m=6", "--cert", "c.json").status == 0
    assert cli("export", "fibonacci", "-p", "m=6", "--to", "f.lp").status == 0
    assert cli("check", "c.json", "--model", "f.lp").status == 0
    assert cli("check", "c.json", "--model", "fibonacci", "-p", "m=6").status == 0
    other = cli("check", "c.json", "--model", "fibonacci", "-p", "m=7", "--json")
    assert (other.status, other.json["valid"]) == (1, False)
    write("f.lp", Path("f.lp").read_text().replace("y_6 <= 2", "y_6 <= 3"))
    assert "last_vertices" in cli("check", "c.json", "--model", "f.lp").out


def test_files_in_format_version_one_stay_readable():
    files = sorted((ROOT / "tests" / "version-1").iterdir())
    assert len(files) >= 5
    assert all(check_file(file) for file in files)
