"""The onlookers' weights by a formula: its operands, and what becomes of its values."""

import math
from typing import NamedTuple

import numpy as np

from hivefront.algorithms.rules import (
    CROWDING,
    DOMINATED,
    RANK,
    SOURCES,
    SPENT,
    TRIALS,
    RuleCode,
)
from hivefront.compiler.kernels import call, kernel
from hivefront.compiler.records import Record, record
from hivefront.core.arrays import Floats
from hivefront.core.hive import (
    MAX_OPERANDS,
    NOT_TYPED,
    Hive,
    MoveRecord,
    share_spent,
    source_count,
)
from hivefront.core.onlookers import fill_wheel, weigh_by_dominance
from hivefront.core.points import Points, compare, dominates

_GREATEST_WEIGHT = 1e300  # in the place of infinity, so that the weights still have a sum
_LEAST_BEST_CHANCE = 0.1  # of a walking onlooker's stopping; with less, the walk would be long


@record
class WeighingStatus(Record):
    """`rule` is the number of the formula that gave the present weights, or NOT_TYPED."""

    rule: int


class Weighing(NamedTuple):
    """The latest weights that a user's formula has given.

    Attributes:
        status: Which formula that was. It may have been edited since.
        operands: For each source, the numbers that the formula used.
        weights: For each source, the formula's value.
    """

    status: WeighingStatus
    operands: Floats
    weights: Floats


def new_weighing(sources: int) -> Weighing:
    return Weighing(WeighingStatus(), np.zeros((sources, MAX_OPERANDS)), np.zeros(sources))


@kernel
def prepare_roulette(
    hive: Hive, weighing: Weighing, rule: RuleCode, wheel: Floats, base_weight: float
) -> None:
    """Fill the wheel. The paper's own weight is `base_weight` plus `dominated`."""
    weighing.status.rule = rule.number
    if rule.number == NOT_TYPED:  # it needs no operands, which is quicker
        weigh_by_dominance(hive, wheel, base_weight)
    else:
        weigh_by_rule(hive, weighing, rule, 0, source_count(hive))
        fill_wheel(hive, wheel)


@kernel
def weigh_by_rule(hive: Hive, weighing: Weighing, rule: RuleCode, first: int, end: int) -> None:
    """Write the weights of one colony's sources into `hive.chances`.

    A negative or undefined weight counts as 0.
    """
    operands = weighing.operands
    _count_dominated(hive.sources, operands, first, end)
    if rule.uses_fronts:
        _rank(hive.sources, operands, first, end)
    for source in range(first, end):
        row = operands[source]
        row[TRIALS] = hive.trials[source]
        row[SOURCES] = end - first
        row[SPENT] = share_spent(hive.clock)
        if rule.uses_fronts:
            row[CROWDING] = _crowding(hive.sources, operands, source, first, end)
        weight = call(rule.address, row, row, row)
        weighing.weights[source] = weight
        hive.chances[source] = min(weight, _GREATEST_WEIGHT) if weight > 0 else 0.0


@kernel
def scale_for_walk(hive: Hive, first: int, end: int) -> None:
    """Make the weights in `hive.chances` chances of stopping, and keep their proportions."""
    greatest = 0.0
    for source in range(first, end):
        greatest = max(greatest, hive.chances[source])
    if not _LEAST_BEST_CHANCE <= greatest <= 1:
        for source in range(first, end):
            hive.chances[source] = hive.chances[source] / greatest if greatest > 0 else 1.0


@kernel
def record_weight(hive: Hive, move: MoveRecord, weighing: Weighing, source: int) -> None:
    """Record how the source that an onlooker has picked got its weight."""
    if hive.archive.status.recording and weighing.status.rule != NOT_TYPED:
        move.weight_rule = weighing.status.rule
        move.weight = weighing.weights[source]
        for position in range(MAX_OPERANDS):
            hive.weight_operands[move.row, position] = weighing.operands[source, position]


@kernel
def _count_dominated(sources: Points, operands: Floats, first: int, end: int) -> None:
    for source in range(first, end):
        operands[source, DOMINATED] = 0.0
        for other in range(first, source):
            order = compare(sources, source, sources, other)
            operands[source, DOMINATED] += int(order > 0)
            operands[other, DOMINATED] += int(order < 0)


@kernel
def _rank(sources: Points, operands: Floats, first: int, end: int) -> None:
    """Number the fronts from 1.

    A source dominates more sources than any that it dominates. So, in the order of falling
    counts, each source comes after all that dominate it.
    """
    for count in range(end - first - 1, -1, -1):
        for source in range(first, end):
            if operands[source, DOMINATED] != count:
                continue
            rank = 1.0
            for other in range(first, end):
                earlier = operands[other, DOMINATED] > count
                if earlier and dominates(sources, other, sources, source):
                    rank = max(rank, operands[other, RANK] + 1)
            operands[source, RANK] = rank


@kernel
def _crowding(sources: Points, operands: Floats, source: int, first: int, end: int) -> float:
    """NSGA-II's crowding distance within the source's front, but an end adds 1, not infinity."""
    distance = 0.0
    for objective in range(sources.F.shape[1]):
        value = sources.F[source, objective]
        least = value
        greatest = value
        below = -math.inf
        above = math.inf
        for other in range(first, end):
            if other == source or operands[other, RANK] != operands[source, RANK]:
                continue
            others_value = sources.F[other, objective]
            least = min(least, others_value)
            greatest = max(greatest, others_value)
            if others_value < value or (others_value == value and other < source):
                below = max(below, others_value)
            else:
                above = min(above, others_value)
        if not above - below < math.inf:  # it is at an end
            distance += 1.0
        elif greatest > least:
            distance += (above - below) / (greatest - least)
    return distance
