"""Forager's own state."""

from typing import NamedTuple

from hivefront.algorithms.forager.line_search import Probes
from hivefront.algorithms.forager.screening import Screening
from hivefront.algorithms.forager.swarm import Swarm
from hivefront.archives.epsilon import Boxes
from hivefront.compiler.kernels import kernel
from hivefront.compiler.records import Record, record
from hivefront.core.arrays import Bools, Floats, Ints
from hivefront.core.cycle import Settings
from hivefront.core.hive import Hive


@record
class Plan(Record):
    """What Forager has decided for the present cycle.

    Attributes:
        onlookers: The number of onlookers.
        swarm_credit: The evaluations that the swarm has saved up. It moves when they are enough
            for all of its sources.
        swarm_moves: Whether it does so in this cycle.
        uses_boxes: Whether the archive has an ε-grid. A small one keeps every non-dominated point.
        resolution: The number of boxes along each objective.
    """

    onlookers: int
    swarm_credit: int
    swarm_moves: bool
    uses_boxes: bool
    resolution: float


class Memory(NamedTuple):
    """Forager's own state.

    Attributes:
        probed_sources: The number of sources that have a line search. They come first in
            `hive.sources`, and the swarm's sources follow.
        plan: The decisions for the present cycle.
        probes: The state of each line search.
        boxes: The archive's ε-grid.
        age: For each source, the number of its probes. A scout's source starts below 0, and has
            no far probes until it reaches 0.
        last_gain: For each source, its objectives when its trial counter was last reset.
        pending: For each source, whether it has a candidate in the batch that is not yet judged.
        trade_offs: For each variable, how often a change in it improves one objective and worsens
            another, as a moving average.
        variable_weights: For each variable, its weight when a scout chooses one.
        payoffs: For each of the onlookers' rules, the archive changes that it brings, as a moving
            average.
        rule_weights: For each of these rules, its weight in the present cycle.
        screening: The model, and what the onlookers need to use it.
        swarm: The swarm's state.
    """

    probed_sources: int
    plan: Plan
    probes: Probes
    boxes: Boxes
    age: Ints
    last_gain: Floats
    pending: Bools
    trade_offs: Floats
    variable_weights: Floats
    payoffs: Floats
    rule_weights: Floats
    screening: Screening
    swarm: Swarm


@kernel
def uses_model(hive: Hive, settings: Settings) -> bool:
    """Say whether the run is still in its first part, in which a model guides the onlookers."""
    return bool(hive.clock.proposed < settings.modelled)
