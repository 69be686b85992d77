"""What several test files need."""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import strategies as st
from typer.testing import CliRunner

from boundlab import LP
from boundlab.cli import app
from boundlab.model.linear import Constraint, exact

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference files in ../shared are absent")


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


_numbers = st.one_of(st.integers(-3, 3), st.fractions(-4, 4, max_denominator=7)).map(exact)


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
