"""From parsed formulas to a program: names are looked up, and sums written out."""

import functools
import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from hivefront.errors import unknown_name
from hivefront.problems.formulas.program import (
    FOLDS,
    MAX_OPERATIONS,
    Operand,
    Program,
    Step,
    TooLong,
)
from hivefront.problems.formulas.syntax import FormulaError, Node

Meaning = Operand | list[Operand]
Locals = Mapping[str, Operand]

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
_GATHERING = ("sum", "prod", "mean", "min", "max")
_ARITY = {
    **{name: 1 for name in FOLDS if name.isalnum()},
    **dict.fromkeys(("sign", "round", "radians", "degrees"), 1),
    **dict.fromkeys(("pow", "atan2", "hypot", "mod"), 2),
    "if": 3,
}
_MOST_TERMS, _DEEPEST = 4 * MAX_OPERATIONS, 150


class Lookup(NamedTuple):
    """A property of a choice. It is written out only where a formula uses it."""

    choice: Step
    table: list[float]


class Unroller:
    """Formulas may use one another, in any order."""

    def __init__(
        self, program: Program, known: Mapping[str, Any], formulas: Mapping[str, Node]
    ) -> None:
        self._program, self._known, self._formulas = program, dict(known), formulas
        self._open: list[str] = []
        self._terms = self._depth = 0

    def named(self, name: str) -> Meaning:
        if name not in self._known:
            self._open.append(name)
            try:
                self._known[name] = self.number(self._formulas[name], {})
            except FormulaError as error:
                error.formula = error.formula or name
                raise
            self._open.pop()
        meaning = self._known[name]
        if isinstance(meaning, list) and meaning and isinstance(meaning[0], Lookup):
            self._known[name] = meaning = [self._look_up(each) for each in meaning]
        elif isinstance(meaning, Lookup):
            self._known[name] = meaning = self._look_up(meaning)
        return meaning  # type: ignore[no-any-return]

    def _look_up(self, lookup: Lookup) -> Operand:
        value: Operand = lookup.table[-1]
        for position, each in enumerate(lookup.table[:-1]):
            chosen = self._program.apply("==", lookup.choice, float(position))
            value = self._program.apply("if", chosen, each, value)
        return value

    def require(self, node: Node, tolerance: float) -> None:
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

    def number(self, node: Node, counters: Locals) -> Operand:
        value = self._value(node, counters)
        if isinstance(value, list):
            hint = (
                f"Write {node.text}[1], or sum({node.text})."
                if node.kind == "name"
                else "Is a sum(…) missing?"
            )
            raise FormulaError(f"One number is needed here, not several. {hint}".strip(), node.span)
        return value

    def _value(self, node: Node, counters: Locals) -> Meaning:
        self._terms += 1
        self._depth += 1
        if self._terms > _MOST_TERMS:
            raise _too_long(node)
        if self._depth > _DEEPEST:
            message = "Formulas depend on one another too deeply: define each before its use."
            raise FormulaError(message, node.span)
        try:
            value: Meaning = getattr(self, f"_{node.kind}")(node, counters)
        except TooLong:
            raise _too_long(node) from None
        self._depth -= 1
        return value

    def _parts(self, node: Node, counters: Locals) -> list[Operand]:
        return [self.number(part, counters) for part in node.parts]

    def _number(self, node: Node, counters: Locals) -> Meaning:
        if not math.isfinite(value := float(node.text)):
            raise FormulaError("This number is too large.", node.span)
        return value

    def _name(self, node: Node, counters: Locals) -> Meaning:
        name, span = node.text, (node.span[0], node.span[0] + len(node.text))
        if name in counters:
            return counters[name]
        if name in self._open:
            circle = " → ".join([*self._open[self._open.index(name) :], name])
            raise FormulaError(f"A formula cannot depend on itself: {circle}.", span)
        if name in self._known or name in self._formulas:
            return self.named(name)
        if name in _CONSTANTS:
            return _CONSTANTS[name]
        if name in _ARITY or name in _GATHERING or name in _ALIASES:
            raise FormulaError(f"{name} is a function: write {name}(…).", span)
        if owned := [each for each in self._known if each.startswith(f"{name}.")]:
            raise FormulaError(f"{name} is a choice, not a number. Write {owned[-1]}.", span)
        usable = [each for each in {**self._known, **self._formulas} if each not in self._open]
        raise FormulaError(unknown_name("name", name, [*counters, *usable, "pi"]), span)

    def _index(self, node: Node, counters: Locals) -> Meaning:
        values = self._name(node, counters)
        if not isinstance(values, list):
            raise FormulaError(f"{node.text} is one number, so it takes no index.", node.span)
        counters = {"end": float(len(values)), **counters} if node.kind == "call" else counters
        if node.parts[0].kind == "span":
            first, last = (self._whole(part, counters) for part in node.parts[0].parts)
            return [self._item(node, values, index) for index in range(first, last + 1)]
        return self._item(node, values, self._whole(node.parts[0], counters))

    def _item(self, node: Node, values: list[Operand], index: int) -> Operand:
        if not 1 <= index <= len(values):
            message = f"{node.text} is numbered from 1 to {len(values)}, so it has no [{index}]."
            raise FormulaError(message, node.span)
        return values[index - 1]

    def _whole(self, node: Node, counters: Locals) -> int:
        value = self.number(node, counters)
        if not isinstance(value, float) or not value.is_integer():
            message = "An index or a range needs a whole number that no variable affects."
            raise FormulaError(message, node.span)
        return int(value)

    def _negate(self, node: Node, counters: Locals) -> Meaning:
        return self._each(functools.partial(self._program.apply, "-", 0.0), node, counters)

    def _power(self, node: Node, counters: Locals) -> Meaning:
        return self._each(self._program.power, node, counters)

    def _each(self, operation: Callable[..., Operand], node: Node, counters: Locals) -> Meaning:
        """Arithmetic on indexed names goes item by item, as in sum(x^2)."""
        parts = [self._value(part, counters) for part in node.parts]
        lengths = {len(part) for part in parts if isinstance(part, list)}
        if len(lengths) > 1:
            sizes = " and ".join(map(str, sorted(lengths)))
            raise FormulaError(f"Lists of {sizes} numbers do not go together.", node.span)
        if not lengths:
            return operation(*parts)
        self._terms += (count := lengths.pop()) * len(parts)
        if self._terms > _MOST_TERMS:
            raise TooLong
        return [
            operation(*(p[i] if isinstance(p, list) else p for p in parts)) for i in range(count)
        ]

    def _chain(self, node: Node, counters: Locals) -> Meaning:
        def fold(total: Operand, *rest: Operand) -> Operand:
            for sign, operand in zip(node.signs, rest, strict=True):
                if sign == "%":
                    total = self._program.remainder(total, operand)
                else:
                    total = self._program.apply(sign, total, operand)
            return total

        return self._each(fold, node, counters)

    def _compare(self, node: Node, counters: Locals) -> Meaning:
        sides = self._parts(node, counters)
        tests = map(self._program.compare, node.signs, sides, sides[1:])
        return functools.reduce(functools.partial(self._program.apply, "*"), tests)

    def _not(self, node: Node, counters: Locals) -> Meaning:
        return self._program.apply("if", *self._parts(node, counters), 0.0, 1.0)

    def _and(self, node: Node, counters: Locals) -> Meaning:
        result: Operand = 1.0
        for test in reversed(self._parts(node, counters)):
            result = self._program.apply("if", test, result, 0.0)
        return result

    def _or(self, node: Node, counters: Locals) -> Meaning:
        result: Operand = 0.0
        for test in reversed(self._parts(node, counters)):
            result = self._program.apply("if", test, 1.0, result)
        return result

    def _if(self, node: Node, counters: Locals) -> Meaning:
        condition, *branches = node.parts
        test = self.number(condition, counters)
        if isinstance(test, float) and not math.isnan(test):  # the other may index past the end
            return self.number(branches[0 if test else 1], counters)
        return self._program.apply("if", test, *(self.number(each, counters) for each in branches))

    def _span(self, node: Node, counters: Locals) -> Meaning:
        first, last = (self._whole(part, counters) for part in node.parts)
        return _counted(node, first, last + 1, 1)

    def _loop(self, node: Node, counters: Locals) -> Meaning:
        term, over = node.parts
        values = self._value(over, counters)
        if not isinstance(values, list):
            raise FormulaError("'in' needs a range such as 1..5, or an indexed name.", over.span)
        return [self.number(term, {**counters, node.text: value}) for value in values]

    def _call(self, node: Node, counters: Locals) -> Meaning:
        program, name = self._program, _ALIASES.get(node.text.lower(), node.text.lower())
        if name in _GATHERING:
            return self._gather(name, node, counters)
        if name == "range" and len(node.parts) in (2, 3):
            return _counted(node, *[*(self._whole(part, counters) for part in node.parts), 1][:3])
        if name == "range":
            raise FormulaError("Indices start at 1. Write a range as 1..5.", node.span)
        if (
            name not in _ARITY
            and isinstance(self._known.get(node.text), list)
            and len(node.parts) == 1
        ):
            return self._index(node, counters)
        if name not in _ARITY:
            message = unknown_name("function", node.text, sorted([*_ARITY, *_GATHERING, "abs"]))
            if node.text in self._known or node.text in self._formulas:
                message = f"{node.text} is not a function. Is a * missing?"
            raise FormulaError(message, (node.span[0], node.span[0] + len(node.text)))
        if len(node.parts) != _ARITY[name]:
            wanted = f"{_ARITY[name]} argument{'s' * (_ARITY[name] > 1)}"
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
        return self._each(derived.get(name, functools.partial(program.apply, name)), node, counters)

    def _gather(self, name: str, node: Node, counters: Locals) -> Operand:
        program, terms = self._program, list[Operand]()
        for part in node.parts:
            value = self._value(part, counters)
            terms += value if isinstance(value, list) else [value]
            self._terms += len(value) if isinstance(value, list) else 0
        if not terms and name in ("sum", "prod"):
            return float(name == "prod")
        if not terms:
            raise FormulaError(
                f"{node.text} has nothing to work on: its range is empty.", node.span
            )
        if name in ("min", "max"):
            return functools.reduce(program.least if name == "min" else program.greatest, terms)
        total = functools.reduce(functools.partial(program.apply, "+*"[name == "prod"]), terms)
        return program.apply("/", total, float(len(terms))) if name == "mean" else total


def _counted(node: Node, first: int, stop: int, step: int) -> list[Operand]:
    if step == 0:
        raise FormulaError("A range cannot have a step of 0.", node.span)
    if (stop - first) // step > MAX_OPERATIONS:
        raise _too_long(node)
    return [float(value) for value in range(first, stop, step)]


def _too_long(node: Node) -> FormulaError:
    message = f"Written out, a problem may have at most {MAX_OPERATIONS:,} operations."
    return FormulaError(message, node.span)
