"""One HiGHS model, run under a time limit and open to Ctrl-C."""

from threading import Event, Thread
from typing import Any

import highspy
import numpy as np

from .control import Control
from .system import Array

Status = highspy.HighsModelStatus


class Session:
    """Minimise cost.x subject to bounds on x and on the rows of a matrix in compressed row form."""

    def __init__(self, control: Control, **options: Any) -> None:
        self._control = control
        self.highs = highspy.Highs()
        self.set(output_flag=False, threads=1, **options)

    def set(self, **options: Any) -> None:
        for name, value in options.items():
            self.highs.setOptionValue(name, value)

    def load(
        self, cost: Array, columns: Any, rows: Any, starts: Array, indices: Array, values: Array
    ) -> bool:
        status = self.highs.passModel(
            len(cost), len(starts) - 1, len(values), int(highspy.MatrixFormat.kRowwise),
            int(highspy.ObjSense.kMinimize), 0.0, cost, *columns, *rows,
            starts[:-1].astype(np.int32), indices.astype(np.int32), values, np.zeros(len(cost), np.int32),
        )  # fmt: skip
        return bool(status != highspy.HighsStatus.kError)

    def run(self) -> Any:
        """The model's status. HiGHS runs in a thread, since Python sees no signal while it is in C++."""
        self.set(time_limit=self.highs.getRunTime() + self._control.remaining())
        # An event, because Python takes a thread whose join was interrupted for finished.
        done = Event()
        Thread(target=self._work, args=(done,), daemon=True).start()
        try:
            done.wait()
        except KeyboardInterrupt:
            # HiGHS reads its time limit as it iterates. Exiting while it runs would abort the process.
            self.set(time_limit=0.0)
            done.wait()
            raise
        if (status := self.highs.getModelStatus()) == Status.kTimeLimit:
            raise self._control.expired()
        return status

    def _work(self, done: Event) -> None:
        try:
            self.highs.run()
        finally:
            done.set()
