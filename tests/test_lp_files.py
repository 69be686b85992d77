import csv
import gzip
import random
import shutil
import subprocess
import warnings
from fractions import Fraction
from pathlib import Path

import highspy
import pytest
from hypothesis import given
from support import SHARED, cli, needs_shared, slow, small_lps, write

import boundlab
from boundlab import InputError, export, load, solve
from boundlab.check.numbers import parse

TABLE = SHARED / "lp-files" / "expected.tsv"
EXPECTED = list(csv.DictReader(TABLE.read_text().splitlines(), delimiter="\t")) if TABLE.exists() else []
LONG = {"infeasible/gran.mps", "netlib/80bau3b.mps", "netlib/d2q06c.mps", "netlib/greenbea.mps"}
CLEAN = (
    "Maximize\n obj: 1/3 x + é\nSubject To\n r1: 2 x + é <= 2.5\n r2: 1 <= x + é <= 2\nBounds\n é <= 1\nEnd\n"
)
MPS = "NAME\nROWS\n N obj\n G r\nCOLUMNS\n x obj 1 r 3\nRHS\n rhs r 1\nENDATA\n"


@needs_shared
@pytest.mark.parametrize(
    "row",
    [slow(row) if row["file"] in LONG else row for row in EXPECTED],
    ids=lambda row: row["file"] + row["flags"],
)
def test_a_public_file_gives_its_known_answer(row):
    outcome = cli("solve", TABLE.parent / row["file"], *row["flags"].split(), "--json")
    if row["status"] == "refused":
        assert outcome.status == 2 and ", line " in outcome.err
        return
    assert (outcome.status, outcome.json["status"]) == (0, row["status"])
    if row["value"]:
        expected = parse(row["value"]) + (parse("7.113") if "constant 7.113" in row["note"] else 0)
        assert abs(parse(outcome.json["value"]) - expected) <= abs(expected) * parse(
            row["relative_tolerance"]
        )


@pytest.mark.filterwarnings("ignore:.*needs OBJSENSE")
@pytest.mark.parametrize("name", ["a.lp", "a.mps", "a.mps.gz"])
@given(lp=small_lps())
def test_writing_and_reading_keeps_the_answer(name, lp):
    export(lp, name)
    before, after = solve(lp), solve(name)
    assert (before.status, before.value) == (after.status, after.value)


@pytest.mark.parametrize("ending", ["lp", "mps"])
def test_awkward_names_are_written_as_distinct_legal_ones(ending):
    lp, names = (
        boundlab.LP(),
        ["end", "a b", "a_b", "a+b", "1", "free", "e1", "<b>", "$", "inf", "RHS", "f(x"],
    )
    x = [lp.variable(name, upper=k + 1) for k, name in enumerate(names)]
    lp.maximize(sum(k * variable for k, variable in enumerate(x)))
    for name, variable in zip(names, x):
        lp.require(name, 2 * variable <= 9)
    export(lp, f"a.{ending}")
    assert len(load(f"a.{ending}").bounds) == len(names) and solve(f"a.{ending}").value == solve(lp).value


@pytest.mark.skipif(not shutil.which("esolver"), reason="QSopt_ex is not installed")
@pytest.mark.parametrize("model", ["ocs", "fibonacci", "departure", "clean.lp"])
def test_qsopt_ex_reads_an_export_with_the_same_optimum(model):
    write("clean.lp", CLEAN.replace("x + é\n", "x + é + 5\n"))
    export(model, "out.lp")
    subprocess.run(["esolver", "-L", "-O", "out.sol", "out.lp"], capture_output=True, check=True)
    assert f"Value = {solve(model).value}\n" in Path("out.sol").read_text()


@pytest.mark.parametrize("name", ["a.lp", "a.mps"])
def test_the_decimal_form_is_read_by_highs_and_says_when_it_rounds(name):
    assert "rounded" in cli("export", "min-index-forest", "--to", name, "--decimals").err
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(name)
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(5 / 9)
    assert "rounded" not in cli("export", "min-index-paths", "--to", name, "--decimals").err


@pytest.mark.filterwarnings("ignore:the file is not UTF-8")
@pytest.mark.parametrize(
    "text, encoding",
    [
        *((CLEAN.replace("\n", "\r\n"), code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        ("My model\n\n" + CLEAN.upper().replace("\n", "\n\n"), "utf-8"),
        (CLEAN.replace("<=", "≤").replace(" ", "\u00a0"), "utf-8"),
        (CLEAN.replace("r1:", "").replace("2 x", "2 * x").replace("Subject To", "s.t."), "utf-8"),
    ],
)
def test_a_file_as_people_save_it(text, encoding):
    assert solve(write("a.lp", text, encoding)).value == Fraction(5, 4)


@pytest.mark.parametrize(
    "name, text, message",
    [
        ("a.lp", "", "a.lp: the file is empty"),
        ("a.lp", CLEAN[:-20], "line 5: there is no End"),
        ("a.lp", CLEAN.replace("2.5", "1e999999999"), "line 4: the exponent"),
        ("a.lp", CLEAN.replace("2.5", "9" * 300_000), "line 4: the number .* digits"),
        ("a.lp", CLEAN.replace("2.5", "2,5"), "line 4: ',5'"),
        ("a.lp", CLEAN.replace("2.5", "2 x"), "line 4: 'x' follows the right side"),
        ("a.lp", CLEAN.replace("2 x +", "[ x ^ 2 ] +"), "line 4: .* not an LP"),
        ("a.lp", CLEAN.replace("2 x +", "x * x +"), "line 4: .* not an LP"),
        ("a.lp", CLEAN.replace("r2", "r1"), "line 5: the row name 'r1' is repeated"),
        ("a.lp", CLEAN.replace("End", "General\n x\nEnd"), "line 9: 'x' is an integer variable"),
        ("a.lp", CLEAN.replace("2 x +", "x/2 +"), "line 4: 'x/2' is not a name"),
        ("a.lp", CLEAN.replace("2 x + é", "2(x + é)"), "line 4: '.x' is not a name"),
        ("a.lp", CLEAN.replace("r1: 2 x", "st"), "line 4: .* named like a keyword"),
        ("a.mps", "  OBJSENSE MAX\n" + MPS, "line 1: write OBJSENSE"),
        ("a.mps", "NAME t\nX\nENDATA", "line 2: unknown section"),
        ("a.mps", MPS.replace("ENDATA\n", ""), "line 8: there is no ENDATA"),
        ("a.mps", MPS.replace("r 3", "r 1e999999999"), "line 6: the exponent"),
        ("a.mps", MPS.replace("r 3", "R 3"), "line 6: unknown row 'R'; did you mean 'r'"),
        ("a.mps", MPS.replace("ENDATA", "QUADOBJ\n x x 1\nENDATA"), "line 9: .* not an LP"),
    ],
    ids=lambda text: text[:24],
)
def test_a_bad_file_is_refused_with_its_line(name, text, message):
    with pytest.raises(InputError, match=message):
        load(write(name, text))


def test_a_truncated_archive_is_refused():
    Path("a.lp.gz").write_bytes(gzip.compress(CLEAN.encode())[:-12])
    with pytest.raises(InputError, match="a.lp.gz: the file is damaged or cut off"):
        load("a.lp.gz")


def test_a_failed_export_leaves_the_old_file(tmp_path):
    write("a.lp", "precious")
    with pytest.raises(InputError, match="does not fit"):
        export(boundlab.from_arrays([1], [[1]], [10**400]), "a.lp", decimals=True)
    assert [path.read_text() for path in tmp_path.glob("*.*")] == ["precious"]


def test_mutated_files_are_read_or_refused_but_never_crash():
    generator, outcomes = random.Random(0), set()
    cli("solve", "min-index-paths", "--cert", "c.json")
    cli("run", "growing-tree", "caterpillar", "--trace", "r.jsonl")
    samples = [
        (CLEAN, "x.lp", load),
        (MPS, "x.mps", load),
        ("a,b,1\nb,c,2\n- a b\n", "x.csv", boundlab.read_instance),
    ]
    samples += [(Path(name).read_text(), "x.json", boundlab.check_file) for name in ("c.json", "r.jsonl")]
    for text, name, read in samples * 200:
        at, other = generator.randrange(len(text)), generator.randrange(len(text))
        piece = generator.choice([*'"[]{}:,-/<=.e0 \n\0', "null", text[other : other + 9]])
        try:
            with warnings.catch_warnings(action="ignore"):
                read(write(name, text[:at] + piece + text[at + generator.choice([0, 1, 6]) :]))
            outcomes.add("read")
        except InputError as error:
            outcomes.add("refused")
            assert str(error).startswith(name)
    assert outcomes == {"read", "refused"}
