"""How an algorithm declares its cycle: a list of stages, each with a few short kernels."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from hivefront.compiler.kernels import kernel
from hivefront.compiler.records import Record
from hivefront.core.codes import Phase
from hivefront.core.hive import Hive, MoveRecord

NOBODY = -1


class Settings(Record):
    """The values of an algorithm's parameters, under their names."""

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...


# Each takes the hive, the settings and the algorithm's own memory.
Act: TypeAlias = Callable[[Hive, Settings, Any, MoveRecord], None]
Hook: TypeAlias = Callable[[Hive, Settings, Any], object]
Turn: TypeAlias = Callable[[Hive, Settings, Any, int], int]


@kernel
def nothing(hive: Hive, settings: Settings, memory: Any) -> None:
    pass


@kernel
def one_a_source(hive: Hive, settings: Settings, memory: Any, bee: int) -> int:
    return bee if bee * hive.colonies < len(hive.trials) else NOBODY


@kernel
def once(hive: Hive, settings: Settings, memory: Any, bee: int) -> int:
    return NOBODY if bee else 0


@kernel
def each_initial_point(hive: Hive, settings: Settings, memory: Any, bee: int) -> int:
    return hive.clock.proposed if hive.clock.proposed < hive.initial_points else NOBODY


@kernel
def at_each_exhausted_source(hive: Hive, settings: Settings, memory: Any, bee: int) -> int:
    for source in range(bee, len(hive.trials)):
        if hive.trials[source] >= settings.limit:
            return source
    return NOBODY


class PhaseSpec(NamedTuple):
    """A phase. Without `propose` it is upkeep, which spends no evaluation."""

    phase: Phase
    propose: Act | None
    judge: Act
    # Names the first bee from a given one on that has work, or NOBODY. Bee 0 opens the phase.
    turn: Turn = one_a_source
    settles: bool = False  # what follows must wait for its verdicts, so it ends a batch
    ends_colony: bool = False  # the next colony then starts at the first stage after the founding


def initial_phase(propose: Act, judge: Act) -> PhaseSpec:
    return PhaseSpec(Phase.INITIAL, propose, judge, each_initial_point, settles=True)


def upkeep(phase: Phase, act: Act, turn: Turn = once, settles: bool = False) -> PhaseSpec:
    """Upkeep also follows the initial_phase, and the last evaluation."""
    return PhaseSpec(phase, None, act, turn, settles=settles)
