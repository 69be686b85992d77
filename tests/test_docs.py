"""Run the examples in the README, the docs and the docstrings."""

import doctest
import importlib
import re

import pytest
from support import DOCTEST_FLAGS, ROOT, console_commands, status_after_printing, write

import boundlab

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
WITH_EXAMPLES = [path for path in sorted((ROOT / "boundlab").rglob("*.py")) if ">>> " in path.read_text()]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_is_true(page, each_decision_once):
    text = page.read_text()
    for kind, block in re.findall(r"(?ms)^```(\w+)\n(.*?)^```", text):
        if kind == "console":
            for arguments, expected in console_commands(block):
                assert status_after_printing(arguments, expected) < 2
        elif kind == "pycon":
            example = doctest.DocTestParser().get_doctest(block, {}, page.name, None, 0)
            assert not doctest.DocTestRunner(optionflags=DOCTEST_FLAGS).run(example).failed
        elif kind in ("json", "jsonl"):
            assert boundlab.check_file(write(f"example.{kind}", block))
        else:
            write(block.split("\n")[0].removeprefix("# "), block)
    for link in re.findall(r"\]\(([^)#]+)", text):
        assert (page.parent / link).exists(), link


@pytest.mark.parametrize("path", WITH_EXAMPLES, ids=lambda path: path.name)
def test_the_examples_in_docstrings(path):
    result = doctest.testmod(importlib.import_module(".".join(path.relative_to(ROOT).with_suffix("").parts)))
    assert result.attempted and not result.failed
