"""Move rules as formulas: the papers' own, and those that users type in their place."""

import functools
import math
import re
import threading
from typing import NamedTuple

from hivefront.compiler.kernels import call, kernel
from hivefront.compiler.records import Record, record
from hivefront.core import moves
from hivefront.core.codes import PointRole
from hivefront.core.hive import MAX_OPERANDS, Hive, MoveRecord, share_spent
from hivefront.core.random import below, other_than, symmetric, uniform
from hivefront.errors import InputError
from hivefront.problems.formulas.machine_code import MachineCode
from hivefront.problems.formulas.program import Program, Step
from hivefront.problems.formulas.syntax import NAME, FormulaError, parse
from hivefront.problems.formulas.unrolling import Unroller

X, PHI, MEMBER, NEIGHBOUR, PSI, SPENT, FIRST_WEIGHT, SECOND_WEIGHT = range(MAX_OPERANDS)
MAX_RULE_LENGTH = 300
OPERANDS_HELP = (
    "x is the source's value, a an archive member's and n another source's. φ is drawn from "
    "[−1, 1] and ψ from [0, 1]. t is the share of the budget spent."
)

_POSITIONS = {"x": X, "φ": PHI, "a": MEMBER, "n": NEIGHBOUR, "ψ": PSI, "t": SPENT}
_SPELLINGS = {"phi": "φ", "ϕ": "φ", "psi": "ψ"}


class Rule(NamedTuple):
    """One way of making a candidate. `note` records the operands in the order given here."""

    text: str  # a sentence, in which {variable} and each {operand} are filled in
    formula: str = ""  # the new value of the move's variable
    operands: tuple[str, ...] = ()
    positions: tuple[int, ...] = ()  # of the recorded operands, if they are not in that order
    typed: bool = False  # by the user


class Formula(NamedTuple):
    text: str
    operands: dict[str, int]  # the position of each that it uses
    program: Program


@record
class RuleCode(Record):
    address: int
    number: int  # under which `typed_rule` finds it; 0 for the paper's
    uses: int  # a bit for each operand's position


_typed: list[Rule] = []
_codes: dict[tuple[str, tuple[tuple[str, int], ...]], tuple[MachineCode, int]] = {}
_REGISTERING = threading.Lock()


@functools.lru_cache(maxsize=256)
def read_formula(text: str, extras: tuple[tuple[str, int], ...]) -> Formula:
    """`extras` gives an algorithm's own operands their positions."""
    if len(text) > MAX_RULE_LENGTH:
        raise InputError(f"A rule may have at most {MAX_RULE_LENGTH} characters.")
    text = re.sub(r"^(v\s*)?=\s*", "", " ".join(text.split()))
    text = NAME.sub(lambda name: _SPELLINGS.get(name[0], name[0]), text)
    positions, program = _POSITIONS | dict(extras), Program(MAX_OPERANDS)
    known = {name: Step(position) for name, position in positions.items()}
    try:
        program.violation = Unroller(program, known, {}).number(parse(text), {})
    except FormulaError as error:
        raise InputError(str(error)) from None
    used = {name: positions[name] for name in NAME.findall(text) if name in positions}
    return Formula(text, used, program)


def same_arithmetic(one: Formula, other: Formula) -> bool:
    return list(one.program.operations) == list(other.program.operations) and (
        one.program.violation == other.program.violation
    )


def papers_rule(text: str, formula: str, extras: tuple[tuple[str, int], ...] = ()) -> Rule:
    operands = read_formula(formula, extras).operands
    return Rule(text, formula, tuple(operands), tuple(operands.values()))


def compile_rule(text: str, extras: tuple[tuple[str, int], ...], papers: bool) -> RuleCode:
    formula = read_formula(text, extras)
    with _REGISTERING:
        if (text, extras) not in _codes:
            rule = papers_rule("Your rule changes {variable}.", text, extras)
            _typed.append(rule._replace(typed=True))
            _codes[text, extras] = MachineCode(formula.program), len(_typed)
    code, number = _codes[text, extras]
    uses = sum({1 << position for position in formula.operands.values()})
    return RuleCode(code.address(), 0 if papers else number, uses)


def typed_rule(number: int) -> Rule:
    return _typed[number - 1]


@kernel
def start_move(hive: Hive, move: MoveRecord, source: int, rule: RuleCode, partner: int) -> None:
    """Pick a variable of a source, and draw the points that the rule uses.

    A `partner` other than -1 is a source that stands in for the archive member.
    """
    moves.start_from(hive, move, source)
    variable, operands = moves.pick_variable(hive, move), hive.operands[move.row]
    operands[X], role = hive.sources.X[source, variable], PointRole.PARTNER
    if rule.uses >> NEIGHBOUR & 1:
        operands[NEIGHBOUR] = _source_value(hive, move, role, _neighbour(hive, move))
        role = PointRole.GUIDE
    if rule.uses >> MEMBER & 1:
        if partner < 0 < hive.archive.status.size:
            slot = hive.archive.slots[below(hive.random, hive.archive.status.size)]
            moves.record_point(hive, move, role, hive.archive.points, slot)
            operands[MEMBER] = hive.archive.points.X[slot, variable]
        else:
            other = _neighbour(hive, move) if partner < 0 else partner
            operands[MEMBER] = _source_value(hive, move, role, other)


@kernel
def apply_rule(
    hive: Hive, move: MoveRecord, rule: RuleCode, weights: tuple[float, float], positive_phi: bool
) -> None:
    """Draw the rule's random numbers, and give the variable the rule's value, if it has one."""
    operands = hive.operands[move.row]
    if rule.uses >> PHI & 1:
        operands[PHI] = uniform(hive.random) if positive_phi else symmetric(hive.random)
    if rule.uses >> PSI & 1:
        operands[PSI] = uniform(hive.random)
    if rule.uses >> SPENT & 1:
        operands[SPENT] = share_spent(hive.clock)
    operands[FIRST_WEIGHT], operands[SECOND_WEIGHT] = weights
    value, move.typed_rule = call(rule.address, operands, operands, operands), rule.number
    if not math.isnan(value):
        moves.set_variable(hive, move, move.variable, value)


@kernel
def _neighbour(hive: Hive, move: MoveRecord) -> int:
    """Draw another source of the same colony."""
    size = len(hive.trials) // hive.colonies if hive.colonies > 1 else len(hive.trials)
    first = move.colony * size
    return first + other_than(hive.random, size, move.source - first)


@kernel
def _source_value(hive: Hive, move: MoveRecord, role: PointRole, source: int) -> float:
    moves.record_point(hive, move, role, hive.sources, source)
    return hive.sources.X[source, move.variable]  # type: ignore[no-any-return]
