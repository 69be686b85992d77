"""Run the gallery's commands, and hold its LPs to their references and its page to its folder."""

import re
import runpy
import shlex
from pathlib import Path

import pytest
from gallery import EXAMPLES, commands, docstring
from support import ROOT, SHARED, needs_shared, status_after_printing

import boundlab

PAGE = ROOT / "docs" / "gallery.md"
# Any other example has the file name and the family name of its reference.
REFERENCES = {
    "fhtz_irrational.py:F": "fhtz_unweighted.py:IRRATIONAL",
    "max_coverage_steps.py:F": "max_coverage.py:G",
    "secretary_threshold.py:F": "secretary.py:G",
}

each_example = pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)


@each_example
def test_an_example_prints_what_it_says(path):
    Path("examples").mkdir()
    Path("examples", path.name).write_bytes(path.read_bytes())
    assert "\nSource: " in docstring(path) and "\nStatement: " in docstring(path)
    assert commands(path)
    for arguments, expected in commands(path):
        assert status_after_printing(arguments, expected) == (1 if expected.startswith("not proved") else 0)


@needs_shared
@pytest.mark.filterwarnings("ignore:the variables of .* are scaled")
@each_example
def test_an_example_has_the_values_of_its_reference(path):
    for model in {arguments[1].removeprefix("examples/") for arguments, _ in commands(path)}:
        theirs = str(SHARED / "families" / REFERENCES.get(model, model))
        family = runpy.run_path(str(path))[model.partition(":")[2]]
        integers = [name for name, parameter in family.parameters.items() if parameter.integer]
        for size in (4, 6, 8) if model.endswith(":EVEN") else (4, 5, 7):
            point = {name: size + offset for offset, name in enumerate(integers)}
            if "irrational" in model:
                assert boundlab.enclose(family, point).lower == pytest.approx(
                    boundlab.enclose(theirs, point).upper
                )
                continue
            solution = boundlab.solve(family, point)
            assert solution.status == "optimal"
            assert solution.value == boundlab.solve(theirs, point).value, (model, point)


def test_the_table_lists_the_folder():
    listed = re.findall(r"(?m)^\| \[(\w+)\]\(\.\./examples/\1\.py\) \|", PAGE.read_text())
    assert EXAMPLES and sorted(listed) == sorted(path.stem for path in EXAMPLES)


def test_the_commands_on_the_page_are_those_of_the_examples():
    printed = re.findall(r"(?m)^    boundlab (.*)", PAGE.read_text().replace("\\\n", ""))
    tested = [arguments for path in EXAMPLES for arguments, _ in commands(path)]
    assert printed and [command for command in printed if shlex.split(command) not in tested] == []
