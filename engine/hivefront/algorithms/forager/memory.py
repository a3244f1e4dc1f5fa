"""Forager's own state."""

from typing import NamedTuple

from hivefront.algorithms.forager.line_search import Probes
from hivefront.algorithms.forager.parameters import FIRST_EDITION
from hivefront.algorithms.forager.screening import Screening
from hivefront.algorithms.forager.swarm import Swarm
from hivefront.archives.epsilon import Boxes, offer_to_boxes
from hivefront.archives.scale_fitting import Sample
from hivefront.archives.scaled_grid import ScaledGrid, offer_to_grid
from hivefront.archives.scales import Scales
from hivefront.compiler.kernels import kernel
from hivefront.compiler.records import Record, record
from hivefront.core.arrays import Bools, Floats, Ints
from hivefront.core.cycle import Settings
from hivefront.core.hive import Hive, MoveRecord


@record
class Plan(Record):
    """What Forager has decided for the present cycle.

    Attributes:
        onlookers: The number of onlookers.
        swarm_credit: The evaluations that the swarm has saved up. It moves when they are enough
            for all of its sources.
        swarm_moves: Whether it does so in this cycle.
        has_wide_variables: Whether `Probes.wide` marks any.
        resolution: The number of boxes along each objective.
        first_resolution: That number at the start.
        next_scale_fit: The evaluations after which the scales are fitted again.
        reserve_after_purge: The least number of points in the reserve since it was last purged.
    """

    onlookers: int
    swarm_credit: int
    swarm_moves: bool
    has_wide_variables: bool
    resolution: float
    first_resolution: float
    next_scale_fit: int
    reserve_after_purge: int


class Memory(NamedTuple):
    """Forager's own state.

    Attributes:
        probed_sources: The number of sources that have a line search. They come first in
            `hive.sources`, and the swarm's sources follow.
        plan: The decisions for the present cycle.
        probes: The state of each line search.
        grid: The archive's ε-grid.
        boxes: The first edition's, which it uses instead.
        sample: The points to which the grid's scales were last fitted.
        new_scales: The result of that fit.
        work: A working array for measuring the archive's extent.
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
    grid: ScaledGrid
    boxes: Boxes
    sample: Sample
    new_scales: Scales
    work: Floats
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


@kernel
def offer_candidate(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> bool:
    """Offer a move's candidate to the archive, and say whether it was taken."""
    if settings.edition == FIRST_EDITION:
        return offer_to_boxes(hive.archive, memory.boxes, hive.candidates, move.row)
    return offer_to_grid(hive.archive, memory.grid, hive.candidates, move.row, move.bee)
