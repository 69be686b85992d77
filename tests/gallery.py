"""The files in examples/, and the commands in their docstrings."""

import ast

from support import ROOT, console_commands

EXAMPLES = sorted((ROOT / "examples").glob("*.py"))


def docstring(path):
    return ast.get_docstring(ast.parse(path.read_text()))


def commands(path):
    """Each command's arguments, with the output that the docstring promises."""
    return console_commands(docstring(path) + "\n")
