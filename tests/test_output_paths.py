"""An output that cannot be written, or that would replace an input or another output, is refused at once."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import cli, write

import boundlab
from boundlab import InputError
from boundlab.lookup import files_of
from boundlab.output import require_outputs

#: Running it leaves a mark, so that a test can tell whether the work began.
MARKING_SCRIPT = """
import helper
from boundlab import Family, claim
from boundlab.online.algorithm import Greedy as A

open("began", "w").close()
F = Family("f")
n, x = F.parameter("n"), F.variable("x")
F.maximize(x)
F.require("cap", x <= n)
"""


@pytest.fixture
def files():
    write("s.py", MARKING_SCRIPT)
    write("helper.py", "ONE = 1\n")
    write("m.lp", "max\n x\nst\n x <= 1\nend\n")
    write("edges.txt", "b c\na b\nc d\n")
    os.mkdir("folder")
    write("folder/sequence-2.txt", "a b\n")
    os.symlink("m.lp", "soft.lp")
    os.link("m.lp", "hard.lp")
    os.symlink(".", "here")
    os.symlink("loop", "loop")


def contents():
    return {path: path.is_file() and path.read_bytes() for path in Path().iterdir()}


@pytest.mark.parametrize(
    "name", ["m.lp", "./m.lp", "folder/../m.lp", "absent/../m.lp", "soft.lp", "hard.lp", "here/m.lp"]
)
def test_an_input_is_known_under_any_name(files, name):
    for output, source in ((name, "m.lp"), (Path("m.lp").absolute(), name)):
        with pytest.raises(InputError, match="would overwrite the input"):
            require_outputs(output, inputs=[source])


@pytest.mark.parametrize(
    ("outputs", "folder", "cause"),
    [
        (["folder"], None, "it is a folder"),
        (["new/"], None, "it is a folder"),
        ([], "m.lp", "it is a file"),
        (["m.lp/a/b.json"], None, "m.lp is not a folder"),
        ([], "m.lp/a", "m.lp is not a folder"),
        (["loop"], None, "symbolic links"),
        (["new/" + "n" * 300], None, "too long"),
        (["a\0b"], None, "null"),
        (["a.json", "here/a.json"], None, "two outputs"),
        (["a", "a/b"], None, "a file and a folder"),
        (["a/b", "a"], None, "a file and a folder"),
        (["a"], "a", "a file and a folder"),
        (["a"], "a/b", "a file and a folder"),
    ],
)
def test_an_output_that_cannot_be_written_is_refused(files, outputs, folder, cause):
    with pytest.raises(InputError, match=cause):
        require_outputs(*outputs, folder=folder)


def test_good_outputs_pass_and_leave_no_trace(files):
    before = contents()
    require_outputs(
        "new/a", "new/b", "edges.txt", None, os.devnull, os.devnull, folder="new", inputs=["m.lp"]
    )
    assert contents() == before


def test_the_files_behind_names(files):
    assert files_of("s.py:F", "m.lp", "fibonacci", None) == ["s.py", str(Path("helper.py").resolve()), "m.lp"]


@pytest.mark.parametrize(
    "command",
    [
        "prove s.py:F --cert folder",
        "prove s.py:F --cert s.py",
        "prove s.py:F --tex helper.py",
        "prove s.py:F --cert a --tex ./a",
        "solve s.py:F -p n=1 --cert folder",
        "solve m.lp --cert m.lp",
        "solve soft.lp --cert m.lp",
        "solve s.py:F -p n=1 --enclose --from edges.txt --cert edges.txt",
        "export m.lp --to hard.lp",
        "export s.py:F --to m.lp/a.tex",
        "check m.lp --model s.py:F --coq loop",
        "table s.py:F edges.txt -p n=1 --decimals 2 --to edges.txt",
        "table s.py:F -p n=1 --decimals 2 --to a.csv --cert a.csv",
        "sweep s.py:F -p n=1..3 --csv folder",
        "sweep s.py:F -p n=1..3 --csv a.svg --plot a.svg",
        "sweep s.py:F -p n=1..3 --piecewise --plot m.lp/a.svg",
        "run greedy edges.txt --trace edges.txt",
        "run s.py:A edges.txt --trace s.py",
        "attack s.py:A --edges 3 --witness folder",
        "verify s.py:A --cert folder",
        "verify s.py:A --witness helper.py",
        "design --graphs forest --grid 100 --cert folder",
        "reproduce s.py --out m.lp",
        "adversary edges.txt --cert edges.txt",
        "adversary edges.txt --out m.lp",
        "adversary folder/sequence-2.txt --out folder",
        "adversary edges.txt --out new --cert new/sequence-1.txt",
        "adversary --graphs forest --edges 9 --search 100 --start edges.txt --cert here/edges.txt",
    ],
)
def test_a_command_refuses_before_the_work(files, command):
    before = contents()
    outcome = cli(*command.split())
    assert outcome.status == 2 and "be written" in outcome.err and contents() == before


@pytest.mark.parametrize(
    "command", ["sweep s.py:F -p n=1..3 --plot a.bmp", "run s.py:A edges.txt --plot a.bmp"]
)
def test_an_unknown_image_format_is_refused_before_the_work(files, command):
    assert "image format" in cli(*command.split()).err and not os.path.exists("began")


def test_the_library_guards_its_inputs_too(files):
    before = contents()
    with pytest.raises(InputError, match="the input s.py"):
        boundlab.sweep("s.py:F", {"n": [1, 2]}, journal="s.py")
    with pytest.raises(InputError, match="the input m.lp"):
        boundlab.export("m.lp", "soft.lp", dual=True)
    assert contents() == before


def test_a_script_that_changes_folder_finds_its_data_and_moves_no_output(files):
    script = """
import os, boundlab
os.chdir(os.path.dirname(os.path.abspath(__file__)))
def build():
    return boundlab.from_arrays([1], bounds=(int(open("data").read()), None))
"""
    write("folder/moving.py", script), write("folder/data", "7")
    assert cli("solve", "folder/moving.py:build", "--cert", "data").out.startswith("optimal 7")
    assert boundlab.check_file("data") and Path("folder/data").read_text() == "7"


def printing_into(path, command):
    with open(path, "w") as file:
        arguments = [sys.executable, "-m", "boundlab", *command.split()]
        done = subprocess.run(arguments, stdout=file, stderr=subprocess.PIPE, text=True)
    return done.returncode, [line for line in done.stderr.splitlines() if not line.startswith("[")]


def test_the_file_of_standard_output_is_an_output_too(files):
    status, lines = printing_into("out", "solve m.lp --cert out")
    assert (status, lines) == (2, ["error: out: cannot be written: standard output already goes to it"])


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
@pytest.mark.parametrize("command", ["solve m.lp --json", "adversary edges.txt --cert c.json", "--help"])
def test_a_full_standard_output_gives_one_line_and_loses_no_file(files, command):
    status, lines = printing_into("/dev/full", command)
    assert (status, lines) == (2, ["error: standard output cannot be written: No space left on device"])
    assert "c.json" not in command or boundlab.check_file("c.json")
