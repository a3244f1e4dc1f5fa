"""Parameters, declared once. Forms, `--set`, validation and sweeps all follow from this."""

import ctypes
import functools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, SupportsFloat, TypeAlias, cast

import numpy as np

from hivefront.algorithms.rules import (
    Gives,
    Operands,
    RuleCode,
    compile_rule,
    read_formula,
    same_arithmetic,
)
from hivefront.archives.epsilon_fitting import AUTOMATIC
from hivefront.compiler.records import set_fields
from hivefront.core.cycle import Settings
from hivefront.errors import InputError, unknown_name
from hivefront.problems.names import MAX_OBJECTIVES
from hivefront.problems.problem import Problem

Value: TypeAlias = int | float | str | tuple[float, ...]
Values: TypeAlias = Mapping[str, Value]
Default: TypeAlias = Value | Callable[[Problem, Values], Value]

# How a kernel sees each kind of parameter.
_FIELD_TYPES = {
    "real": float,
    "integer": int,
    "even": int,
    "choice": int,
    "widths": ctypes.c_double * MAX_OBJECTIVES,
    "rule": RuleCode,
}


@dataclass(frozen=True)
class Parameter:
    """One setting of an algorithm.

    Attributes:
        name: Its name in Python, in files and in `Settings`, in lower case.
        symbol: The paper's symbol, or a short label. It is accepted in the place of the name.
        help: What it does, in a sentence or two.
        kind: "real"; "integer"; "even", an even integer; "choice", one of `choices`; "rule", a
            formula; or "widths", which is "auto", one positive number, or one for each objective.
        default: A value, or a function that returns one. The function gets the problem, and the
            values of the earlier parameters together with "evaluations" and "batch".
        limits: The least and the greatest number that is allowed.
        usual: The range of sliders and sweeps, if that is narrower.
        logarithmic: Whether sliders and sweeps use a logarithmic scale.
        choices: The words that a "choice" allows.
        live: Whether it can be changed during a run. It cannot if an array's size depends on it.
        advanced: Whether the form shows it under Advanced.
        operands: The names that a "rule" may use besides the usual ones, each with its position.
        gives: What a "rule" gives: "v", the new value of a variable, or a source's "weight".
    """

    name: str
    symbol: str
    help: str
    kind: Literal["real", "integer", "even", "choice", "widths", "rule"]
    default: Default
    limits: tuple[float, float] = (0, 0)
    usual: tuple[float, float] | None = None
    logarithmic: bool = False
    choices: tuple[str, ...] = ()
    live: bool = False
    advanced: bool = False
    operands: Operands = ()
    gives: Gives = "v"

    def parse(self, value: object, problem: Problem) -> Value:
        """Check a value, or the text of one, and return it in its proper type."""
        if self.kind == "choice":
            return self._parse_choice(str(value))
        if self.kind == "rule":
            return self._parse_rule(str(value))
        if self.kind == "widths":
            return self._parse_widths(value, problem.n_obj)
        if self.kind == "real":
            return parse_real(self.name, value, *self.limits)
        number = parse_integer(self.name, value, *self.limits)
        if self.kind == "even" and number % 2 != 0:
            message = f"{self.name} must be even, not {number}: half the bees are onlookers."
            raise InputError(message, self.name)
        return number

    def format(self, value: Value) -> str:
        """Write a value as text that `parse` reads back exactly."""
        parts = value if isinstance(value, tuple) else (value,)
        return ",".join(str(part).removesuffix(".0") for part in parts)

    def _parse_choice(self, text: str) -> str:
        choice = text.strip().lower()
        if choice not in self.choices:
            raise InputError(unknown_name(self.name, text, self.choices), self.name)
        return choice

    def _parse_rule(self, text: str) -> str:
        try:
            formula = read_formula(text, self.operands, self.gives)
        except InputError as error:
            raise InputError(f"{self.name}: {error}", self.name) from None
        # The default rule, typed with other spaces or spellings, still counts as the default.
        default = read_formula(str(self.default), self.operands, self.gives)
        return default.text if same_arithmetic(formula, default) else formula.text

    def _parse_widths(self, value: object, n_obj: int) -> Value:
        parts: Sequence[object]
        if isinstance(value, str):
            if value.strip().lower() == "auto":
                return "auto"
            parts = value.replace(",", " ").split()
        elif np.iterable(value):
            parts = list(cast(Iterable[object], value))
        else:
            parts = [value]
        if len(parts) not in (1, n_obj):
            message = f"{self.name} must be 'auto', one number or {n_obj}, one for each objective."
            raise InputError(message, self.name)
        widths = tuple(parse_real(self.name, part, *self.limits) for part in parts)
        return widths[0] if len(widths) == 1 else widths


def parse_real(name: str, value: object, least: float, greatest: float) -> float:
    """Read a number or its text. Raise an InputError about `name` unless it is in the range."""
    number = _number_or_nan(value)
    if not least <= number <= greatest:
        bounds = f"{_bound_text(least)} to {_bound_text(greatest)}"
        raise InputError(f"{name} must be a number from {bounds}, not {value!r:.40}.", name)
    return number


def parse_integer(name: str, value: object, least: float, greatest: float) -> int:
    """Do as `parse_real` does, and also require a whole number."""
    number = parse_real(name, value, least, greatest)
    if not number.is_integer():
        raise InputError(f"{name} must be a whole number, not {value!r:.40}.", name)
    return int(number)


def _number_or_nan(value: object) -> float:
    if isinstance(value, bool):
        return math.nan
    try:
        return float(cast(SupportsFloat, value))
    except (TypeError, ValueError, OverflowError):
        return math.nan


def _bound_text(bound: float) -> str:
    return f"{bound:,}" if isinstance(bound, int) else f"{bound:g}"


def integer_value(values: Values, name: str) -> int:
    """Return the value of an integer parameter, typed as `int` and not as any `Value`."""
    return cast(int, values[name])


def new_settings(parameters: Sequence[Parameter], values: Values) -> Settings:
    """Put checked values into a record that kernels can read."""
    kinds = tuple((parameter.name, parameter.kind) for parameter in parameters)
    settings = _settings_class(kinds)()
    for parameter in parameters:
        setattr(settings, parameter.name, _field_value(parameter, values[parameter.name]))
    return settings


def _field_value(parameter: Parameter, value: Value) -> Value | RuleCode:
    if parameter.kind == "choice":
        return parameter.choices.index(value)
    if parameter.kind == "rule":
        is_default = value == parameter.default
        return compile_rule(str(value), parameter.operands, parameter.gives, is_default)
    if parameter.kind == "widths" and not isinstance(value, tuple):
        width = AUTOMATIC if value == "auto" else float(value)
        return (width,) * MAX_OBJECTIVES
    return value


@functools.cache
def _settings_class(kinds: tuple[tuple[str, str], ...]) -> type[Settings]:
    """Make a record class with a field for each pair of a name and a kind."""
    settings_class = type("Settings", (Settings,), {})
    set_fields(settings_class, {name: _FIELD_TYPES[kind] for name, kind in kinds})
    return settings_class
