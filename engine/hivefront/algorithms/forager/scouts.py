"""Forager's scout phase: a source that no longer gains starts again near a gap in the front.

The initial phase uses the same kernels, with random points.
"""

from hivefront.algorithms.forager.archive_moves import hop_from_member
from hivefront.algorithms.forager.line_search import begin_search
from hivefront.algorithms.forager.memory import Memory, offer_candidate
from hivefront.algorithms.forager.parameters import AIMING, HOPS, LEARNING, TRENDS
from hivefront.algorithms.forager.surrogate import remember
from hivefront.algorithms.forager.wide_variables import redraw_by_decades
from hivefront.archives.sampling import draw_isolated
from hivefront.compiler.kernels import kernel, square
from hivefront.core import moves
from hivefront.core.codes import Phase
from hivefront.core.cycle import NOBODY, Settings
from hivefront.core.domains import is_free
from hivefront.core.hive import Hive, MoveRecord
from hivefront.core.points import copy_row
from hivefront.core.random import coin_flip, draw_by_weight

_WIDEST_STEP = 0.25  # of a new line search, as a share of the variable's range
_NEAR_TRIES_PER_VARIABLE = 10  # after a hop, before far probes are allowed again
_LEAST_WEIGHT = 1e-6  # so that every free variable can be chosen
_MEMBERS_PER_DRAW = 6  # the larger the archive, the larger the tournament for an isolated member


@kernel
def call_scouts(hive: Hive, settings: Settings, memory: Memory, bee: int) -> int:
    """Only probed sources are abandoned, and never the swarm's."""
    for source in range(bee, memory.probed_sources):
        if hive.trials[source] >= settings.limit and not memory.pending[source]:
            return source
    return NOBODY


@kernel
def send_scout(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Hop from an isolated member, along a variable that trades one objective for another."""
    archive = hive.archive
    source = move.bee % hive.initial_sources  # there may be more initial points than sources
    memory.pending[source] = True
    if move.phase == Phase.INITIAL or archive.status.size == 0 or settings.leave_out == HOPS:
        moves.propose_random_point(hive, settings, memory, move)
        is_random = move.rule == moves.RANDOM_POINT
        if is_random and memory.plan.has_wide_variables and coin_flip(hive.random):
            redraw_by_decades(hive, move, memory.probes.wide)
        memory.age[source] = 0
        memory.probes.first_step[source] = _WIDEST_STEP
        return
    most_draws = 1.0
    if settings.leave_out != AIMING:
        most_draws += archive.status.size / _MEMBERS_PER_DRAW
    member = draw_isolated(archive, hive.random, most_draws)
    move.variable = _draw_trading_variable(hive, settings, memory)
    length = hop_from_member(hive, move, member, use_trends=settings.leave_out != TRENDS)
    memory.age[source] = -_NEAR_TRIES_PER_VARIABLE * len(hive.task.lower)
    memory.probes.first_step[source] = min(_WIDEST_STEP, length)


@kernel
def _draw_trading_variable(hive: Hive, settings: Settings, memory: Memory) -> int:
    weights = memory.variable_weights
    for variable in range(len(weights)):
        rate = 1.0 if settings.leave_out == LEARNING else memory.trade_offs[variable]
        weights[variable] = square(rate) + _LEAST_WEIGHT if is_free(hive.task, variable) else 0.0
    return draw_by_weight(hive.random, weights)


@kernel
def judge_scout(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """The candidate becomes the source, and its line search starts again."""
    offer_candidate(hive, settings, memory, move)
    remember(memory.screening.model, hive.candidates, move.row)
    moves.replace_source(hive, settings, memory, move)
    copy_row(hive.sources.F, move.source, memory.last_gain, move.source)
    begin_search(hive, memory.probes, move.source)
    memory.pending[move.source] = False
