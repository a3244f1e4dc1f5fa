"""Forager's cycle, its state at the start of a run, and its declaration."""

import numpy as np

from hivefront.algorithms import common_parameters, demo
from hivefront.algorithms.algorithm import Algorithm, Line, Preset, driver_for
from hivefront.algorithms.forager.employed import call_employed, judge_employed, send_employed
from hivefront.algorithms.forager.grid_fitting import first_resolution
from hivefront.algorithms.forager.line_search import new_probes
from hivefront.algorithms.forager.memory import Memory, Plan
from hivefront.algorithms.forager.move_rules import RULES
from hivefront.algorithms.forager.onlookers import (
    RULE_PRIORS,
    call_onlookers,
    judge_onlooker,
    send_onlooker,
)
from hivefront.algorithms.forager.parameters import FIRST_EDITION, PARAMETERS
from hivefront.algorithms.forager.scouts import call_scouts, judge_scout, send_scout
from hivefront.algorithms.forager.screening import new_screening
from hivefront.algorithms.forager.swarm import new_swarm
from hivefront.algorithms.forager.upkeep import (
    fit_to_front,
    keep_final_front,
    once_at_the_end,
    once_until_the_end,
    prepare_final_front,
)
from hivefront.algorithms.forager.wide_variables import find_wide_variables
from hivefront.algorithms.parameters import Values, integer_value
from hivefront.algorithms.traits import Traits
from hivefront.archives.epsilon import describe_boxes, new_boxes
from hivefront.archives.epsilon_fitting import EXTENT_SAMPLE_SIZE, FINEST
from hivefront.archives.grid import Grid
from hivefront.archives.scale_fitting import new_sample
from hivefront.archives.scaled_grid import describe_scaled_grid, new_scaled_grid
from hivefront.archives.scales import new_scales
from hivefront.compiler.kernels import kernel
from hivefront.core.archive import new_archive
from hivefront.core.codes import Phase
from hivefront.core.cycle import PhaseSpec, Settings, initial_phase, upkeep
from hivefront.core.hive import Hive, Layout
from hivefront.problems.problem import Problem

_FIRST_CAPACITY = 256  # the archive is enlarged when it needs more
_FIRST_TRADE_OFF = 0.5
_FIRST_PAYOFF = 0.1

# The archive's reserve has so many rows for each point of the final front, unless they are long.
_RESERVE_PER_POINT = 100
_MOST_RESERVE_NUMBERS = 130_000

# The model starts from some random points.
_LEAST_MODEL_POINTS = 24
_MODEL_POINTS_PER_VARIABLE = 5

CYCLE = (
    initial_phase(propose=send_scout, judge=judge_scout),
    PhaseSpec(Phase.EMPLOYED, propose=send_employed, judge=judge_employed, turn=call_employed),
    PhaseSpec(Phase.ONLOOKER, propose=send_onlooker, judge=judge_onlooker, turn=call_onlookers),
    PhaseSpec(Phase.SCOUT, propose=send_scout, judge=judge_scout, turn=call_scouts),
    upkeep(Phase.GRID, fit_to_front, turn=once_until_the_end),
    upkeep(Phase.TRUNCATION, prepare_final_front, turn=once_at_the_end),
)


@kernel
def prepare(hive: Hive, settings: Settings, memory: Memory) -> None:
    if settings.edition != FIRST_EDITION:
        memory.plan.has_wide_variables = find_wide_variables(hive, memory.probes.wide)


def layout(problem: Problem, settings: Settings) -> Layout:
    n_var = problem.n_var
    n_obj = problem.n_obj
    swarm = new_swarm(settings.sources, settings.swarming, n_var, n_obj)
    sources = settings.sources + len(swarm.weights)
    boxes = new_boxes(n_obj)
    boxes.epsilon[:] = FINEST
    resolution = first_resolution(settings, n_obj)
    memory = Memory(
        probed_sources=settings.sources,
        plan=Plan(resolution=resolution, first_resolution=resolution),
        probes=new_probes(sources, n_var, n_obj),
        grid=new_scaled_grid(_reserve_size(settings, n_var, n_obj), n_var, n_obj),
        boxes=boxes,
        sample=new_sample(n_obj),
        new_scales=new_scales(n_obj),
        work=np.zeros(EXTENT_SAMPLE_SIZE),
        age=np.zeros(sources, np.int64),
        last_gain=np.zeros((sources, n_obj)),
        pending=np.zeros(sources, bool),
        trade_offs=np.full(n_var, _FIRST_TRADE_OFF),
        variable_weights=np.zeros(n_var),
        payoffs=np.full(len(RULE_PRIORS), _FIRST_PAYOFF),
        rule_weights=np.zeros(len(RULE_PRIORS)),
        screening=new_screening(settings.modelled, n_var, n_obj),
        swarm=swarm,
    )
    return Layout(
        sources=sources,
        archive=new_archive(_FIRST_CAPACITY, n_var, n_obj, headroom=2),
        memory=memory,
        initial_points=_first_model_points(settings.modelled, n_var),
        costly=settings.modelled > 0,
    )


def _reserve_size(settings: Settings, n_var: int, n_obj: int) -> int:
    wanted: int = _RESERVE_PER_POINT * settings.archive_size
    return max(min(wanted, _MOST_RESERVE_NUMBERS // (n_var + n_obj)), 1)


def describe_grid(hive: Hive, settings: Settings, memory: Memory) -> Grid:
    if settings.edition == FIRST_EDITION:
        return describe_boxes(hive.archive, memory.boxes)
    return describe_scaled_grid(hive.archive, memory.grid)


def _first_model_points(modelled: int, n_var: int) -> int:
    """The random points take at most a quarter of the model's evaluations."""
    wanted = max(_LEAST_MODEL_POINTS, _MODEL_POINTS_PER_VARIABLE * n_var)
    return min(wanted, modelled // 4)


def traits(values: Values) -> Traits:
    return Traits(
        onlookers="archive",
        dance="Isolated points draw more onlookers",
        phi_range=None,
        scouts_fill_gaps=True,
        scout_limit=integer_value(values, "limit"),
        archive="epsilon_grid",
    )


def classroom_values(problem: Problem) -> Values:
    return {"sources": 6, "onlookers": 1.0, "archive_size": 12, "modelled": 0, "swarming": 0}


FORAGER = Algorithm(
    name="forager",
    title="Forager",
    summary="Hivefront's own: bees probe each variable, learn from neighbours and fill gaps.",
    origin="Hivefront's own algorithm, not a paper's",
    parameters=PARAMETERS,
    presets=(
        Preset("Classroom", common_parameters.CLASSROOM_BUDGET, values=classroom_values),
        demo.FORAGER,
    ),
    phases=(Phase.EMPLOYED, Phase.ONLOOKER, Phase.SCOUT, Phase.GRID),
    rules=RULES,
    pseudocode=(
        Line("scatter the food sources at random", Phase.INITIAL),
        Line("repeat until the budget is spent:"),
        Line("  each employed bee takes its source x", Phase.EMPLOYED, "pick"),
        Line("    probe a variable, or follow the swarm", Phase.EMPLOYED, "move"),
        Line("    keep v if it is better than x", Phase.EMPLOYED, "judge"),
        Line("  each onlooker picks isolated member m", Phase.ONLOOKER, "pick"),
        Line("    vary m by a model or a learnt rule", Phase.ONLOOKER, "move"),
        Line("    offer v to the ε-grid", Phase.ONLOOKER, "judge"),
        Line("  scouts restart stalled sources at gaps", Phase.SCOUT),
        Line("  now and then, fit ε to the front", Phase.GRID),
        Line("thin the archive to an even front", Phase.TRUNCATION),
    ),
    layout=layout,
    driver=driver_for(CYCLE, __name__, after_edit=prepare),
    conclude=keep_final_front,
    grid=describe_grid,
    traits=traits,
)
