"""The files in examples/, and the commands in their docstrings."""

import ast

from support import ROOT, console_commands

EXAMPLES = sorted((ROOT / "examples").glob("*.py"))


def docstring(path):
    return ast.get_docstring(ast.parse(path.read_text()))


def commands(path):
    """Each command's arguments, with the output that the docstring promises."""
    return console_commands(docstring(path) + "\n")


#: The model and the options of each command that proves a statement.
PROVED = {
    path.stem: arguments[1:]
    for path in EXAMPLES
    for arguments, expected in commands(path)
    if arguments[0] == "prove" and expected.startswith("proved")
}
