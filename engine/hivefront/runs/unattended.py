"""A run that `minimize` or a study takes to its end."""

import math
from dataclasses import replace
from functools import cached_property

from hivefront.runs.history import Position
from hivefront.runs.process_tree import Processes
from hivefront.runs.result import EarlierFronts, Result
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

    def advance_for(self, seconds: float) -> None:
        """Go on for at most so long. Pause at the moments of `EarlierFronts`, to keep these."""
        spent = self.position.evaluations
        pause = next((moment for moment in self._moments if moment > spent), None)
        if pause is None:
            self.advance(seconds=seconds)
            return
        self.advance(pause - spent, seconds=seconds)
        if self.position.evaluations >= pause:
            self._fronts[pause] = self.result()

    def final_result(self) -> Result:
        """Return the result. If the run has finished, it can say whether it was still improving."""
        result = self.result()
        if not self.finished:
            return result
        fronts = []
        for moment in self._moments:
            # A resumed run has replayed its past, and has samples of it.
            front = self._fronts.get(moment) or self.recording().sample_at(moment)
            fronts.append(front.F if front and front.feasible else result.F[:0])
        halfway, before_the_end = fronts
        earlier = EarlierFronts(halfway, before_the_end, self.setup.problem.signs)
        return replace(result, earlier=earlier)

    def watch_solvers(self) -> None:
        """Count the processes that start from now on as the function's solvers."""
        self._note_running_processes()

    def kill_solvers_among(self, running: Processes) -> None:
        """Kill solvers as `abort` does, among processes that may have lost their parents by now."""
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

    @cached_property
    def _fronts(self) -> dict[int, Result]:
        """The fronts at the `_moments` so far, by the evaluations spent."""
        return {}

    @property
    def _moments(self) -> tuple[int, int]:
        budget = self.setup.evaluations
        return budget // 2, budget - 1

    def _watch_data(self) -> None:
        """Its checkpoint does that."""

    def _may_be_saved(self) -> bool:
        return self._sampled  # only a run with a checkpoint keeps its history
