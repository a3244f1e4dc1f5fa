"""How an algorithm declares its cycle: a list of phases, each with a few short kernels.

For each phase, the driver does the following, here without batches and without the budget:

    bee = turn(hive, settings, memory, 0)
    while bee != NOBODY:
        propose(hive, settings, memory, move)  # writes a candidate; move.bee is the bee
        evaluate the candidate
        judge(hive, settings, memory, move)  # keeps or drops it
        bee = turn(hive, settings, memory, bee + 1)
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from hivefront.compiler.kernels import kernel
from hivefront.compiler.records import Record
from hivefront.core.codes import Phase
from hivefront.core.hive import Hive, MoveRecord, source_count

NOBODY = -1


class Settings(Record):
    """The values of an algorithm's parameters, as attributes with the parameters' names.

    A parameter of the kind "choice" is stored as its position among the choices.
    """

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...


# The third argument of each is the algorithm's own memory, whose class differs between algorithms.
Action: TypeAlias = Callable[[Hive, Settings, Any, MoveRecord], None]
Turn: TypeAlias = Callable[[Hive, Settings, Any, int], int]
Hook: TypeAlias = Callable[[Hive, Settings, Any], object]


@kernel
def do_nothing(hive: Hive, settings: Settings, memory: object) -> None:
    """A `Hook` for algorithms that need none."""


@kernel
def one_bee_per_source(hive: Hive, settings: Settings, memory: object, bee: int) -> int:
    """A `Turn` that sends as many bees as one colony has sources."""
    if bee * hive.colonies < source_count(hive):
        return bee
    return NOBODY


@kernel
def once(hive: Hive, settings: Settings, memory: object, bee: int) -> int:
    """A `Turn` for a phase with one step."""
    return 0 if bee == 0 else NOBODY


@kernel
def each_initial_point(hive: Hive, settings: Settings, memory: object, bee: int) -> int:
    """A `Turn` that sends one bee for each point of the initial phase."""
    if hive.clock.proposed < hive.initial_points:
        return hive.clock.proposed
    return NOBODY


@kernel
def each_exhausted_source(hive: Hive, settings: Settings, memory: object, bee: int) -> int:
    """A `Turn` for scouts: the bees whose sources have reached the parameter `limit`."""
    for source in range(bee, source_count(hive)):
        if hive.trials[source] >= settings.limit:
            return source
    return NOBODY


class PhaseSpec(NamedTuple):
    """What an algorithm does in one phase. A cycle may have each `Phase` only once.

    Attributes:
        phase: Which phase it is.
        propose: Writes a candidate into `hive.candidates`. It is None for upkeep.
        judge: Keeps or drops the evaluated candidate. For upkeep, it does all the work.
        turn: Given a bee's number, returns the first bee from there on that has work, or NOBODY.
            It is called with 0 when the phase starts, which is the time to prepare the phase.
        ends_batch: Whether the next phase must wait until all of this one has been judged.
        ends_colony: Whether this is a colony's last phase. The next colony then starts with the
            phase after the initial one, and the cycle goes on when all have had their turn.
    """

    phase: Phase
    propose: Action | None
    judge: Action
    turn: Turn = one_bee_per_source
    ends_batch: bool = False
    ends_colony: bool = False


def initial_phase(propose: Action, judge: Action) -> PhaseSpec:
    """Declare the phase that places the sources. It comes first, and has work only once."""
    return PhaseSpec(Phase.INITIAL, propose, judge, turn=each_initial_point, ends_batch=True)


def upkeep(phase: Phase, action: Action, turn: Turn = once, ends_batch: bool = False) -> PhaseSpec:
    """Declare a phase that evaluates nothing, such as an update of the archive.

    Upkeep runs in every cycle, and also after the initial phase and after the last evaluation.
    """
    return PhaseSpec(phase, propose=None, judge=action, turn=turn, ends_batch=ends_batch)
