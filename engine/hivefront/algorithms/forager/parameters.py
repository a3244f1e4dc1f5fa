"""Forager's parameters. Their defaults follow the budget and the number of variables."""

import math

from hivefront.algorithms import common_parameters
from hivefront.algorithms.parameters import Parameter, Values, integer_value
from hivefront.problems.problem import Problem

# The parts that `leave_out` can switch off. A kernel sees the choice as its position.
PARTS = ("none", "parabolas", "far_probes", "onlookers", "learning", "aiming", "trends", "hops")
PARABOLAS = PARTS.index("parabolas")
FAR_PROBES = PARTS.index("far_probes")
ONLOOKERS = PARTS.index("onlookers")
LEARNING = PARTS.index("learning")
AIMING = PARTS.index("aiming")
TRENDS = PARTS.index("trends")
HOPS = PARTS.index("hops")

EDITIONS = ("2", "1")
FIRST_EDITION = EDITIONS.index("1")

_MAX_SOURCES = 1000
_LEAST_VARIABLES_COUNTED = 10
_USUAL_SOURCES = (5, 26)
_ROOT_PER_SOURCE = 5  # one source for each so much of the root of the tries per variable
_LEAST_TRIES_PER_SOURCE = 300  # for each variable, if sources are added to fill a batch

_USUAL_ONLOOKERS = (0.2, 1.7)
_BUDGET_WITH_MOST_ONLOOKERS = 20_000
_ONLOOKERS_EXPONENT = 0.8

_MOST_MODELLED = 2000
_MODEL_FADES_OVER = 5  # there is no model at budgets above so many times _MOST_MODELLED
_MOST_MODELLED_VARIABLES = 50

_USUAL_SWARMING = (200, 8000)
_TRIES_PER_VARIABLE = 6  # before a source is abandoned


def _clip(value: float, bounds: tuple[float, float]) -> float:
    least, greatest = bounds
    return min(max(value, least), greatest)


def _default_sources(problem: Problem, values: Values) -> int:
    """As many as the budget can refine, since each needs some tries for every variable."""
    budget = integer_value(values, "evaluations")
    tries_per_variable = budget / max(problem.n_var, _LEAST_VARIABLES_COUNTED)
    usual = int(_clip(round(math.sqrt(tries_per_variable) / _ROOT_PER_SOURCE), _USUAL_SOURCES))
    # Each source has one candidate at a time, so a large batch needs more sources.
    affordable = int(tries_per_variable / _LEAST_TRIES_PER_SOURCE)
    for_the_batch = min(integer_value(values, "batch"), affordable, _MAX_SOURCES)
    return max(usual, for_the_batch)


def _default_onlookers(problem: Problem, values: Values) -> float:
    """The larger the budget, the fewer."""
    ratio = _BUDGET_WITH_MOST_ONLOOKERS / integer_value(values, "evaluations")
    onlookers = max(_USUAL_ONLOOKERS) * math.pow(ratio, _ONLOOKERS_EXPONENT)
    return round(_clip(onlookers, _USUAL_ONLOOKERS), 2)


def _default_modelled(problem: Problem, values: Values) -> int:
    """All of a small budget. Beyond _MOST_MODELLED, fewer in inverse proportion to the budget."""
    budget = integer_value(values, "evaluations")
    if budget > _MODEL_FADES_OVER * _MOST_MODELLED or problem.n_var > _MOST_MODELLED_VARIABLES:
        return 0
    return min(budget, _MOST_MODELLED**2 // budget)


def _default_swarming(problem: Problem, values: Values) -> int:
    """A third of what the model leaves, or nothing if that is too little for a swarm."""
    least, most = _USUAL_SWARMING
    remaining = integer_value(values, "evaluations") - integer_value(values, "modelled")
    evaluations = min(remaining // 3, most)
    return evaluations if evaluations >= least else 0


PARAMETERS = (
    Parameter(
        name="sources",
        symbol="sources",
        help="Food sources that are probed, each by one employed bee.",
        kind="integer",
        default=_default_sources,
        limits=(2, _MAX_SOURCES),
        usual=(2, 100),
        logarithmic=True,
    ),
    Parameter(
        name="onlookers",
        symbol="onlookers",
        help="Onlookers for each source at the end of the run. "
        "There are fewer at the start, but more while the model is used.",
        kind="real",
        default=_default_onlookers,
        limits=(0, 100),
        usual=(0.1, 10),
        logarithmic=True,
        live=True,
    ),
    common_parameters.probability(
        name="far_probes",
        symbol="far",
        help="Chance, at the start, that a variable is probed anywhere in its range. "
        "It falls to 0.",
        default=0.8,
    ),
    common_parameters.limit(default=lambda problem, values: _TRIES_PER_VARIABLE * problem.n_var),
    common_parameters.archive_size(default=common_parameters.competition_size),
    Parameter(
        name="modelled",
        symbol="modelled",
        help="For this many evaluations at the start, a cheap model chooses the onlookers' steps.",
        kind="integer",
        default=_default_modelled,
        limits=(0, 10_000),
        usual=(0, 2000),
        advanced=True,
    ),
    Parameter(
        name="swarming",
        symbol="swarming",
        help="Evaluations for a swarm of further sources, which learn from one another.",
        kind="integer",
        default=_default_swarming,
        limits=(0, 200_000),
        usual=(0, 20_000),
        advanced=True,
    ),
    common_parameters.variant(
        name="leave_out",
        symbol="leave out",
        help="Switch one part off, to see what it is good for.",
        choices=PARTS,
    ),
    Parameter(
        name="edition",
        symbol="edition",
        help="Edition 1 replays runs that Hivefront saved before it used logarithmic scales. "
        "It can lose the ends of a front that spans decades.",
        kind="choice",
        default=EDITIONS[0],
        choices=EDITIONS,
        advanced=True,
    ),
)
