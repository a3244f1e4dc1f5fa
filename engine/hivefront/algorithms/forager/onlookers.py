"""Forager's onlooker phase: each onlooker varies an isolated member of the archive.

Its candidate is offered to the archive, and never replaces a source.
"""

from hivefront.algorithms.forager.archive_moves import vary_member
from hivefront.algorithms.forager.grid_fitting import MANY_OBJECTIVES
from hivefront.algorithms.forager.memory import Memory, offer_candidate, uses_model
from hivefront.algorithms.forager.move_rules import (
    DIFFERENCE_RULE,
    FACTOR_RULE,
    MUTATION_RULE,
    SCREENED_RULE,
)
from hivefront.algorithms.forager.parameters import AIMING, FIRST_EDITION, LEARNING, ONLOOKERS
from hivefront.algorithms.forager.screening import forget_prediction, propose_screened
from hivefront.algorithms.forager.surrogate import remember
from hivefront.algorithms.forager.wide_variables import vary_by_factors
from hivefront.archives.sampling import draw_extreme, draw_isolated
from hivefront.archives.scales import copy_scales
from hivefront.compiler.kernels import kernel, square
from hivefront.core.codes import Verdict
from hivefront.core.cycle import NOBODY, Settings
from hivefront.core.hive import Hive, MoveRecord, share_spent
from hivefront.core.random import coin_flip, draw_by_weight, uniform

# The weights of DIFFERENCE_RULE, MIXING_RULE and MUTATION_RULE, if all pay equally.
RULE_PRIORS = (1.0, 0.7, 0.35)
_BASE_MERIT = 0.2  # so that a rule that has not paid is still tried
_LEAST_PAYOFF = 1e-12  # avoids a division by zero
_PAYOFF_LEARNING_RATE = 0.002
_PAYOFF_WITHIN_BOX = 0.15  # for only replacing the member of an occupied box

_GROWTH = 16  # the run ends with so many times the onlookers that it starts with
_FACTOR_WITH_MODEL = 4.7  # times the final number of onlookers
_LARGEST_TOURNAMENT = 50.0
_EDGE_CHANCE = 0.3
_MEMBERS_FOR_DIFFERENCE = 3


@kernel
def call_onlookers(hive: Hive, settings: Settings, memory: Memory, bee: int) -> int:
    if bee == 0:
        memory.plan.onlookers = _count_onlookers(hive, settings, memory)
        _weigh_rules(settings, memory)
    return bee if bee < memory.plan.onlookers else NOBODY


@kernel
def _count_onlookers(hive: Hive, settings: Settings, memory: Memory) -> int:
    """Their number grows as the budget runs out."""
    if hive.archive.status.size == 0 or settings.leave_out == ONLOOKERS:
        return 0
    if uses_model(hive, settings):
        factor = _FACTOR_WITH_MODEL
    else:
        factor = (1 + (_GROWTH - 1) * square(share_spent(hive.clock))) / _GROWTH
    count = memory.probed_sources * settings.onlookers * factor
    return max(1, int(count + 0.5))


@kernel
def _weigh_rules(settings: Settings, memory: Memory) -> None:
    """The more a rule has changed the archive, the more often it is used."""
    best_payoff = _LEAST_PAYOFF
    for payoff in memory.payoffs:
        best_payoff = max(best_payoff, payoff)
    for kind in range(len(memory.rule_weights)):
        merit = 1.0 if settings.leave_out == LEARNING else memory.payoffs[kind] / best_payoff
        memory.rule_weights[kind] = RULE_PRIORS[kind] * (_BASE_MERIT + merit)


@kernel
def send_onlooker(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    member = _draw_member(hive, settings)
    if uses_model(hive, settings):
        copy_scales(memory.grid.scales, memory.screening.model.scales)
        propose_screened(hive, move, memory.screening, member)
        return
    if memory.plan.has_wide_variables and coin_flip(hive.random):
        vary_by_factors(hive, move, member, memory.probes.wide)
        return
    rule = DIFFERENCE_RULE + draw_by_weight(hive.random, memory.rule_weights)
    if rule == DIFFERENCE_RULE and hive.archive.status.size < _MEMBERS_FOR_DIFFERENCE:
        rule = MUTATION_RULE
    vary_member(hive, move, member, rule)


@kernel
def _draw_member(hive: Hive, settings: Settings) -> int:
    """With many objectives every member seems isolated, so some onlookers go to the edges."""
    if settings.leave_out == AIMING:
        return draw_isolated(hive.archive, hive.random, 1.0)
    has_many_objectives = hive.archive.keys.shape[1] >= MANY_OBJECTIVES
    seeks_edges = has_many_objectives and settings.edition != FIRST_EDITION
    if seeks_edges and uniform(hive.random) < _EDGE_CHANCE:
        return draw_extreme(hive.archive, hive.random)
    return draw_isolated(hive.archive, hive.random, _LARGEST_TOURNAMENT)


@kernel
def judge_onlooker(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Offer the candidate to the archive, and learn how much its rule has paid."""
    status = hive.archive.status
    changes_before = status.changes
    size_before = status.size
    taken = offer_candidate(hive, settings, memory, move)
    move.verdict = Verdict.TAKEN.value if taken else Verdict.TURNED_AWAY.value
    remember(memory.screening.model, hive.candidates, move.row)
    if move.rule == SCREENED_RULE:
        forget_prediction(memory.screening, move)
        return
    if move.rule == FACTOR_RULE:
        return
    payoff = float(status.changes - changes_before)
    if payoff == 1.0 and status.size == size_before:
        payoff = _PAYOFF_WITHIN_BOX
    kind = move.rule - DIFFERENCE_RULE
    memory.payoffs[kind] += _PAYOFF_LEARNING_RATE * (payoff - memory.payoffs[kind])
