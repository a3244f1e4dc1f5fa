"""Moves, weights and landing places as formulas: the papers' own, and those that users type.

A formula is compiled to a C function of an array of operands. `rule_step.py`, `weighing.py` and
`scout_step.py` fill that array and call the function.
"""

import functools
import re
import threading
from typing import Literal, NamedTuple, TypeAlias

from hivefront.compiler.records import Record, record
from hivefront.core.hive import MAX_OPERANDS, NOT_TYPED
from hivefront.errors import InputError
from hivefront.problems.formulas.machine_code import MachineCode
from hivefront.problems.formulas.program import Program, Step
from hivefront.problems.formulas.syntax import NAME, FormulaError, parse
from hivefront.problems.formulas.unrolling import Unroller

MAX_RULE_LENGTH = 300
OPERANDS_HELP = (
    "x is the source's value, a an archive member's and n another source's. φ is drawn from "
    "[−1, 1] and ψ from [0, 1]. t is the share of the budget spent."
)

# The positions in the array of operands.
X = 0
PHI = 1
MEMBER = 2
NEIGHBOUR = 3
PSI = 4
SPENT = 5
FIRST_WEIGHT = 6  # the two weights have whatever names and values an algorithm gives them
SECOND_WEIGHT = 7
LOWER = FIRST_WEIGHT  # a scout has bounds in the place of the weights
UPPER = SECOND_WEIGHT

# The positions for an onlooker's weight, which shares only SPENT with the above.
DOMINATED = 0
RANK = 1
CROWDING = 2
TRIALS = 3
SOURCES = 4
FITNESS = 6
TOTAL_FITNESS = 7

# What a formula gives: a variable's new value, or a source's weight.
Gives: TypeAlias = Literal["v", "weight"]

# The names that every formula of a kind may use.
_POSITIONS = {
    "v": {"x": X, "φ": PHI, "a": MEMBER, "n": NEIGHBOUR, "ψ": PSI, "t": SPENT},
    "weight": {
        "dominated": DOMINATED,
        "rank": RANK,
        "crowding": CROWDING,
        "trials": TRIALS,
        "sources": SOURCES,
        "t": SPENT,
    },
}
_SPELLINGS = {"phi": "φ", "ϕ": "φ", "psi": "ψ"}

# An algorithm's own names, each with its position, such as `(("w1", FIRST_WEIGHT),)`.
Operands: TypeAlias = tuple[tuple[str, int], ...]


class Rule(NamedTuple):
    """One way of making a candidate, as its explanation shows it.

    Attributes:
        text: A sentence, in which {variable} and any operand's name in braces are filled in.
        formula: The new value of the move's variable.
        operands: The names of the numbers that the move records.
        positions: Where each of these lies in the array of operands. If it is empty, they lie in
            the order of `operands`, as `moves.record_rule` writes them.
        typed: Whether the user typed it.
    """

    text: str
    formula: str = ""
    operands: tuple[str, ...] = ()
    positions: tuple[int, ...] = ()
    typed: bool = False


class Formula(NamedTuple):
    """A formula that has been read.

    Attributes:
        text: The formula, with single spaces and Greek letters.
        operands: The position of each name that it uses.
        program: Its arithmetic.
    """

    text: str
    operands: dict[str, int]
    program: Program


@record
class RuleCode(Record):
    """A formula as kernels see it.

    Attributes:
        address: That of its C function.
        number: The number under which `typed_rule` finds it, or NOT_TYPED for a default rule.
        uses_phi, uses_member, uses_neighbour, uses_psi, uses_spent: Whether it uses each operand.
            One that it does not use is not drawn, and so takes no random number.
        uses_fronts: Whether a weight uses rank or crowding, for which the sources are sorted.
    """

    address: int
    number: int
    uses_phi: bool
    uses_member: bool
    uses_neighbour: bool
    uses_psi: bool
    uses_spent: bool
    uses_fronts: bool


# Every formula that this process has compiled. Rule number n is `_rules[n - 1]`.
_rules: list[Rule] = []
_code_and_number: dict[tuple[str, Operands, Gives], tuple[MachineCode, int]] = {}
_REGISTERING = threading.Lock()


@functools.lru_cache(maxsize=256)
def read_formula(text: str, own_operands: Operands, gives: Gives = "v") -> Formula:
    """Parse a formula, or raise an InputError."""
    if len(text) > MAX_RULE_LENGTH:
        raise InputError(f"A rule may have at most {MAX_RULE_LENGTH} characters.")
    text = " ".join(text.split())
    text = re.sub(rf"^({gives}\s*)?=\s*", "", text)  # it may start with "v =" or "="
    text = NAME.sub(lambda name: _SPELLINGS.get(name[0], name[0]), text)
    positions = _POSITIONS[gives] | dict(own_operands)
    # We reuse the compiler of problems' formulas. The operands stand for a problem's variables,
    # and the rule's value for its violation, which is what the C function returns.
    program = Program(MAX_OPERANDS)
    known = {name: Step(position) for name, position in positions.items()}
    try:
        program.violation = Unroller(program, known, {}).number(parse(text), {})
    except FormulaError as error:
        raise InputError(str(error)) from None
    used = {name: positions[name] for name in NAME.findall(text) if name in positions}
    return Formula(text, used, program)


def same_arithmetic(one: Formula, other: Formula) -> bool:
    """Say whether two formulas do the same operations in the same order."""
    same_operations = list(one.program.operations) == list(other.program.operations)
    return same_operations and one.program.violation == other.program.violation


def formula_rule(text: str, formula: str, own_operands: Operands = (), gives: Gives = "v") -> Rule:
    """Describe a formula, such as one with which `step_by_rule` makes a move."""
    used = read_formula(formula, own_operands, gives).operands
    return Rule(text, formula, operands=tuple(used), positions=tuple(used.values()))


def compile_rule(text: str, own_operands: Operands, gives: Gives, is_default: bool) -> RuleCode:
    """Make machine code for a formula, or reuse the code that was made for it before."""
    formula = read_formula(text, own_operands, gives)
    key = (text, own_operands, gives)
    with _REGISTERING:
        if key not in _code_and_number:
            sentence = "Your rule changes {variable}." if gives == "v" else ""
            rule = formula_rule(sentence, text, own_operands, gives)
            _rules.append(rule._replace(typed=True))
            _code_and_number[key] = (MachineCode(formula.program), len(_rules))
    code, number = _code_and_number[key]
    used = formula.operands.values()
    return RuleCode(
        address=code.address(),
        number=NOT_TYPED if is_default else number,
        uses_phi=PHI in used,
        uses_member=MEMBER in used,
        uses_neighbour=NEIGHBOUR in used,
        uses_psi=PSI in used,
        uses_spent=SPENT in used,
        uses_fronts=gives == "weight" and (RANK in used or CROWDING in used),
    )


def typed_rule(number: int) -> Rule:
    """Return the description of a user's rule, given its `RuleCode.number`."""
    return _rules[number - 1]
