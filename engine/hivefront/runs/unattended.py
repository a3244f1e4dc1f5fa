"""A run that `minimize` or a study takes to its end."""

import math

from hivefront.runs.history import Position
from hivefront.runs.process_tree import Processes
from hivefront.runs.run import Run


class UnattendedRun(Run):
    """A `Run` with a few further controls, which are not part of the public interface."""

    @property
    def parallel(self) -> bool:
        """Whether workers evaluate its designs."""
        return self._stepper.batches.pool is not None

    @property
    def has_timeout(self) -> bool:
        return self._options.timeout < math.inf

    @property
    def done(self) -> bool:
        """Whether it has finished, and so has any check of its workers."""
        return self.finished and not self._stepper.batches.calls_owed

    def kill_solvers_among(self, running: Processes) -> None:
        """Do as `kill_solvers` does, for processes that may have lost their parents by now."""
        self._kill_new_processes(running)

    def compile(self) -> None:
        """Wait for the machine code."""
        self._stepper.compile()

    def compile_if_worthwhile(self, deadline: float) -> None:
        """Wait for the machine code if that is the quicker way through the rest of the budget."""
        remaining = self.setup.evaluations - self.position.evaluations
        self._navigator.pacer.compile_if_worthwhile(self._stepper, remaining, deadline)

    def replay_to(self, position: Position) -> None:
        """Go to a saved position, without calling a Python function."""
        # Steps that spend no evaluation may follow the last one that does.
        limit = position.evaluations + 1
        self._navigator.run_to(step=position.step, evaluations=limit, evaluating=False)
        # An algorithm that has changed since may need more steps for the same evaluations.
        self._navigator.run_to(evaluations=position.evaluations, evaluating=False)

    def _may_be_saved(self) -> bool:
        return self._sampled  # only a run with a checkpoint keeps its history
