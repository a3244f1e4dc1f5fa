"""How fast a run goes: when it waits for machine code, and how many steps it takes at a time."""

import time

from hivefront.compiler.compiled import compiler_is_off
from hivefront.runs.stepper import Stepper

# All of these are in seconds.
# Compiled code cannot see Ctrl-C or a deadline, so it returns at least this often.
_LONGEST_SLICE = 0.05
_SHORTEST_SLICE = 0.001
_PLAIN_STEP = 1e-4  # a first guess of a step's time in plain Python
_COSTLY_PLAIN_STEP = 0.1
_TOO_SHORT_TO_COMPILE = 0.3

_WEIGHT_OF_GUESS = 100  # it counts as this many measured steps


class Pacer:
    """Measures a run's speed. A slice is the steps that the driver takes in one call."""

    def __init__(self, *, interactive: bool) -> None:
        """An `interactive` run starts to compile in the background from its first step."""
        self._interactive = interactive
        self._steps_a_second = 1000.0
        self._plain_steps = 0

    def compile_if_worthwhile(self, stepper: Stepper, steps: int, deadline: float) -> None:
        """Wait for machine code only if so many steps in plain Python would take longer."""
        if stepper.has_machine_code or compiler_is_off():
            return
        guess = _COSTLY_PLAIN_STEP if stepper.costly else _PLAIN_STEP
        seconds = stepper.plain_seconds + _WEIGHT_OF_GUESS * guess
        seconds_a_step = seconds / (self._plain_steps + _WEIGHT_OF_GUESS)
        seconds_ahead = min(steps * seconds_a_step, deadline - time.perf_counter())
        if seconds_ahead > _TOO_SHORT_TO_COMPILE and seconds_ahead > stepper.compilation.seconds:
            stepper.compile()
        elif self._interactive or stepper.compilation.overdue:
            stepper.compilation.start(stepper.state)

    def slice_length(self, stepper: Stepper, seconds_left: float) -> int:
        """Return the number of steps for the next slice."""
        if stepper.costly and not stepper.has_machine_code:
            return 1
        seconds = min(max(seconds_left, _SHORTEST_SLICE), _LONGEST_SLICE)
        return 1 + int(seconds * self._steps_a_second)

    def record_slice(self, stepper: Stepper, planned: int, taken: int, seconds: float) -> None:
        if taken == planned:
            self._steps_a_second = taken / max(seconds, 1e-6)
        if not stepper.native:
            self._plain_steps += taken
