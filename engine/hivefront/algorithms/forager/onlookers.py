"""Forager's onlooker phase: each onlooker varies an isolated member of the archive.

Its candidate is offered to the archive, and never replaces a source.
"""

from hivefront.algorithms.forager.archive_moves import vary_member
from hivefront.algorithms.forager.memory import Memory, uses_model
from hivefront.algorithms.forager.move_rules import DIFFERENCE_RULE, MUTATION_RULE, SCREENED_RULE
from hivefront.algorithms.forager.parameters import AIMING, LEARNING, ONLOOKERS
from hivefront.algorithms.forager.screening import forget_prediction, propose_screened
from hivefront.algorithms.forager.surrogate import remember
from hivefront.archives.epsilon import offer_to_boxes
from hivefront.archives.sampling import draw_isolated
from hivefront.compiler.kernels import kernel, square
from hivefront.core.codes import Verdict
from hivefront.core.cycle import NOBODY, Settings
from hivefront.core.hive import Hive, MoveRecord, share_spent
from hivefront.core.random import draw_by_weight

# The weights of DIFFERENCE_RULE, MIXING_RULE and MUTATION_RULE, if all pay equally.
RULE_PRIORS = (1.0, 0.7, 0.35)
_BASE_MERIT = 0.2  # so that a rule that has not paid is still tried
_LEAST_PAYOFF = 1e-12  # avoids a division by zero
_PAYOFF_LEARNING_RATE = 0.002
_PAYOFF_WITHIN_BOX = 0.15  # for only replacing the member of an occupied box

_GROWTH = 16  # the run ends with so many times the onlookers that it starts with
_FACTOR_WITH_MODEL = 4.7  # times the final number of onlookers
_LARGEST_TOURNAMENT = 50.0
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
    most_draws = 1.0 if settings.leave_out == AIMING else _LARGEST_TOURNAMENT
    member = draw_isolated(hive.archive, hive.random, most_draws)
    if uses_model(hive, settings):
        propose_screened(hive, move, memory.screening, member)
        return
    rule = DIFFERENCE_RULE + draw_by_weight(hive.random, memory.rule_weights)
    if rule == DIFFERENCE_RULE and hive.archive.status.size < _MEMBERS_FOR_DIFFERENCE:
        rule = MUTATION_RULE
    vary_member(hive, move, member, rule)


@kernel
def judge_onlooker(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Offer the candidate to the archive, and learn how much its rule has paid."""
    status = hive.archive.status
    changes_before = status.changes
    size_before = status.size
    taken = offer_to_boxes(hive.archive, memory.boxes, hive.candidates, move.row)
    move.verdict = Verdict.TAKEN.value if taken else Verdict.TURNED_AWAY.value
    remember(memory.screening.model, hive.candidates, move.row)
    if move.rule == SCREENED_RULE:
        forget_prediction(memory.screening, move)
        return
    payoff = float(status.changes - changes_before)
    if payoff == 1.0 and status.size == size_before:
        payoff = _PAYOFF_WITHIN_BOX
    kind = move.rule - DIFFERENCE_RULE
    memory.payoffs[kind] += _PAYOFF_LEARNING_RATE * (payoff - memory.payoffs[kind])
