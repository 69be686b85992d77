"""One HiGHS model, run under a time limit and open to Ctrl-C."""

import math
from threading import Event, Thread
from typing import Any

import highspy
import numpy as np

from ..errors import SolverError
from .control import Control
from .system import Array

Status = highspy.HighsModelStatus
Model = tuple[Any, ...]  # the arguments of Session.load

CHOOSE_METHOD, DUAL_METHOD = 0, 1  # values of the option simplex_strategy
TIGHT = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}
_CALLS = highspy.cb.HighsCallbackType

# A run has stalled if the simplex method does not call back for this many seconds.
_PATIENCE = 0.05
_PATIENCE_PER_ENTRY = 5e-6


class _Unannounced(highspy.Highs):
    """highspy 1.16.0 prints a banner while the first model is made, before its output can be turned off."""

    def enableCallbacks(self) -> None:
        self.setOptionValue("log_to_console", False)
        super().enableCallbacks()


_Unannounced()  # uses that banner up, for every later model in this process


class _Pulse:
    """HiGHS's callback. It holds no Session, since a cycle through C++ would never be freed."""

    beats, stop = 0, False

    def __call__(self, kind: Any, message: str, progress: Any, answer: Any, data: Any) -> None:
        self.beats += int(kind) == int(_CALLS.kCallbackSimplexInterrupt)
        answer.user_interrupt = self.stop


class Session:
    """Minimise cost.x subject to bounds on x and on the rows of a matrix in compressed row form."""

    def __init__(self, control: Control, **options: Any) -> None:
        self._control = control
        self.highs = highspy.Highs()
        self.set(output_flag=False, threads=1, **options)
        self._model: Model = ()
        self._pulse = _Pulse()
        self._shortage: MemoryError | None = None
        self.highs.setCallback(self._pulse, None)
        self.highs.startCallback(_CALLS.kCallbackIpmInterrupt)

    def set(self, **options: Any) -> None:
        """Set options. One that HiGHS refuses is an error, since it would run on without it."""
        for name, value in options.items():
            # Since HiGHS 1.12, "ipm" means HiPO where that is installed, which is much slower on these LPs.
            if (name, value) == ("solver", "ipm") and self._accepts(name, "ipx"):
                continue
            if not self._accepts(name, value):
                raise SolverError(f"HiGHS {self.highs.version()} refuses the option {name} = {value}")

    def _accepts(self, name: str, value: object) -> bool:
        return bool(self.highs.setOptionValue(name, value) != highspy.HighsStatus.kError)

    def load(
        self, cost: Array, columns: Any, rows: Any, starts: Array, indices: Array, values: Array
    ) -> bool:
        self._model = cost, columns, rows, starts, indices, values
        status = self.highs.passModel(
            len(cost), len(starts) - 1, len(values), int(highspy.MatrixFormat.kRowwise),
            int(highspy.ObjSense.kMinimize), 0.0, cost, *columns, *rows,
            starts[:-1].astype(np.int32), indices.astype(np.int32), values, np.zeros(len(cost), np.int32),
        )  # fmt: skip
        return bool(status != highspy.HighsStatus.kError)

    def run(self, seconds: float = math.inf, watched: bool = False) -> Any:
        """The model's status. HiGHS runs in a thread, since Python sees no signal while it is in C++.

        A watched run that stalls ends early if the interior point method finds the model infeasible.
        """
        remaining = self._control.remaining()
        self.set(time_limit=self.highs.getRunTime() + min(seconds, remaining))
        self._pulse.beats, self._pulse.stop = 0, False
        (self.highs.startCallback if watched else self.highs.stopCallback)(_CALLS.kCallbackSimplexInterrupt)
        # An event, because Python takes a thread whose join was interrupted for finished.
        done, self._shortage = Event(), None
        Thread(target=self._work, args=(done,), daemon=True).start()
        try:
            if watched and self._stalls_on_infeasible_model(done):
                return Status.kInfeasible
            # On Windows, a wait with no end cannot be interrupted.
            while not done.wait(0.2):
                pass
        finally:
            if not done.is_set():
                # Exiting while HiGHS runs would abort the process.
                self.stop()
                done.wait()
        if self._shortage:
            raise self._shortage
        if (
            (status := self.highs.getModelStatus()) == Status.kTimeLimit
            and remaining <= seconds
            and not self._pulse.stop
        ):
            raise self._control.expired()
        return status

    def stop(self) -> None:
        """The simplex method heeds a new time limit, and the interior point method its callback."""
        self._pulse.stop = True
        self.set(time_limit=0.0)

    def _stalls_on_infeasible_model(self, done: Event) -> bool:
        """The dual simplex method can spend seconds on rays that it cannot confirm, hardly iterating."""
        patience, beats = _PATIENCE + _PATIENCE_PER_ENTRY * len(self._model[-1]), 0
        while not done.wait(patience):
            if 0 < beats == self._pulse.beats:
                second = Session(self._control, solver="ipm", run_crossover="off")
                status = second.run(patience) if second.load(*self._model) else None
                if status != Status.kTimeLimit:
                    return bool(status == Status.kInfeasible) and not done.is_set()
                patience *= 2
            beats = self._pulse.beats
        return False

    def _work(self, done: Event) -> None:
        try:
            self.highs.run()
        except MemoryError as error:
            self._shortage = error
        finally:
            done.set()
