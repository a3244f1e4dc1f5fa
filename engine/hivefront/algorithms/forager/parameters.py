"""What Forager says of itself: its parameters with their defaults, its rules and its outline."""

import math

from hivefront.algorithms import common_parameters
from hivefront.algorithms.algorithm import Line
from hivefront.algorithms.parameters import Parameter, Values
from hivefront.algorithms.rules import Rule
from hivefront.core.codes import Phase
from hivefront.problems.problem import Problem

PARTS = ("none", "parabolas", "far_probes", "onlookers", "learning", "aiming", "trends", "hops")
_, PARABOLAS, FAR_PROBES, ONLOOKERS, LEARNING, AIMING, TRENDS, HOPS = range(len(PARTS))
_MOST_MODELLED = 2000


def _budget(values: Values) -> int:
    return int(str(values["evaluations"]))


def _sources(problem: Problem, values: Values) -> int:
    """As many as the budget can refine: each needs some tries for every variable."""
    tries = _budget(values) / max(problem.n_var, 10)
    for_the_batch = min(int(str(values["batch"])), int(tries / 300), 1000)
    return max(min(max(round(math.sqrt(tries) / 5), 5), 26), for_the_batch)


def _onlookers(problem: Problem, values: Values) -> float:
    return round(min(max(1.7 * math.pow(20_000 / _budget(values), 0.8), 0.2), 1.7), 2)


def _modelled(problem: Problem, values: Values) -> int:
    budget = _budget(values)
    wanted = budget <= 5 * _MOST_MODELLED and problem.n_var <= 50
    return min(budget, _MOST_MODELLED**2 // budget) if wanted else 0


def _swarming(problem: Problem, values: Values) -> int:
    flights = min((_budget(values) - int(str(values["modelled"]))) // 3, 8000)
    return flights if flights >= 200 else 0


PARAMETERS = (
    Parameter(
        "sources",
        "sources",
        "Food sources that are probed, each by one employed bee.",
        "integer",
        _sources,
        limits=(2, 1000),
        usual=(2, 100),
        logarithmic=True,
    ),
    Parameter(
        "onlookers",
        "onlookers",
        "Onlookers for each source at the run's end. It starts with fewer, or with a model more.",
        "real",
        _onlookers,
        limits=(0, 100),
        usual=(0.1, 10),
        logarithmic=True,
        live=True,
    ),
    common_parameters.chance(
        "far_probes",
        "far",
        "Chance, at the start, that a variable is probed anywhere in its range. It falls to 0.",
        0.8,
    ),
    common_parameters.limit(lambda problem, values: 6 * problem.n_var),
    common_parameters.archive_size(common_parameters.competition_size),
    Parameter(
        "modelled",
        "modelled",
        "For so many evaluations from the start, a cheap model chooses the onlookers' steps.",
        "integer",
        _modelled,
        limits=(0, 10_000),
        usual=(0, 2000),
        advanced=True,
    ),
    Parameter(
        "swarming",
        "swarming",
        "Evaluations for a swarm of further sources, which learn from one another.",
        "integer",
        _swarming,
        limits=(0, 200_000),
        usual=(0, 20_000),
        advanced=True,
    ),
    Parameter(
        "leave_out",
        "leave out",
        "Switch one part off, to see what it is good for.",
        "choice",
        PARTS[0],
        choices=PARTS,
        live=True,
        advanced=True,
    ),
)

_PROBE, _STEP = ("x + h", ("x", "h")), ("m + h", ("m", "h"))
_DIFFERENCE = "m + φ*(a - b)", ("m", "φ", "a", "b")
_SWARMING = "Its subproblem is one weighting of the objectives."

# In the order of their numbers in probing.py and recruiting.py.
NEAR_RULE, FAR_RULE, PARABOLA_RULE = range(3)  # their places in RULES
NEIGHBOURS_RULE, MIXING_RULE, NUDGE_RULE, HOP_RULE, TREND_RULE, CHOSEN_RULE = range(3, 9)
FOLLOWING_RULE, BORROWING_RULE, CROSSING_RULE = range(9, 12)
RULES = (
    Rule("It probes {variable}, a short step h away.", *_PROBE),
    Rule("It probes {variable} far away, to find a better valley.", *_PROBE),
    Rule(
        "It moves {variable} to the lowest point of the parabola through its last tries.", *_PROBE
    ),
    Rule("Member m moves by the difference of its neighbours. For {variable}:", *_DIFFERENCE),
    Rule("Member m takes about half of a neighbour's variables, and nudges {variable}.", *_STEP),
    Rule("It nudges {variable} of member m.", *_STEP),
    Rule("It hops from lonely member m along {variable}.", *_STEP),
    Rule("It follows the trend from b through lonely member m. For {variable}:", *_DIFFERENCE),
    Rule("A model picks one of many steps from member m. For {variable}:", *_STEP),
    Rule(
        _SWARMING + " It moves towards guide g, and as two others differ. For {variable}:",
        "x + F*(g - x + a - b)",
        ("x", "F", "g", "a", "b"),
    ),
    Rule(
        _SWARMING + " It takes some variables from near guide g. For {variable}:",
        "g + F*(a - b)",
        ("g", "F", "a", "b"),
    ),
    Rule(_SWARMING + " It takes half of a guide's variables, and nudges {variable}.", *_PROBE),
)

PSEUDOCODE = (
    Line("scatter the food sources at random", Phase.INITIAL),
    Line("repeat until the budget is spent:"),
    Line("  each employed bee takes its source x", Phase.EMPLOYED, "pick"),
    Line("    probe a variable, or follow the swarm", Phase.EMPLOYED, "move"),
    Line("    keep v if it is better than x", Phase.EMPLOYED, "judge"),
    Line("  each onlooker picks a lonely member m", Phase.ONLOOKER, "pick"),
    Line("    vary m as a model or success suggests", Phase.ONLOOKER, "move"),
    Line("    offer v to the ε-grid", Phase.ONLOOKER, "judge"),
    Line("  scouts restart stalled sources at gaps", Phase.SCOUT),
    Line("  now and then, fit ε to the front", Phase.GRID),
    Line("thin the archive to an even front", Phase.TRUNCATION),
)
