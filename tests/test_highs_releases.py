"""What differs between releases of highspy. The other releases' ways are put on the one that is installed."""

import os

import highspy
import pytest
from support import python, write

from boundlab.errors import SolverError
from boundlab.solvers import first_order
from boundlab.solvers.control import Control
from boundlab.solvers.session import Session

# As in 1.16.0, the first model that is made logs a banner. Something else prints in the child process alone.
ANNOUNCING = """
import os, sys, highspy
real, pending = highspy.Highs.enableCallbacks, [b"Running HiGHS\\n"]
def enableCallbacks(self):
    if pending and (banner := pending.pop()) and self.getOptionValue("log_to_console")[1]:
        os.write(1, banner)
    real(self)
highspy.Highs.enableCallbacks = enableCallbacks
if "boundlab.solvers.first_order" in sys.orig_argv:
    os.write(1, b"noise\\n")
"""


def test_an_option_that_highs_refuses_is_an_error():
    with pytest.raises(SolverError, match="refuses the option no_such_option = 1"):
        Session(Control(), no_such_option=1)


def test_the_interior_point_method_is_ipx():
    assert Session(Control(), solver="ipm").highs.getOptionValue("solver")[1] == "ipx"


def test_the_tolerance_reaches_a_highs_without_kkt_tolerance(monkeypatch):
    real, given = highspy.Highs.setOptionValue, {}

    def as_in_1_10(self, name, value):
        if name == "pdlp_d_gap_tol":
            given[name] = value
            return highspy.HighsStatus.kOk
        return highspy.HighsStatus.kError if name == "kkt_tolerance" else real(self, name, value)

    monkeypatch.setattr(highspy.Highs, "setOptionValue", as_in_1_10)
    highs = first_order._session(1e-3).highs
    assert given["pdlp_d_gap_tol"] == highs.getOptionValue("primal_feasibility_tolerance")[1] == 1e-3


@pytest.mark.parametrize("options", ["--solver pulp", "--enclose --tolerance 1e-3"])
def test_a_banner_spoils_no_result(options):
    write("sitecustomize.py", ANNOUNCING), write("a.lp", "max\n x + y\nst\n 3x + y <= 1\n x + 4y <= 1\nend\n")
    path = os.pathsep.join(filter(None, [os.getcwd(), os.environ.get("PYTHONPATH")]))
    command = ["-m", "boundlab", "solve", "a.lp", "--json", *options.split()]
    outcome = python(*command, env=os.environ | {"PYTHONPATH": path})
    assert outcome.status == 0 and outcome.json["status"] in ("optimal", "enclosed")
