"""A problem from the text of a TOML file. Each error says where in the text it lies."""

import contextlib
import re
from collections.abc import Iterator
from typing import Any

from hivefront.errors import InputError, unknown_name
from hivefront.limits import MAX_TOML_BYTES
from hivefront.problems.formulas.declarations import Domain, check_keys, is_number, read_domain
from hivefront.problems.formulas.linearity import linear_equalities
from hivefront.problems.formulas.machine_code import MachineCode
from hivefront.problems.formulas.program import Program, Step
from hivefront.problems.formulas.syntax import KEYWORDS, NAME, FormulaError, Node, parse
from hivefront.problems.formulas.unrolling import Lookup, Meaning, Unroller
from hivefront.problems.problem import MAX_VARIABLES, Problem
from hivefront.text import error_at, parse_toml

_TOLERANCE = 1e-4
_TABLES = ("variables", "define", "minimize", "maximize", "outputs", "constraints")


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
        self._variables: dict[str, Domain] = {}

    def read(self) -> Problem:
        self._read_sections()
        for name, value in self._sections.get("variables", {}).items():
            with self._blaming("variables", name):
                self._add_variable(name, value)
        if not self._variables:
            raise InputError("A problem needs a [variables] table, with lines like x = [0, 1].")
        for table in sorted(self._sections, key="outputs".__eq__):
            for name, value in self._sections[table].items() if table in _TABLES[1:5] else ():
                with self._blaming(table, name):
                    self._add_formula(table, name, value)
        objectives = [name for name, table in self._owners.items() if table in _TABLES[2:4]]
        if len(objectives) < 2:
            raise InputError("A problem needs two objectives or more, in [minimize] or [maximize].")
        program, domains = self._unroll(objectives), self._variables
        problem = Problem._from_compiled(
            MachineCode(program),
            [each.lower for each in domains.values()],
            [each.upper for each in domains.values()],
            objectives,
            variables=list(domains),
            integers=[name for name, each in domains.items() if each.integer],
            values={name: each.values for name, each in domains.items() if each.values},
            choices={name: each.choices for name, each in domains.items() if each.choices},
            maximize=list(self._sections.get("maximize", ())),
            outputs=list(self._sections.get("outputs", ())),
            constrained=bool(self._sections.get("constraints")),
            name=str(self._sections.get("name", "")).strip() or "My problem",
            description=self._sections.get("description", ""),
        )
        if problem.outputs:
            problem._output_code = MachineCode(self._unroll(list(problem.outputs), judged=False))
        if not self._first_dialect:
            problem._equalities = linear_equalities(program)
        return problem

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

    def _add_variable(self, name: str, entry: Any) -> None:
        self._claim("variables", name)
        (domain, count), first = read_domain(name, entry), len(self._variables)
        if first + (count or 1) > MAX_VARIABLES:
            raise InputError(f"A problem may have at most {MAX_VARIABLES:,} variables.")
        names = [f"{name}{i + 1}" for i in range(count)] if count else [name]
        for each in names if count else ():
            self._claim("variables", each)
        self._variables |= dict.fromkeys(names, domain)
        steps = [Step(first + i) for i in range(len(names))]
        # A choice has no order, so formulas see only its properties.
        for key, table in domain.properties.items() if domain.choices else [("", None)]:
            suffix = f".{key}" * bool(key)
            meanings: list[Any] = [Lookup(step, table) if table else step for step in steps]
            self._known[name + suffix] = meanings
            self._known |= {each + suffix: m for each, m in zip(names, meanings, strict=True)}

    def _add_formula(self, table: str, name: str, value: Any) -> None:
        if table == "outputs" and value == name and self._owners.get(name) == "define":
            return
        self._claim(table, name)
        if table == "define" and isinstance(value, list) and all(map(is_number, value)):
            self._known[name] = [float(each) for each in value]
        elif is_number(value) or isinstance(value, str):
            self._formulas[name] = parse(str(value), self._first_dialect)
        else:
            raise InputError(f"{name} must be a formula in quotes, or a number.")

    def _unroll(self, objectives: list[str], judged: bool = True) -> Program:
        """A program that is not `judged` gives outputs, and has no constraints."""
        program = Program(len(self._variables))
        unroller = Unroller(program, self._known, self._formulas)
        for name, node in self._formulas.items():
            with self._blaming(self._owners[name], name):
                unroller.named(name)
                if judged and name in objectives and node.kind == "compare":
                    raise FormulaError("A comparison belongs in [constraints].", node.span)
        program.objectives = [
            unroller.number(Node("name", (0, 0), name), {}) for name in objectives
        ]
        for name, value in self._sections.get("constraints", {}).items() if judged else ():
            with self._blaming("constraints", name):
                entry = value if isinstance(value, dict) else {"formula": value}
                check_keys(entry, ("formula", "tolerance"))
                tolerance = entry.get("tolerance", _TOLERANCE)
                if not isinstance(entry.get("formula"), str):
                    raise InputError(f'{name} needs a comparison in quotes, such as "x <= 1".')
                if not is_number(tolerance) or tolerance < 0:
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
