"""From parsed formulas to a program: names are looked up, and sums written out."""

import functools
import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from hivefront.errors import unknown_name
from hivefront.problems.formulas.program import (
    MAX_OPERATIONS,
    OPERATIONS,
    Operand,
    Program,
    Step,
    Tolerance,
    TooLong,
)
from hivefront.problems.formulas.syntax import FormulaError, Node
from hivefront.text import plural

Meaning = Operand | list[Operand]  # of a name or a node: one number, or a list of them
Counters = Mapping[str, Operand]  # the current values of the counters of enclosing loops

_CONSTANTS = {"pi": math.pi, "π": math.pi, "e": math.e}
_ALIASES = {
    "abs": "fabs",
    "ln": "log",
    "where": "if",
    "product": "prod",
    "average": "mean",
    "power": "pow",
}
_ALIASES |= {f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "tan2")}
_AGGREGATES = ("sum", "prod", "mean", "min", "max")
_ARITY = {
    **{name: 1 for name in OPERATIONS if name.isalnum()},
    **dict.fromkeys(("sign", "round", "radians", "degrees"), 1),
    **dict.fromkeys(("pow", "atan2", "hypot", "mod"), 2),
    "if": 3,
}
_MAX_TERMS = 4 * MAX_OPERATIONS
_MAX_DEPTH = 150


class Lookup(NamedTuple):
    """A property of a choice. It is written out only where a formula uses it."""

    choice: Step
    table: list[float]


Definition = Operand | Lookup | Sequence[Operand | Lookup]


class Unroller:
    """Adds formulas to a program. They may use one another, in any order.

    A node of kind "power" is handled by the method `_power`, and so on for each kind.
    """

    def __init__(
        self, program: Program, known: Mapping[str, Definition], formulas: Mapping[str, Node]
    ) -> None:
        """`known` has the variables and the constant lists, and `formulas` the other names."""
        self._program = program
        self._known = dict(known)
        self._formulas = formulas
        self._meanings: dict[str, Meaning] = {}
        self._in_progress: list[str] = []  # the formulas being unrolled, to detect a cycle
        self._terms = 0
        self._depth = 0

    def named(self, name: str) -> Meaning:
        """Return what a name stands for. Its formula is unrolled the first time."""
        if name in self._meanings:
            return self._meanings[name]
        if name not in self._known:
            self._in_progress.append(name)
            try:
                self._known[name] = self.number(self._formulas[name], {})
            except FormulaError as error:
                error.formula = error.formula or name
                raise
            self._in_progress.pop()
        definition = self._known[name]
        if isinstance(definition, float | Step | Lookup):
            self._meanings[name] = self._operand(definition)
        else:
            self._meanings[name] = [self._operand(each) for each in definition]
        return self._meanings[name]

    def _operand(self, definition: Operand | Lookup) -> Operand:
        return self._look_up(definition) if isinstance(definition, Lookup) else definition

    def _look_up(self, lookup: Lookup) -> Operand:
        value: Operand = lookup.table[-1]
        for position, each in enumerate(lookup.table[:-1]):
            chosen = self._program.apply("==", lookup.choice, float(position))
            value = self._program.apply("if", chosen, each, value)
        return value

    def require(self, node: Node, tolerance: Tolerance) -> None:
        """Add a constraint."""
        if node.kind == "and":
            for part in node.parts:
                self.require(part, tolerance)
            return
        if node.kind != "compare" or "!=" in node.signs:
            raise FormulaError("A constraint compares two sides with <=, >= or ==.", node.span)
        sides = [self.number(part, {}) for part in node.parts]
        try:
            for sign, left, right in zip(node.signs, sides, sides[1:], strict=False):
                self._program.require(sign, left, right, tolerance)
        except TooLong:
            raise _too_long(node) from None

    def number(self, node: Node, counters: Counters) -> Operand:
        """Unroll a node that must give one number."""
        value = self._value(node, counters)
        if isinstance(value, list):
            if node.kind == "name":
                hint = f"Write {node.text}[1], or sum({node.text})."
            else:
                hint = "Is a sum(…) missing?"
            raise FormulaError(f"One number is needed here, not several. {hint}", node.span)
        return value

    def _value(self, node: Node, counters: Counters) -> Meaning:
        self._terms += 1
        self._depth += 1
        if self._terms > _MAX_TERMS:
            raise _too_long(node)
        if self._depth > _MAX_DEPTH:
            message = "Formulas depend on one another too deeply: define each before its use."
            raise FormulaError(message, node.span)
        try:
            value: Meaning = getattr(self, f"_{node.kind}")(node, counters)
        except TooLong:
            raise _too_long(node) from None
        self._depth -= 1
        return value

    def _parts(self, node: Node, counters: Counters) -> list[Operand]:
        return [self.number(part, counters) for part in node.parts]

    def _number(self, node: Node, counters: Counters) -> Meaning:
        value = float(node.text)
        if not math.isfinite(value):
            raise FormulaError("This number is too large.", node.span)
        return value

    def _name(self, node: Node, counters: Counters) -> Meaning:
        name = node.text
        span = _span_of_name(node)
        if name in counters:
            return counters[name]
        if name in self._in_progress:
            cycle = " → ".join([*self._in_progress[self._in_progress.index(name) :], name])
            raise FormulaError(f"A formula cannot depend on itself: {cycle}.", span)
        if name in self._known or name in self._formulas:
            return self.named(name)
        if name in _CONSTANTS:
            return _CONSTANTS[name]
        if name in _ARITY or name in _AGGREGATES or name in _ALIASES:
            raise FormulaError(f"{name} is a function: write {name}(…).", span)
        if properties := [each for each in self._known if each.startswith(f"{name}.")]:
            raise FormulaError(f"{name} is a choice, not a number. Write {properties[-1]}.", span)
        usable = [
            each for each in {**self._known, **self._formulas} if each not in self._in_progress
        ]
        raise FormulaError(unknown_name("name", name, [*counters, *usable, "pi"]), span)

    def _index(self, node: Node, counters: Counters) -> Meaning:
        values = self._name(node, counters)
        if not isinstance(values, list):
            raise FormulaError(f"{node.text} is one number, so it takes no index.", node.span)
        if node.kind == "call":  # MATLAB's x(2:end)
            counters = {"end": float(len(values)), **counters}
        if node.parts[0].kind == "span":
            first, last = (self._integer(part, counters) for part in node.parts[0].parts)
            return [self._item(node, values, index) for index in range(first, last + 1)]
        return self._item(node, values, self._integer(node.parts[0], counters))

    def _item(self, node: Node, values: list[Operand], index: int) -> Operand:
        if not 1 <= index <= len(values):
            message = f"{node.text} is numbered from 1 to {len(values)}, so it has no [{index}]."
            raise FormulaError(message, node.span)
        return values[index - 1]

    def _integer(self, node: Node, counters: Counters) -> int:
        value = self.number(node, counters)
        if not isinstance(value, float) or not value.is_integer():
            message = "An index or a range needs a whole number that no variable affects."
            raise FormulaError(message, node.span)
        return int(value)

    def _negate(self, node: Node, counters: Counters) -> Meaning:
        return self._elementwise(functools.partial(self._program.apply, "-", 0.0), node, counters)

    def _power(self, node: Node, counters: Counters) -> Meaning:
        return self._elementwise(self._program.power, node, counters)

    def _elementwise(
        self, operation: Callable[..., Operand], node: Node, counters: Counters
    ) -> Meaning:
        """Arithmetic on indexed names goes item by item, as in sum(x^2)."""
        parts = [self._value(part, counters) for part in node.parts]
        lengths = {len(part) for part in parts if isinstance(part, list)}
        if len(lengths) > 1:
            sizes = " and ".join(map(str, sorted(lengths)))
            raise FormulaError(f"Lists of {sizes} numbers do not go together.", node.span)
        if not lengths:
            return operation(*parts)
        count = lengths.pop()
        self._terms += count * len(parts)
        if self._terms > _MAX_TERMS:
            raise TooLong
        lists = [part if isinstance(part, list) else [part] * count for part in parts]
        return [operation(*operands) for operands in zip(*lists, strict=True)]

    def _chain(self, node: Node, counters: Counters) -> Meaning:
        def fold(total: Operand, *rest: Operand) -> Operand:
            for sign, operand in zip(node.signs, rest, strict=True):
                if sign == "%":
                    total = self._program.remainder(total, operand)
                else:
                    total = self._program.apply(sign, total, operand)
            return total

        return self._elementwise(fold, node, counters)

    def _compare(self, node: Node, counters: Counters) -> Meaning:
        sides = self._parts(node, counters)
        tests = map(self._program.compare, node.signs, sides, sides[1:])
        return functools.reduce(functools.partial(self._program.apply, "*"), tests)

    def _not(self, node: Node, counters: Counters) -> Meaning:
        return self._program.apply("if", *self._parts(node, counters), 0.0, 1.0)

    def _and(self, node: Node, counters: Counters) -> Meaning:
        result: Operand = 1.0
        for test in reversed(self._parts(node, counters)):
            result = self._program.apply("if", test, result, 0.0)
        return result

    def _or(self, node: Node, counters: Counters) -> Meaning:
        result: Operand = 0.0
        for test in reversed(self._parts(node, counters)):
            result = self._program.apply("if", test, 1.0, result)
        return result

    def _if(self, node: Node, counters: Counters) -> Meaning:
        condition, *branches = node.parts
        test = self.number(condition, counters)
        if isinstance(test, float) and not math.isnan(test):
            # Unroll only the branch that is taken: the other may index past the end.
            return self.number(branches[0 if test else 1], counters)
        return self._program.apply("if", test, *(self.number(each, counters) for each in branches))

    def _span(self, node: Node, counters: Counters) -> Meaning:
        first, last = (self._integer(part, counters) for part in node.parts)
        return _range_values(node, first, last + 1)

    def _loop(self, node: Node, counters: Counters) -> Meaning:
        term, over = node.parts
        values = self._value(over, counters)
        if not isinstance(values, list):
            raise FormulaError("'in' needs a range such as 1..5, or an indexed name.", over.span)
        return [self.number(term, {**counters, node.text: value}) for value in values]

    def _call(self, node: Node, counters: Counters) -> Meaning:
        program = self._program
        name = _ALIASES.get(node.text.lower(), node.text.lower())
        if name in _AGGREGATES:
            return self._aggregate(name, node, counters)
        if name == "range":
            if len(node.parts) not in (2, 3):
                raise FormulaError("Indices start at 1. Write a range as 1..5.", node.span)
            return _range_values(node, *(self._integer(part, counters) for part in node.parts))
        is_list = isinstance(self._known.get(node.text), list)
        if name not in _ARITY and is_list and len(node.parts) == 1:  # MATLAB's x(1)
            return self._index(node, counters)
        if name not in _ARITY:
            message = unknown_name("function", node.text, sorted([*_ARITY, *_AGGREGATES, "abs"]))
            if node.text in self._known or node.text in self._formulas:
                message = f"{node.text} is not a function. Is a * missing?"
            raise FormulaError(message, _span_of_name(node))
        if len(node.parts) != _ARITY[name]:
            wanted = f"{_ARITY[name]} {plural('argument', _ARITY[name])}"
            raise FormulaError(f"{node.text} takes {wanted}, not {len(node.parts)}.", node.span)
        if name == "if":
            return self._if(node, counters)
        derived: dict[str, Callable[..., Operand]] = {
            "pow": program.power,
            "mod": program.remainder,
            "sign": program.sign,
            "round": program.rounded,
            "radians": lambda angle: program.apply("*", angle, math.pi / 180),
            "degrees": lambda angle: program.apply("*", angle, 180 / math.pi),
        }
        return self._elementwise(
            derived.get(name, functools.partial(program.apply, name)), node, counters
        )

    def _aggregate(self, name: str, node: Node, counters: Counters) -> Operand:
        program = self._program
        terms: list[Operand] = []
        for part in node.parts:
            value = self._value(part, counters)
            if isinstance(value, list):
                terms += value
                self._terms += len(value)
            else:
                terms.append(value)
        if not terms and name in ("sum", "prod"):
            return 1.0 if name == "prod" else 0.0
        if not terms:
            raise FormulaError(
                f"{node.text} has nothing to work on: its range is empty.", node.span
            )
        if name in ("min", "max"):
            return functools.reduce(program.least if name == "min" else program.greatest, terms)
        sign = "*" if name == "prod" else "+"
        total = functools.reduce(functools.partial(program.apply, sign), terms)
        return program.apply("/", total, float(len(terms))) if name == "mean" else total


def _range_values(node: Node, first: int, stop: int, step: int = 1) -> list[Operand]:
    if step == 0:
        raise FormulaError("A range cannot have a step of 0.", node.span)
    if (stop - first) // step > MAX_OPERATIONS:
        raise _too_long(node)
    return [float(value) for value in range(first, stop, step)]


def _span_of_name(node: Node) -> tuple[int, int]:
    start = node.span[0]
    return start, start + len(node.text)


def _too_long(node: Node) -> FormulaError:
    message = f"Written out, a problem may have at most {MAX_OPERATIONS:,} operations."
    return FormulaError(message, node.span)
