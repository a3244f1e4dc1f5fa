"""MOABC: Akbari, Hedayatzadeh, Ziarati and Hassanizadeh (2012).

Figure and equation numbers are the paper's. `plain/moabc.py` is a short version to read first.
"""

from typing import NamedTuple

import numpy as np

from hivefront.algorithms import common_parameters, demo
from hivefront.algorithms.algorithm import (
    Algorithm,
    Line,
    Preset,
    driver_for,
    scout_line,
    weight_line,
)
from hivefront.algorithms.parameters import Parameter, Values, integer_value
from hivefront.algorithms.rule_step import step_by_rule
from hivefront.algorithms.rules import FIRST_WEIGHT, MEMBER, SECOND_WEIGHT, formula_rule
from hivefront.algorithms.scout_step import scout_by_rule
from hivefront.algorithms.traits import Traits
from hivefront.algorithms.weighing import Weighing, new_weighing, prepare_roulette, record_weight
from hivefront.archives.epsilon import (
    Boxes,
    describe_boxes,
    new_boxes,
    offer_to_boxes,
    rebuild_boxes,
)
from hivefront.archives.epsilon_fitting import fit_boxes
from hivefront.compiler.kernels import kernel
from hivefront.core import moves
from hivefront.core.archive import new_archive
from hivefront.core.arrays import Floats
from hivefront.core.codes import Milestone, Phase, Verdict
from hivefront.core.cycle import (
    PhaseSpec,
    Settings,
    each_exhausted_source,
    initial_phase,
    one_bee_per_source,
    upkeep,
)
from hivefront.core.hive import NO_SOURCE, NOT_TYPED, Hive, Layout, MoveRecord, source_count
from hivefront.core.onlookers import spin_wheel
from hivefront.problems.problem import Problem

EMPLOYED_FORMULA = "x + w1*φ*(x - a)"  # Eq. 12
ONLOOKER_FORMULA = "x + w2*φ*(x - a)"  # Eq. 15
WEIGHT_FORMULA = "dominated"  # Eq. 14, whose divisor cancels in Eq. 13
OPERANDS = (("w1", FIRST_WEIGHT), ("w2", SECOND_WEIGHT))

_WITH_MEMBER = "It changes {variable}, with archive member a as partner."
RULES = (
    formula_rule(_WITH_MEMBER, EMPLOYED_FORMULA, OPERANDS),
    formula_rule(_WITH_MEMBER, ONLOOKER_FORMULA, OPERANDS),
    formula_rule(
        "It changes {variable}, with the picked source n as partner.",
        "x + w2*φ*(x - n)",
        (*OPERANDS, ("n", MEMBER)),  # the picked source takes the archive member's place
    ),
)
EMPLOYED_RULE, ONLOOKER_RULE, PICKED_PARTNER_RULE = range(len(RULES))

# The paper can be read in two ways in four places. A kernel sees a choice as its position.
PHI_CHOICES = ("symmetric", "positive")
SCOUT_CHOICES = ("always", "if_better")
ONLOOKER_CHOICES = ("source", "partner")
OFFER_CHOICES = ("sources", "candidates")
POSITIVE_PHI = PHI_CHOICES.index("positive")
SCOUT_IF_BETTER = SCOUT_CHOICES.index("if_better")
PICK_PARTNER = ONLOOKER_CHOICES.index("partner")
OFFER_CANDIDATES = OFFER_CHOICES.index("candidates")

# An automatic ε gives so many boxes along each objective, by the number of objectives.
_RESOLUTIONS = {2: 200, 3: 33, 4: 12, 5: 7}
_RESOLUTION_FOR_MORE_OBJECTIVES = 4
_FIRST_CAPACITY = 128  # the archive is enlarged when it needs more


class Memory(NamedTuple):
    """MOABC's own state.

    Attributes:
        boxes: The archive's ε-grid.
        wheel: The running sums of the onlookers' probabilities.
        weighing: The weights behind these, if the user's formula gave them.
        resolution: The number of boxes along each objective, if ε is automatic.
    """

    boxes: Boxes
    wheel: Floats
    weighing: Weighing
    resolution: int


@kernel
def judge_initial_point(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Eq. 11 has placed the point. One that may not become a source goes to the archive now."""
    moves.replace_source(hive, settings, memory, move)
    if moves.is_extra_point(hive, move):
        offer_to_boxes(hive.archive, memory.boxes, hive.candidates, move.row)


@kernel
def send_employed(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Fig. 2 and Eq. 12: each bee tries a step from its own source."""
    step_by_rule(
        hive,
        move,
        source=move.bee,
        rule=settings.employed_rule,
        first_weight=settings.w1,
        second_weight=settings.w2,
        positive_phi=settings.phi == POSITIVE_PHI,
        explained_by=EMPLOYED_RULE,
    )


@kernel
def call_onlookers(hive: Hive, settings: Settings, memory: Memory, bee: int) -> int:
    """Eqs. 13 and 14: a source's chance is in proportion to the sources that it dominates."""
    if bee == 0:
        prepare_roulette(
            hive, memory.weighing, settings.onlooker_weight, memory.wheel, base_weight=0.0
        )
    return one_bee_per_source(hive, settings, memory, bee)


@kernel
def send_onlooker(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Fig. 3 and Eq. 15: each onlooker picks a source by roulette, and tries a step."""
    picked = spin_wheel(hive, move, memory.wheel)
    record_weight(hive, move, memory.weighing, picked)
    if settings.onlooker == PICK_PARTNER:  # as in Fig. 3
        source = move.bee
        partner = picked
        explained_by = PICKED_PARTNER_RULE
    else:  # as in the paper's text
        source = picked
        partner = NO_SOURCE
        explained_by = ONLOOKER_RULE
    step_by_rule(
        hive,
        move,
        source=source,
        rule=settings.onlooker_rule,
        first_weight=settings.w1,
        second_weight=settings.w2,
        positive_phi=settings.phi == POSITIVE_PHI,
        partner=partner,
        explained_by=explained_by,
    )


@kernel
def judge_step(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Figs. 2 and 3: the candidate replaces its source only if it dominates it."""
    moves.keep_if_dominating(hive, settings, memory, move)
    if settings.offer == OFFER_CANDIDATES:
        offer_to_boxes(hive.archive, memory.boxes, hive.candidates, move.row)


@kernel
def send_scout(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Eq. 16: a scout lands at random, unless the user has typed another rule."""
    if settings.scout_rule.number == NOT_TYPED:
        moves.propose_random_point(hive, settings, memory, move)
    else:
        scout_by_rule(hive, move, settings.scout_rule, positive_phi=settings.phi == POSITIVE_PHI)


@kernel
def judge_scout(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Fig. 4: the scout's point replaces a source that has failed `limit` times."""
    if settings.scout == SCOUT_IF_BETTER:
        moves.keep_if_dominating(hive, settings, memory, move)
    else:
        moves.apply_verdict(hive, move, Verdict.PLACED)
    hive.trials[move.source] = 0
    if settings.offer == OFFER_CANDIDATES:
        offer_to_boxes(hive.archive, memory.boxes, hive.candidates, move.row)


@kernel
def update_archive(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Fig. 5: every source is offered to the ε-grid."""
    # Candidates or extra initial points may have entered the archive before this phase.
    may_have_changed = settings.offer == OFFER_CANDIDATES or move.cycle == 0
    for source in range(source_count(hive)):
        if offer_to_boxes(hive.archive, memory.boxes, hive.sources, source):
            may_have_changed = True
    if may_have_changed and resize_boxes(hive, settings, memory):
        move.milestones |= Milestone.RESCALE.value


@kernel
def resize_boxes(hive: Hive, settings: Settings, memory: Memory) -> bool:
    """Apply the user's ε or the automatic one, and say whether that changed the boxes."""
    resized = fit_boxes(hive.archive, memory.boxes, settings.epsilon, float(memory.resolution))
    if resized:
        rebuild_boxes(hive.archive, memory.boxes)
    return resized


# Fig. 1.
CYCLE = (
    initial_phase(propose=moves.propose_random_point, judge=judge_initial_point),
    PhaseSpec(Phase.EMPLOYED, propose=send_employed, judge=judge_step),
    PhaseSpec(Phase.ONLOOKER, propose=send_onlooker, judge=judge_step, turn=call_onlookers),
    PhaseSpec(
        Phase.SCOUT,
        propose=send_scout,
        judge=judge_scout,
        turn=each_exhausted_source,
        ends_batch=True,
    ),
    upkeep(Phase.ARCHIVE, update_archive),
)


def layout(problem: Problem, settings: Settings) -> Layout:
    sources = settings.colony_size // 2
    capacity = _FIRST_CAPACITY + 2 * sources
    return Layout(
        sources=sources,
        archive=new_archive(capacity, problem.n_var, problem.n_obj, headroom=sources),
        memory=Memory(
            boxes=new_boxes(problem.n_obj),
            wheel=np.zeros(sources),
            weighing=new_weighing(sources),
            resolution=_RESOLUTIONS.get(problem.n_obj, _RESOLUTION_FOR_MORE_OBJECTIVES),
        ),
    )


def traits(values: Values) -> Traits:
    return Traits(
        onlookers="partner" if values["onlooker"] == "partner" else "roulette",
        phi_range=(0.0, 1.0) if values["phi"] == "positive" else (-1.0, 1.0),
        scout_limit=integer_value(values, "limit"),
        archive="epsilon_grid",
        dance=common_parameters.dance(
            values, WEIGHT_FORMULA, "Beating more sources draws more onlookers"
        ),
    )


def classroom_values(problem: Problem) -> Values:
    """Few bees, early scouts and, if the true front is known, boxes large enough to see."""
    values: Values = {"colony_size": 12, "limit": common_parameters.classroom_limit(problem)}
    front = problem.reference_front()
    if front is None:
        return values
    boxes = 15 if problem.n_obj == 2 else 8
    widths = tuple(float(f"{extent / boxes:.1g}") for extent in np.ptp(front, axis=0))
    all_equal = len(set(widths)) == 1
    return {**values, "epsilon": widths[0] if all_equal else widths}


def paper_values(problem: Problem) -> Values:
    """The paper gives no ε. These suit objectives between about 0 and 1, as its benchmarks have."""
    if problem.name.startswith(("UF", "CF", "ZDT")):
        return {"epsilon": 0.005 if problem.n_obj == 2 else 0.03}
    return {}


def _weight(name: str, bee: str, default: float) -> Parameter:
    return Parameter(
        name=name,
        symbol=name,
        help=f"Scales an {bee}'s step. A larger value explores more, and a smaller one refines.",
        kind="real",
        default=default,
        limits=(0, 10),
        usual=(0, 3),
        live=True,
    )


MOABC = Algorithm(
    name="moabc",
    title="MOABC",
    summary="One colony, guided by an archive that keeps one solution in each ε-box.",
    origin="Akbari, Hedayatzadeh, Ziarati and Hassanizadeh (2012)",
    parameters=(
        common_parameters.colony_size(default=20),
        _weight("w1", "employed bee", default=0.7),
        _weight("w2", "onlooker", default=0.8),
        common_parameters.limit(default=60),
        Parameter(
            name="epsilon",
            symbol="ε",
            help="Width of the archive's boxes: auto, one number, or one for each objective.",
            kind="widths",
            default="auto",
            limits=(1e-100, 1e100),
            usual=(0.001, 0.5),
            logarithmic=True,
            live=True,
        ),
        common_parameters.variant(
            name="phi",
            symbol="φ",
            help="The paper's text draws φ from [−1, 1], but its equation from [0, 1].",
            choices=PHI_CHOICES,
        ),
        common_parameters.variant(
            name="scout",
            symbol="scout",
            help="A scout always replaces the source (Fig. 4), or only if it is better (the text).",
            choices=SCOUT_CHOICES,
        ),
        common_parameters.variant(
            name="onlooker",
            symbol="onlooker",
            help="The roulette picks the source to move (the text) or its partner (Fig. 3).",
            choices=ONLOOKER_CHOICES,
        ),
        common_parameters.variant(
            name="offer",
            symbol="offer",
            help="The archive is offered the sources at a cycle's end, or every candidate as well.",
            choices=OFFER_CHOICES,
        ),
        common_parameters.employed_rule(EMPLOYED_FORMULA, OPERANDS),
        common_parameters.onlooker_rule(ONLOOKER_FORMULA, OPERANDS),
        common_parameters.onlooker_weight(WEIGHT_FORMULA),
        common_parameters.scout_rule(),
    ),
    presets=(
        Preset("Classroom", common_parameters.CLASSROOM_BUDGET, values=classroom_values),
        Preset("Akbari 2012", evaluations=300_000, values=paper_values),
        Preset(
            "Akbari 2012, 60 million",
            evaluations=60_000_000,
            values=lambda problem: {**paper_values(problem), "colony_size": 200},
        ),
        demo.MOABC,
    ),
    phases=(Phase.EMPLOYED, Phase.ONLOOKER, Phase.SCOUT, Phase.ARCHIVE),
    rules=RULES,
    pseudocode=(
        Line("scatter the food sources at random", Phase.INITIAL),
        Line("repeat until the budget is spent:"),
        Line("  each employed bee takes its source x", Phase.EMPLOYED, "pick"),
        Line("    try v = x + w1·φ·(x − a)", Phase.EMPLOYED, "move"),
        Line("    keep v if it dominates x", Phase.EMPLOYED, "judge"),
        weight_line("  each onlooker draws x by roulette"),
        Line("    try v = x + w2·φ·(x − a)", Phase.ONLOOKER, "move"),
        Line("    keep v if it dominates x", Phase.ONLOOKER, "judge"),
        scout_line("  scouts replace sources at the limit"),
        Line("  offer every source to the ε-grid", Phase.ARCHIVE),
    ),
    layout=layout,
    driver=driver_for(CYCLE, __name__, after_edit=resize_boxes),
    grid=lambda hive, settings, memory: describe_boxes(hive.archive, memory.boxes),
    traits=traits,
    plain_module="hivefront.algorithms.plain.moabc",
)
