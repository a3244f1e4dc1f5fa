"""Forager's employed phase: a probe from each probed source, and sometimes the swarm's moves."""

from hivefront.algorithms.forager.line_search import propose_probe, record_probe, scaled_sum
from hivefront.algorithms.forager.memory import Memory, offer_candidate, uses_model
from hivefront.algorithms.forager.parameters import FAR_PROBES, PARABOLAS
from hivefront.algorithms.forager.surrogate import remember
from hivefront.algorithms.forager.swarm import judge_swarm_move, prepare_swarm, propose_swarm_move
from hivefront.compiler.kernels import kernel, square
from hivefront.core import moves
from hivefront.core.codes import Verdict
from hivefront.core.cycle import NOBODY, Settings
from hivefront.core.hive import Hive, MoveRecord, share_spent, source_count
from hivefront.core.points import copy_row, pareto_order

_SWARM_CREDIT = 6  # the evaluations that the swarm earns in a cycle, for each probed source
_TRADE_OFF_LEARNING_RATE = 0.02
_REAL_GAIN = 0.001  # as a share of the front's extent
_REAL_VIOLATION_FACTOR = 0.9  # a violation that falls below this share is also a real gain


@kernel
def call_employed(hive: Hive, settings: Settings, memory: Memory, bee: int) -> int:
    """Send the bees of the probed sources, and those of the swarm if it moves in this cycle."""
    if bee == 0:
        _plan_swarm(hive, settings, memory)
    end = source_count(hive) if memory.plan.swarm_moves else memory.probed_sources
    for source in range(bee, end):
        if not memory.pending[source]:
            return source
    return NOBODY


@kernel
def _plan_swarm(hive: Hive, settings: Settings, memory: Memory) -> None:
    """All of the swarm's sources move in the same cycle, and only after the model's part."""
    plan = memory.plan
    progress = memory.swarm.progress
    size = len(memory.swarm.weights)
    plan.swarm_credit = min(plan.swarm_credit, size) + _SWARM_CREDIT * memory.probed_sources
    plan.swarm_moves = (
        plan.swarm_credit >= size
        and progress.evaluations < progress.budget
        and not uses_model(hive, settings)
    )
    if plan.swarm_moves:
        plan.swarm_credit -= size
        prepare_swarm(hive, memory.swarm, memory.grid.scales)


@kernel
def send_employed(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    source = move.bee
    if source >= memory.probed_sources:
        propose_swarm_move(hive, move, memory.swarm)
        return
    far_chance = settings.far_probes * (1.0 - square(share_spent(hive.clock)))
    if memory.age[source] < 0 or settings.leave_out == FAR_PROBES:
        far_chance = 0.0
    use_parabolas = settings.leave_out != PARABOLAS
    propose_probe(hive, move, memory.probes, far_chance, use_parabolas)
    memory.age[source] += 1
    memory.pending[source] = True


@kernel
def judge_employed(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    remember(memory.screening.model, hive.candidates, move.row)
    if move.bee < memory.probed_sources:
        _judge_probe(hive, settings, memory, move)
    else:
        judge_swarm_move(hive, move, memory.swarm)
        offer_candidate(hive, settings, memory, move)


@kernel
def _judge_probe(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Keep a dominating candidate. A tiny gain counts as a failure, so that the search can end."""
    source = move.source
    record_probe(hive, move, memory.probes)
    _learn_trade_off(hive, memory, move)
    verdict = moves.compare_with_source(hive, move)
    if verdict != Verdict.DOMINATED:
        offer_candidate(hive, settings, memory, move)
    trials = hive.trials[source] + 1
    if verdict == Verdict.DOMINATES and _is_real_gain(hive, memory, move):
        copy_row(hive.candidates.F, move.row, memory.last_gain, source)
        trials = 0
    moves.apply_verdict(hive, move, verdict)
    hive.trials[source] = trials
    memory.pending[source] = False


@kernel
def _learn_trade_off(hive: Hive, memory: Memory, move: MoveRecord) -> None:
    variable = move.variable
    if hive.candidates.X[move.row, variable] != hive.sources.X[move.source, variable]:
        order = pareto_order(hive.candidates.F, move.row, hive.sources.F, move.source)
        observed = 1.0 if order == 0 else 0.0
        error = observed - memory.trade_offs[variable]
        memory.trade_offs[variable] += _TRADE_OFF_LEARNING_RATE * error


@kernel
def _is_real_gain(hive: Hive, memory: Memory, move: MoveRecord) -> bool:
    old_sum = scaled_sum(memory.probes, memory.last_gain, move.source)
    new_sum = scaled_sum(memory.probes, hive.candidates.F, move.row)
    if old_sum - new_sum > _REAL_GAIN:
        return True
    old_violation = hive.sources.violation[move.source]
    return bool(hive.candidates.violation[move.row] < _REAL_VIOLATION_FACTOR * old_violation)
