"""Parameters that several algorithms declare alike."""

from collections.abc import Callable

from hivefront.algorithms.parameters import Parameter, Value, Values
from hivefront.algorithms.rules import OPERANDS_HELP
from hivefront.problems.problem import Problem


def colony_size(default: int, symbol: str = "bees") -> Parameter:
    help_ = "Bees in a colony. Half are employed, one to a food source; half are onlookers."
    return Parameter("colony_size", symbol, help_, "even", default, (4, 2000), (4, 200), True)


def limit(default: int | Callable[[Problem, Values], Value]) -> Parameter:
    help_ = "Failed tries in a row after which a scout abandons a food source."
    return Parameter(
        "limit", "limit", help_, "integer", default, (1, 10**9), (2, 2000), True, live=True
    )


def rules(
    employed: str, onlooker: str, operands: tuple[tuple[str, int], ...] = ()
) -> tuple[Parameter, ...]:
    own = f" It may also use {', '.join(name for name, _ in operands)}." * bool(operands)
    return tuple(
        Parameter(
            f"{who}_rule",
            f"{who} rule",
            f"The value that {bee} tries for one variable. {OPERANDS_HELP}{own}",
            "rule",
            formula,
            live=True,
            advanced=True,
            operands=operands,
        )
        for who, bee, formula in (
            ("employed", "an employed bee", employed),
            ("onlooker", "an onlooker", onlooker),
        )
    )


def reading(name: str, symbol: str, help_: str, *choices: str) -> Parameter:
    """The first choice is the default, and kernels see it as 0."""
    return Parameter(
        name, symbol, help_, "choice", choices[0], choices=choices, live=True, advanced=True
    )


def classroom_limit(problem: Problem) -> int:
    """Low enough for scouts to fly within a short run."""
    return 10 + problem.n_var // 4


def archive_size(default: int | Callable[[Problem, Values], Value]) -> Parameter:
    help_ = "The most solutions that the archive keeps."
    return Parameter(
        "archive_size", "archive", help_, "integer", default, (2, 5000), (5, 500), True
    )


def competition_size(problem: Problem, values: Values) -> int:
    """The size of a front in the CEC 2009 competition."""
    return 100 if problem.n_obj == 2 else 150


def population(help_: str) -> Parameter:
    return Parameter("population", "N", help_, "integer", 100, (4, 2000), (8, 400), True)


def chance(name: str, symbol: str, help_: str, default: float) -> Parameter:
    return Parameter(name, symbol, help_, "real", default, (0, 1), live=True)


def distribution_index(operator: str, symbol: str, default: float) -> Parameter:
    help_ = f"The larger it is, the nearer {operator} stays to the parent."
    return Parameter(
        f"{operator}_index", symbol, help_, "real", default, (0, 1000), (1, 100), True, live=True
    )


def mutation() -> tuple[Parameter, Parameter]:
    rate = Parameter(
        "mutation_rate",
        "pm",
        "Chance that each variable mutates.",
        "real",
        lambda problem, values: min(0.5, 1 / problem.n_var),
        limits=(0, 1),
        usual=(0.001, 1),
        logarithmic=True,
        live=True,
    )
    return rate, distribution_index("mutation", "ηm", 20)
