"""Parameters that several algorithms declare in the same way."""

from hivefront.algorithms.parameters import Default, Parameter, Values
from hivefront.algorithms.rules import LOWER, OPERANDS_HELP, UPPER, Operands
from hivefront.problems.problem import Problem

CLASSROOM_BUDGET = 3000


def colony_size(default: int, symbol: str = "bees") -> Parameter:
    return Parameter(
        name="colony_size",
        symbol=symbol,
        help="Bees in a colony. Half are employed, one to a food source; half are onlookers.",
        kind="even",
        default=default,
        limits=(4, 2000),
        usual=(4, 200),
        logarithmic=True,
    )


def limit(default: Default) -> Parameter:
    return Parameter(
        name="limit",
        symbol="limit",
        help="Failed tries in a row after which a scout abandons a food source.",
        kind="integer",
        default=default,
        limits=(1, 10**9),
        usual=(2, 2000),
        logarithmic=True,
        live=True,
    )


def classroom_limit(problem: Problem) -> int:
    """Return a limit so low that a short run has scouts."""
    return 10 + problem.n_var // 4


def archive_size(default: Default) -> Parameter:
    return Parameter(
        name="archive_size",
        symbol="archive",
        help="The most solutions that the archive keeps.",
        kind="integer",
        default=default,
        limits=(2, 5000),
        usual=(5, 500),
        logarithmic=True,
    )


def competition_size(problem: Problem, values: Values) -> int:
    """Return the size of a front in the CEC 2009 competition."""
    return 100 if problem.n_obj == 2 else 150


def employed_rule(formula: str, own_operands: Operands = ()) -> Parameter:
    return _rule("employed", "an employed bee", formula, own_operands)


def onlooker_rule(formula: str, own_operands: Operands = ()) -> Parameter:
    return _rule("onlooker", "an onlooker", formula, own_operands)


def _rule(phase: str, bee: str, formula: str, own_operands: Operands) -> Parameter:
    help_text = f"The value that {bee} tries for one variable. {OPERANDS_HELP}"
    if own_operands:
        names = ", ".join(name for name, _ in own_operands)
        help_text += f" It may also use {names}."
    return Parameter(
        name=f"{phase}_rule",
        symbol=f"{phase} rule",
        help=help_text,
        kind="rule",
        default=formula,
        live=True,
        advanced=True,
        operands=own_operands,
    )


def onlooker_weight(formula: str, own_operands: Operands = (), own_help: str = "") -> Parameter:
    return Parameter(
        name="onlooker_weight",
        symbol="onlooker weight",
        help=(
            "How strongly a source draws onlookers. dominated counts the sources that it beats, "
            "rank is its front, from 1, and crowding the room around it there. trials counts its "
            "failures, and sources those of its colony. t is the share of the budget spent. "
            f"{own_help}A negative or undefined weight counts as 0."
        ),
        kind="rule",
        default=formula,
        live=True,
        advanced=True,
        operands=own_operands,
        gives="weight",
    )


def scout_rule() -> Parameter:
    return Parameter(
        name="scout_rule",
        symbol="scout rule",
        help=(
            "The value that a scout gives each variable, held within its bounds, lower and upper. "
            f"{OPERANDS_HELP}"
        ),
        kind="rule",
        default="lower + ψ*(upper - lower)",
        live=True,
        advanced=True,
        operands=(("lower", LOWER), ("upper", UPPER)),
    )


def dance(values: Values, formula: str, words: str) -> str:
    """Return the `words` that describe the paper's weight `formula`, if that is in force."""
    return words if values["onlooker_weight"] == formula else "Your weight draws the onlookers"


def variant(name: str, symbol: str, help: str, choices: tuple[str, ...]) -> Parameter:
    """Declare a choice between variants of an algorithm. The first is the default."""
    return Parameter(
        name=name,
        symbol=symbol,
        help=help,
        kind="choice",
        default=choices[0],
        choices=choices,
        live=True,
        advanced=True,
    )


def probability(name: str, symbol: str, help: str, default: float) -> Parameter:
    return Parameter(name, symbol, help, kind="real", default=default, limits=(0, 1), live=True)


def population(help: str) -> Parameter:
    return Parameter(
        name="population",
        symbol="N",
        help=help,
        kind="integer",
        default=100,
        limits=(4, 2000),
        usual=(8, 400),
        logarithmic=True,
    )


def distribution_index(operator: str, symbol: str) -> Parameter:
    """Declare the η of "crossover" or of "mutation"."""
    return Parameter(
        name=f"{operator}_index",
        symbol=symbol,
        help=f"The larger it is, the nearer {operator} stays to the parent.",
        kind="real",
        default=20,
        limits=(0, 1000),
        usual=(1, 100),
        logarithmic=True,
        live=True,
    )


def mutation_rate() -> Parameter:
    return Parameter(
        name="mutation_rate",
        symbol="pm",
        help="Chance that each variable mutates.",
        kind="real",
        default=lambda problem, values: min(0.5, 1 / problem.n_var),
        limits=(0, 1),
        usual=(0.001, 1),
        logarithmic=True,
        live=True,
    )
