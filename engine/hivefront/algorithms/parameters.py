"""Parameters, declared once. Forms, `--set`, validation and sweeps all derive from this."""

import ctypes
import functools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np

from hivefront.algorithms.rules import RuleCode, compile_rule, read_formula, same_arithmetic
from hivefront.compiler.records import lay_out
from hivefront.core.cycle import Settings
from hivefront.errors import InputError, unknown_name
from hivefront.problems.problem import MAX_OBJECTIVES, Problem

Value: TypeAlias = int | float | str | tuple[float, ...]
Values: TypeAlias = Mapping[str, Value]


@dataclass(frozen=True)
class Parameter:
    """One setting of an algorithm.

    Kinds: "real"; "integer"; "even"; "choice", one of `choices`; "rule", a formula; and "widths",
    which is "auto", one positive number, or one for each objective.
    """

    name: str
    symbol: str
    help: str
    kind: Literal["real", "integer", "even", "choice", "widths", "rule"]
    default: Value | Callable[[Problem, Values], Value]  # it sees earlier values and the budget
    limits: tuple[float, float] = (0, 0)
    usual: tuple[float, float] | None = None  # the span of sliders and sweeps, if narrower
    logarithmic: bool = False
    choices: tuple[str, ...] = ()
    live: bool = False  # it can change in mid-run
    advanced: bool = False
    operands: tuple[tuple[str, int], ...] = ()  # that a rule may use besides the usual ones

    def parse(self, value: object, problem: Problem) -> Value:
        """Check a value, or the text of one, and return it in its proper type."""
        if self.kind == "choice":
            choice = str(value).strip().lower()
            if choice not in self.choices:
                raise InputError(unknown_name(self.name, str(value), self.choices), self.name)
            return choice
        if self.kind == "rule":
            return self._parse_rule(str(value))
        if self.kind == "widths":
            return self._parse_widths(value, problem.n_obj)
        if self.kind == "real":
            return parse_real(self.name, value, *self.limits)
        number = parse_integer(self.name, value, *self.limits)
        if self.kind == "even" and number % 2:
            message = f"{self.name} must be even, not {number}: half the bees are onlookers."
            raise InputError(message, self.name)
        return number

    def format(self, value: Value) -> str:
        """Write a value as text that `parse` reads back exactly."""
        parts = value if isinstance(value, tuple) else (value,)
        return ",".join(str(part).removesuffix(".0") for part in parts)

    def _parse_rule(self, text: str) -> str:
        try:
            formula = read_formula(text, self.operands)
        except InputError as error:
            raise InputError(f"{self.name}: {error}", self.name) from None
        papers = read_formula(str(self.default), self.operands)
        return papers.text if same_arithmetic(formula, papers) else formula.text

    def _parse_widths(self, value: Any, n_obj: int) -> Value:
        if isinstance(value, str):
            if value.strip().lower() == "auto":
                return "auto"
            parts = value.replace(",", " ").split()
        else:
            parts = list(value) if np.iterable(value) else [value]
        if len(parts) not in (1, n_obj):
            message = f"{self.name} must be 'auto', one number or {n_obj}, one for each objective."
            raise InputError(message, self.name)
        widths = tuple(parse_real(self.name, part, *self.limits) for part in parts)
        return widths[0] if len(widths) == 1 else widths


def parse_real(name: str, value: Any, least: float, greatest: float) -> float:
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not least <= number <= greatest:
        bounds = " to ".join(
            f"{bound:,}" if isinstance(bound, int) else f"{bound:g}" for bound in (least, greatest)
        )
        raise InputError(f"{name} must be a number from {bounds}, not {value!r:.40}.", name)
    return number


def parse_integer(name: str, value: Any, least: float, greatest: float) -> int:
    number = parse_real(name, value, least, greatest)
    if not number.is_integer():
        raise InputError(f"{name} must be a whole number, not {value!r:.40}.", name)
    return int(number)


def new_settings(parameters: Sequence[Parameter], values: Values) -> Settings:
    """Pack values for a kernel: a choice as its position, and automatic widths as zeros."""
    settings = _settings_class(tuple((each.name, each.kind) for each in parameters))()
    for parameter in parameters:
        value: Any = values[parameter.name]
        if parameter.kind == "choice":
            value = parameter.choices.index(value)
        elif parameter.kind == "rule":
            value = compile_rule(value, parameter.operands, value == parameter.default)
        elif parameter.kind == "widths" and not isinstance(value, tuple):
            value = () if value == "auto" else (value,) * MAX_OBJECTIVES
        setattr(settings, parameter.name, value)
    return settings


@functools.cache
def _settings_class(kinds: tuple[tuple[str, str], ...]) -> type[Settings]:
    types = {"real": float, "widths": ctypes.c_double * MAX_OBJECTIVES, "rule": RuleCode}
    made = type("Settings", (Settings,), {})
    lay_out(made, {name: types.get(kind, int) for name, kind in kinds})
    return made
