"""The automatic pace: a few steps are told, and then the run speeds up to its end."""

import math
from collections.abc import Generator, Iterator
from typing import NamedTuple

import hivefront as hf
from hivefront import Phase
from hivefront_gui.model.options import Pace
from hivefront_gui.story.acts import is_unmoved

RARE_ROLE_SECONDS = 4.5  # for which the first scout or migrant is told
HIGHLIGHTS = 4  # of an export: the next step, an employed bee, an onlooker, a scout or migrant

_TOLD_SINGLY = {Phase.EMPLOYED: 2, Phase.ONLOOKER: 1, Phase.OFFSPRING: 2}
_BEE_SECONDS = 4.0
_PHASE_SECONDS = 2.8
_BRIEF_SECONDS = 2.0
_GRID_SECONDS = 1.2
_LATER_PHASES = 3

_ALL_ROLES_BY = 38.0  # seconds from the start
_SHORTEST_APPROACH = 4.0  # seconds from the last told step to the first scout or migrant
_LATE = 600  # steps; the way to a later one needs the time of the later phases and cycle
_LATEST = 0.3  # of the budget; a later one is not worth hurrying to
_SECONDS_AT_SPEED = 60.0  # at most, at an even pace
_SECONDS_A_DECADE = 17.0  # at most
_SLOWEST = 8.0  # steps a second


class Telling(NamedTuple):
    pace: Pace
    seconds: float


def rare_role(algorithm: hf.Algorithm) -> hf.Milestone | None:
    """Return the milestone of the role that does not work in every cycle."""
    if Phase.SCOUT in algorithm.phases:
        return hf.Milestone.SCOUT
    return hf.Milestone.MIGRATION if Phase.MIGRATION in algorithm.phases else None


def highlighted_phase(algorithm: hf.Algorithm, number: int) -> Phase | None:
    """Return the phase of one of the `HIGHLIGHTS`, or None if it is simply the next step."""
    phase = {1: Phase.EMPLOYED, 2: Phase.ONLOOKER}.get(number)
    return phase if phase in algorithm.phases else None


def is_step_of_zero(event: hf.Event) -> bool:
    if not isinstance(event, hf.Move) or event.phase not in (Phase.EMPLOYED, Phase.ONLOOKER):
        return False
    return is_unmoved(event)


def find_rare_role(so_far: hf.Recording) -> Generator[float, None, int | None]:
    """Return the step of the first scout or migrant. If need be, run ahead to it in slices."""
    setup = so_far.setup
    milestone = rare_role(setup.algorithm)
    if milestone is None:
        return None
    if len(marks := so_far.marks[milestone.name.lower()]):
        return int(marks[0, 0])
    if not setup.problem.compiled:  # each call may be costly
        return None
    run = hf.Run(setup, history=False)
    while (left := int(_LATEST * setup.evaluations) - run.position.evaluations) > 0:
        if run.advance(left, until=milestone, seconds=0.02):
            return run.position.step
        yield 0.0
    return None


def first_cycle(run: hf.Run) -> Iterator[Telling]:
    """Tell the first bees of each role one by one, and the rest of their phase together."""
    if run.snapshot().cycle == 0:
        yield Telling(Pace.PHASE, _PHASE_SECONDS)
    told: set[Phase] = set()
    while (now := run.snapshot()).cycle <= 1 and now.phase not in told and not now.finished:
        told.add(now.phase)
        for _ in range(_TOLD_SINGLY.get(now.phase, 0)):
            if run.snapshot().phase == now.phase:
                yield Telling(Pace.BEE, _BEE_SECONDS)
        if run.snapshot().phase == now.phase:
            brief = now.phase in (Phase.GRID, Phase.TRUNCATION)
            yield Telling(Pace.PHASE, _GRID_SECONDS if brief else _PHASE_SECONDS)


def later_phases(rare_step: int) -> list[Telling]:
    """Then tell a few phases and a cycle."""
    if rare_step > _LATE:
        return []
    phases = [Telling(Pace.PHASE, _BRIEF_SECONDS)] * _LATER_PHASES
    return [*phases, Telling(Pace.CYCLE, _PHASE_SECONDS)]


class Acceleration(NamedTuple):
    """Each tenfold of the evaluations takes the same time, since most of the change comes early."""

    seconds_a_decade: float

    @classmethod
    def to_the_end(cls, budget: int) -> "Acceleration":
        decades = max(math.log10(budget) - 2, 1)  # about a hundred evaluations are told
        return cls(min(_SECONDS_A_DECADE, _SECONDS_AT_SPEED / decades))

    def hurried(self, start: int, goal: int, seconds_so_far: float) -> "Acceleration":
        """Be quick enough to reach the first scout or migrant in time."""
        seconds = max(_ALL_ROLES_BY - seconds_so_far, _SHORTEST_APPROACH)
        decades = max(math.log10(goal / max(start, 1)), 0.1)
        return Acceleration(min(self.seconds_a_decade, seconds / decades))

    def steps_a_second(self, step: int) -> float:
        """Some steps spend no evaluation, so it is the steps that must grow tenfold."""
        return max(step * math.log(10) / self.seconds_a_decade, _SLOWEST)
