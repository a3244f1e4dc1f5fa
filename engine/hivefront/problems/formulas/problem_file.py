"""A problem from the text of a TOML file. Each error says where in the text it lies."""

import contextlib
import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from hivefront.errors import InputError, unknown_name
from hivefront.limits import MAX_TOML_BYTES
from hivefront.problems.formulas.machine_code import MachineCode
from hivefront.problems.formulas.program import Program, Step
from hivefront.problems.formulas.syntax import KEYWORDS, NAME, FormulaError, Node, parse
from hivefront.problems.formulas.unrolling import Meaning, Unroller
from hivefront.problems.problem import MAX_VARIABLES, Problem, checked_bounds
from hivefront.text import error_at, parse_toml

_TOLERANCE = 1e-4
_TABLES = ("variables", "define", "minimize", "maximize", "constraints")
_BOUNDS_HINT = "Write [least, greatest], or { min = 0, max = 6, integer = true }."


class _Variable(NamedTuple):
    name: str
    lower: float
    upper: float
    integer: bool


def problem_from_formulas(text: str, first_dialect: bool = False) -> Problem:
    """The `first_dialect` reads formulas as they were read when version 1 workspaces were saved."""
    if len(text) > MAX_TOML_BYTES:
        raise InputError(f"A problem may have at most {MAX_TOML_BYTES:,} characters.")
    problem = _Reader(text, first_dialect).read()
    problem.source = {"kind": "formulas", "text": text}
    return problem


class _Reader:
    def __init__(self, text: str, first_dialect: bool) -> None:
        self._text, self._first_dialect = text, first_dialect
        self._sections: dict[str, Any] = {}
        self._owners: dict[str, str] = {}  # the table in which each name stands
        self._known: dict[str, Meaning] = {}
        self._formulas: dict[str, Node] = {}
        self._variables: list[_Variable] = []

    def read(self) -> Problem:
        self._read_sections()
        for name, value in self._sections.get("variables", {}).items():
            with self._blaming("variables", name):
                self._add_variable(name, value)
        if not self._variables:
            raise InputError("A problem needs a [variables] table, with lines like x = [0, 1].")
        for table in self._sections:
            for name, value in self._sections[table].items() if table in _TABLES[1:4] else ():
                with self._blaming(table, name):
                    self._add_formula(table, name, value)
        objectives = [name for name, table in self._owners.items() if table in _TABLES[2:4]]
        if len(objectives) < 2:
            raise InputError("A problem needs two objectives or more, in [minimize] or [maximize].")
        return Problem._from_compiled(
            MachineCode(self._unroll(objectives)),
            [each.lower for each in self._variables],
            [each.upper for each in self._variables],
            objectives,
            variables=[each.name for each in self._variables],
            integers=[each.name for each in self._variables if each.integer],
            maximize=list(self._sections.get("maximize", ())),
            constrained=bool(self._sections.get("constraints")),
            name=str(self._sections.get("name", "")).strip() or "My problem",
            description=self._sections.get("description", ""),
        )

    def _read_sections(self) -> None:
        for key, value in parse_toml(self._text).items():
            table = key.lower().replace("mise", "mize")
            with self._blaming(None, key):
                if table not in (*_TABLES, "name", "description"):
                    raise InputError(unknown_name("entry", key, (*_TABLES, "name", "description")))
                if table in self._sections:
                    raise InputError(f"[{table}] stands twice.")
                if isinstance(value, dict) != (table in _TABLES):
                    wanted = f"a table, headed [{table}]" if table in _TABLES else "text in quotes"
                    raise InputError(f"{key} must be {wanted}.")
            self._sections[table] = value

    def _claim(self, table: str, name: str) -> None:
        if name in self._owners:
            raise InputError(f"The name {name!r} is used in [{self._owners[name]}] already.")
        # Objectives may have any name, since no formula needs to mention them.
        if table in _TABLES[:2] and (not NAME.fullmatch(name) or name in KEYWORDS):
            raise InputError(f"{name!r} cannot be a name: use letters, digits and _.")
        self._owners[name] = table

    def _add_variable(self, name: str, value: Any) -> None:
        self._claim("variables", name)
        if isinstance(value, list) and len(value) == 2:
            value = {"min": value[0], "max": value[1]}
        if not isinstance(value, dict):
            raise InputError(f"Variable {name} needs two bounds. {_BOUNDS_HINT}")
        _check_keys(value, ("min", "max", "integer", "count"))
        integer, count = value.get("integer", False), value.get("count", 1)
        if not isinstance(integer, bool):
            raise InputError(f"integer must be true or false for variable {name}.")
        if type(count) is not int or count < 1:
            raise InputError(f"count must be a whole number from 1 for variable {name}.")
        if len(self._variables) + count > MAX_VARIABLES:
            raise InputError(f"A problem may have at most {MAX_VARIABLES:,} variables.")
        lower, upper = (_bound(name, value.get(side)) for side in ("min", "max"))
        bounds, first = checked_bounds(name, lower, upper, integer), len(self._variables)
        names = [f"{name}{i + 1}" for i in range(count)] if "count" in value else [name]
        self._variables += [_Variable(each, *bounds, integer) for each in names]
        self._known[name] = [Step(first + i) for i in range(count)]
        for i, each in enumerate(names):
            if each != name:
                self._claim("variables", each)
            self._known[each] = Step(first + i)

    def _add_formula(self, table: str, name: str, value: Any) -> None:
        self._claim(table, name)
        if table == "define" and isinstance(value, list) and all(map(_is_number, value)):
            self._known[name] = [float(each) for each in value]
        elif _is_number(value) or isinstance(value, str):
            self._formulas[name] = parse(str(value), self._first_dialect)
        else:
            raise InputError(f"{name} must be a formula in quotes, or a number.")

    def _unroll(self, objectives: list[str]) -> Program:
        program = Program(len(self._variables))
        unroller = Unroller(program, self._known, self._formulas)
        for name, node in self._formulas.items():
            with self._blaming(self._owners[name], name):
                value = unroller.named(name)
                if name in objectives and node.kind == "compare":
                    raise FormulaError("A comparison belongs in [constraints].", node.span)
            if name in objectives and not isinstance(value, list):
                program.objectives.append(value)
        for name, value in self._sections.get("constraints", {}).items():
            with self._blaming("constraints", name):
                entry = value if isinstance(value, dict) else {"formula": value}
                _check_keys(entry, ("formula", "tolerance"))
                tolerance = entry.get("tolerance", _TOLERANCE)
                if not isinstance(entry.get("formula"), str):
                    raise InputError(f'{name} needs a comparison in quotes, such as "x <= 1".')
                if not _is_number(tolerance) or tolerance < 0:
                    raise InputError("A tolerance must be a number, 0 or more.")
                unroller.require(parse(entry["formula"], self._first_dialect), float(tolerance))
        return program

    @contextlib.contextmanager
    def _blaming(self, table: str | None, name: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise error_at(self._text, self._find(table, name), str(error)) from None
        except FormulaError as error:
            if error.formula:
                table, name = self._owners[error.formula], error.formula
            span, formula = self._find(table, name), self._sections[str(table)][name]
            formula = formula["formula"] if isinstance(formula, dict) else str(formula)
            if formula and (start := self._text.find(formula, span[1])) >= 0:
                span = start + error.span[0], start + error.span[1]
            raise error_at(self._text, span, f"In {name}: {error}") from None

    def _find(self, table: str | None, name: str) -> tuple[int, int]:
        """Find where a key stands. TOML parsers do not say."""
        heading = (table or "").replace("mize", "mi[sz]e")
        start = re.search(rf"(?im)^[ \t]*\[[ \t]*{heading}", self._text) if table else None
        key = re.compile(rf"""(?m)^[ \t\[]*["']?({re.escape(name)})["']?[ \t]*[=\].]""")
        found = key.search(self._text, start.end() if start else 0)
        return found.span(1) if found else start.span() if start else (0, 1)


def _is_number(value: object) -> bool:
    return type(value) in (int, float) and abs(value) < 1e308  # type: ignore[arg-type]


def _bound(variable: str, value: Any) -> Any:
    """A bound may be a constant formula, such as "2*pi"."""
    if not isinstance(value, str):
        return None if isinstance(value, bool) else value
    try:
        return Unroller(Program(0), {}, {}).number(parse(value), {})
    except FormulaError as error:
        cause = f" {error}" if value.strip() else ""
        raise InputError(f"Variable {variable} needs two numbers as its bounds.{cause}") from None


def _check_keys(entry: Mapping[str, Any], allowed: tuple[str, ...]) -> None:
    for key in entry:
        if key not in allowed:
            raise InputError(unknown_name("option", key, allowed))
