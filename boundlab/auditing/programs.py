"""Run a script as `python` would, or a notebook as Jupyter would."""

import builtins
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack, chdir
from functools import partial
from importlib.util import find_spec
from types import ModuleType

from ..check.text import opened, read_all
from ..errors import InputError, describe
from . import notebooks
from .ending import Ending

# Runs the program's code in the given module.
Run = Callable[[ModuleType], None]


def _is_notebook(path: str) -> bool:
    return path.lower().endswith(".ipynb")


def _run_script(path: str, source: bytes, module: ModuleType) -> None:
    module.__file__ = path
    exec(compile(source, path, "exec", dont_inherit=True), vars(module))


def read_program(path: str) -> Run:
    """What will run the program. One that cannot be run as it is meant is refused here."""
    if path.lower().endswith(".jl"):
        raise InputError(f"{path}: only Python can be audited; write the model to a file, and solve that")
    with opened(path) as file:
        if not _is_notebook(path):
            # Bytes, so that Python itself follows the script's declared encoding.
            return partial(_run_script, os.path.abspath(path), file.buffer.read())  # type: ignore[attr-defined]
        text = read_all(file)
    cells = notebooks.code_cells(text, path)
    if find_spec("IPython"):
        from .with_ipython import run_cells

        return partial(run_cells, cells)
    return partial(notebooks.run_plain, notebooks.compiled(cells))


def _run_to_the_end(run: Run, module: ModuleType, ending: Ending) -> None:
    try:
        run(module)
    except SystemExit as stop:
        if stop.code not in (None, 0):
            raise
    if ending.is_forked:
        raise SystemExit
    ending.finish()


def run_program(path: str, run: Run, arguments: Sequence[str]) -> str | None:
    """Run it as `__main__`. Returns what went wrong, if anything did."""
    module, folders = ModuleType("__main__"), [os.path.dirname(os.path.realpath(path))]
    vars(module)["__builtins__"] = builtins
    with ExitStack() as undo:
        undo.enter_context(chdir(folders[0] if _is_notebook(path) else os.getcwd()))
        if _is_notebook(path):
            folders.append("")  # as in Jupyter, imports follow a change of the working folder
            os.environ.setdefault("MPLBACKEND", "agg")  # a plot's window would stop the run
        undo.callback(sys.modules.__setitem__, "__main__", sys.modules["__main__"])
        undo.callback(vars(sys).update, argv=sys.argv, path=sys.path)
        sys.modules["__main__"], sys.argv, sys.path = module, [path, *arguments], [*folders, *sys.path]
        ending = Ending(undo)
        try:
            _run_to_the_end(run, module, ending)
        except (SystemExit, Exception) as error:
            if ending.is_forked:
                raise  # a child of `os.fork` exits as it would, and only its parent gives a verdict
            if isinstance(error, SystemExit):
                return f"it exited with {'status ' * isinstance(error.code, int)}{error.code}"
            return describe(error)
    return None
