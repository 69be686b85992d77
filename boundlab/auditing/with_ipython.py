"""Run a notebook's cells in an IPython shell of their own, within this process."""

import builtins
import sys
import tempfile
import warnings
from collections.abc import Sequence
from contextlib import ExitStack
from types import CodeType, ModuleType
from typing import Any, NoReturn

from IPython.core.compilerop import CachingCompiler
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from .notebooks import Cell, no_early_exit


class _Compiler(CachingCompiler):
    """Names all code after the cell that is running, also what a magic such as %time compiles."""

    cell = Cell("<notebook>", "")

    def get_code_name(self, raw_code: str, transformed_code: str, number: int) -> str:
        return self.cell.label

    def __call__(self, source: Any, filename: str, symbol: str, **options: Any) -> CodeType:
        name = self.cell.label if filename.startswith("<") else filename
        code: CodeType = super().__call__(source, name, symbol, **options)
        return code


class _Shell(InteractiveShell):
    """A shell with no terminal and no windows, which keeps the errors that it would show."""

    # Jupyter's way goes through a pseudo-terminal, where the audit would not notice the new process.
    system = InteractiveShell.system_raw

    def __init__(self, **options: Any) -> None:
        self.errors: list[BaseException] = []
        super().__init__(compiler_class=_Compiler, **options)

    def transform_cell(self, raw_cell: str) -> str:
        """IPython drops blank lines and a cell magic's own line. Padding keeps the cell's line numbers."""
        before, found, _ = self.compile.cell.source.partition(raw_cell.strip() or "\n")
        python: str = super().transform_cell(raw_cell)
        return "\n" * before.count("\n") + python if found and python.strip() else python

    def showtraceback(self, exc_tuple: Any = None, *arguments: Any, **options: Any) -> None:
        if error := (exc_tuple or sys.exc_info())[1]:
            self.errors.append(error)

    def showsyntaxerror(self, *arguments: Any, **options: Any) -> None:
        self.showtraceback()

    def ask_exit(self) -> NoReturn:
        raise SystemExit

    def enable_gui(self, gui: str | None = None) -> None:
        pass

    def enable_matplotlib(self, gui: str | None = None) -> tuple[None, str]:
        return None, "agg"

    def init_virtualenv(self) -> None:
        """IPython would add the packages of whichever environment is active to this one's."""


def _run_cell(shell: _Shell, cell: Cell) -> None:
    shell.compile.cell = cell
    result = shell.run_cell(cell.source, store_history=True)
    if interrupts := [error for error in shell.errors if isinstance(error, KeyboardInterrupt)]:
        raise interrupts[0]
    if isinstance(result.error_in_exec, SystemExit):
        raise shell.errors[0]  # this exit, unless it would hide an earlier error
    result.raise_error()


def run_cells(cells: Sequence[Cell], module: ModuleType) -> None:
    """Stop at the first cell that fails, as Jupyter does.

    IPython goes on after an error within %run or %%capture. That error is raised when the last cell has run.
    """
    with ExitStack() as undo:
        # The user's own profile and history stay out of it.
        home = undo.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        config = Config(HistoryManager={"enabled": False}, InteractiveShell={"display_page": True})
        for name in {"__IPYTHON__", "display"} - vars(builtins).keys():
            undo.callback(vars(builtins).pop, name, None)
        undo.callback(_Shell.clear_instance)
        shell = _Shell.instance(user_module=module, ipython_dir=home, config=config)
        warnings.filterwarnings("ignore", "To exit: use", UserWarning)
        for cell in cells:
            with no_early_exit(cell.label, cell is cells[-1]):
                _run_cell(shell, cell)
        if shell.errors:
            raise shell.errors[0]
