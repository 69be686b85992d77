"""What several test files need."""

import doctest
import json
import os
import re
import runpy
import shlex
import subprocess
import sys
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import strategies as st
from typer.testing import CliRunner

from boundlab import LP, check_file
from boundlab.cli import app
from boundlab.model.linear import Constraint
from boundlab.model.numbers import exact

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference files in ../shared are absent")
DOCTEST_FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def cli(*arguments):
    """Run a command in this process. An exception that escapes it fails the test."""
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    return Outcome(result.exit_code, result.stdout, result.stderr)


def python(*arguments, **options):
    done = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True, **options)
    return Outcome(done.returncode, done.stdout, done.stderr)


def write(path, text, encoding="utf-8"):
    Path(path).write_bytes(text.encode(encoding))
    return os.fspath(path)


def console_commands(text):
    """The arguments of each `$ boundlab` line, with the output that the text promises."""
    found = re.findall(r"(?ms)^\$ boundlab ([^\n]*)\n(.*?)(?=^\$ |\Z)", text)
    return [(shlex.split(command), expected) for command, expected in found]


def status_after_printing(arguments, expected):
    """A command's exit status. The test fails unless it prints what is expected, progress aside."""
    outcome = cli(*arguments)
    shown = re.sub(r"(?m)^\[\d+ s\].*\n", "", outcome.err) + outcome.out
    assert doctest.OutputChecker().check_output(expected, shown, DOCTEST_FLAGS), shown
    return outcome.status


def example(name):
    """The family of a script in the gallery."""
    return runpy.run_path(str(ROOT / "examples" / f"{name}.py"))["F"]


@cache
def _accepted(name, text):
    """Several claims may keep one long proof."""
    return check_file(write(name, text)).valid


def rejected_files(decision):
    """The names of the certificates and runs that a decision keeps and the checker does not accept."""
    files = decision.evidence.files
    kept = [name for name in files if name.endswith((".json", ".jsonl"))]
    return [name for name in kept if not _accepted(name, files[name])]


def slow(*values):
    """A case of a parametrized test that is left to `make test-slow`."""
    return pytest.param(*values, marks=pytest.mark.slow)


def seeds(quick, total):
    """Seeds for a parametrized test. Those after the first `quick` are left to `make test-slow`."""
    return [seed if seed < quick else slow(seed) for seed in range(total)]


# Drawing from a list is several times as quick as `st.fractions`. The simplest come first, for shrinking.
_FRACTIONS = {Fraction(top, bottom) for bottom in range(1, 8) for top in range(-4 * bottom, 4 * bottom + 1)}
_numbers = st.one_of(
    st.integers(-3, 3), st.sampled_from(sorted(_FRACTIONS, key=lambda x: (x.denominator, abs(x), x < 0)))
).map(exact)


@st.composite
def _sides(draw):
    low, width = draw(_numbers), abs(draw(_numbers))
    choices = [(0, None), (None, None), (low, None), (None, low), (low, low), (low, exact(low + width))]
    return draw(st.sampled_from(choices))


@st.composite
def small_lps(draw):
    """Few distinct numbers make them degenerate; bounds of every kind make all three statuses common."""
    lp = LP()
    lp.bounds = {f"x{j}": draw(_sides()) for j in range(draw(st.integers(1, 5)))}

    def terms():
        return {name: a for name in lp.bounds if (a := draw(_numbers))}

    lp.sense, lp.objective, lp.constant = draw(st.sampled_from(["max", "min"])), terms(), draw(_numbers)
    lp.rows = {f"r{i}": Constraint(terms(), *draw(_sides())) for i in range(draw(st.integers(0, 5)))}
    return lp
