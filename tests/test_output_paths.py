"""An output that cannot be written, or that would replace an input or another output, is refused at once."""

import os
from pathlib import Path

import pytest
from support import cli, write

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
    ],
)
def test_a_command_refuses_before_the_work(files, command):
    before = contents()
    outcome = cli(*command.split())
    assert outcome.status == 2 and "be written" in outcome.err and contents() == before
