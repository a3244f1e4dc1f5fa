"""A problem from the text of a TOML file. Each error says where in the text it lies."""

import contextlib
import re
from collections.abc import Iterator, Sequence

from hivefront.errors import InputError, unknown_name
from hivefront.limits import MAX_TOML_BYTES
from hivefront.problems.evaluator import CompiledEvaluator
from hivefront.problems.formulas.constraint_code import ConstraintCode, guide_where_undefined
from hivefront.problems.formulas.declarations import (
    DeclaredVariable,
    check_keys,
    is_number,
    read_unit,
    read_variable,
)
from hivefront.problems.formulas.linearity import linear_equalities
from hivefront.problems.formulas.machine_code import MachineCode
from hivefront.problems.formulas.program import Operand, Program, Step, Tolerance
from hivefront.problems.formulas.syntax import KEYWORDS, NAME, FormulaError, Node, parse
from hivefront.problems.formulas.term_sizes import LOOSEST_TOLERANCE, TermSizes
from hivefront.problems.formulas.unrolling import Definition, Lookup, Unroller
from hivefront.problems.names import MAX_VARIABLES
from hivefront.problems.problem import Problem
from hivefront.text import Document, error_at, parse_toml

# A saved run replays only if its formulas are read as they were then. Dialect 2 gives every
# equality the loosest tolerance, and no guidance where a value is undefined. Dialect 1 also reads
# every % as modulo, and does not move designs onto linear equalities.
DIALECT = 3

_OBJECTIVE_TABLES = ("minimize", "maximize")
_FORMULA_TABLES = ("define", *_OBJECTIVE_TABLES, "outputs")
_TABLES = ("variables", *_FORMULA_TABLES, "constraints")
_ENTRIES = (*_TABLES, "name", "description")


def problem_from_formulas(text: str, *, dialect: int = DIALECT) -> Problem:
    if len(text) > MAX_TOML_BYTES:
        raise InputError(f"A problem may have at most {MAX_TOML_BYTES:,} characters.")
    problem = _ProblemReader(text, dialect).read()
    problem.source = {"kind": "formulas", "text": text}
    return problem


def has_tighter_tolerance(text: str) -> bool:
    """Say whether any equality's default tolerance can be below that of dialect 2."""
    reader = _ProblemReader(text, DIALECT)
    reader.read()
    return any(tolerance != LOOSEST_TOLERANCE for tolerance in reader.default_tolerances)


class _ProblemReader:
    def __init__(self, text: str, dialect: int) -> None:
        self._text = text
        self._dialect = dialect
        self._sections: Document = {}
        self._table_of: dict[str, str] = {}  # the table that has each name
        self._known: dict[str, Definition] = {}
        self._formulas: dict[str, Node] = {}
        self._variables: dict[str, DeclaredVariable] = {}
        self._units: dict[str, str] = {}
        self.default_tolerances: list[Operand] = []

    def read(self) -> Problem:
        self._read_sections()
        for name, value in self._sections.get("variables", {}).items():
            with self._errors_at("variables", name):
                self._add_variable(name, value)
        if not self._variables:
            raise InputError("A problem needs a [variables] table, with lines like x = [0, 1].")
        self._add_formulas()
        objectives = [name for name, table in self._table_of.items() if table in _OBJECTIVE_TABLES]
        if len(objectives) < 2:
            raise InputError("A problem needs two objectives or more, in [minimize] or [maximize].")
        program = Program(len(self._variables))
        unroller = Unroller(program, self._known, self._formulas)
        self._add_objectives(program, unroller, objectives)
        problem = self._declare_problem(objectives)
        constraint_code = self._add_constraints(program, unroller, problem)
        output_code = None
        if problem.outputs:
            output_code = MachineCode(self._output_program(problem.outputs))
        code = MachineCode(program)
        problem.evaluator = CompiledEvaluator(problem, code, output_code, constraint_code)
        if self._dialect > 1:
            problem.evaluator.equalities = linear_equalities(program)
        return problem

    def _declare_problem(self, objectives: list[str]) -> Problem:
        variables = self._variables
        outputs = list(self._sections.get("outputs", ()))
        reported = {*variables, *objectives, *outputs}
        problem = Problem(
            None,
            lower=[None if each.values else each.lower for each in variables.values()],
            upper=[each.upper for each in variables.values()],
            objectives=objectives,
            variables=list(variables),
            integers=[each.integer for each in variables.values()],
            values={name: each.values for name, each in variables.items() if each.values},
            choices={name: each.choices for name, each in variables.items() if each.choices},
            log=[each.log for each in variables.values()],
            units={name: unit for name, unit in self._units.items() if unit and name in reported},
            maximize=set(self._sections.get("maximize", ())),
            outputs=outputs,
            name=str(self._sections.get("name", "")).strip() or "My problem",
            description=self._sections.get("description", ""),
        )
        problem.constrained = bool(self._sections.get("constraints"))
        return problem

    def _read_sections(self) -> None:
        for key, value in parse_toml(self._text).items():
            table = key.lower().replace("mise", "mize")
            with self._errors_at(None, key):
                if table not in _ENTRIES:
                    raise InputError(unknown_name("entry", key, _ENTRIES))
                if table in self._sections:
                    raise InputError(f"[{table}] appears twice.")
                if isinstance(value, dict) != (table in _TABLES):
                    wanted = f"a table, headed [{table}]" if table in _TABLES else "text in quotes"
                    raise InputError(f"{key} must be {wanted}.")
            self._sections[table] = value

    def _register_name(self, table: str, name: str) -> None:
        if name in self._table_of:
            raise InputError(f"The name {name!r} is used in [{self._table_of[name]}] already.")
        # Objectives may have any name, since no formula needs to mention them.
        if table in ("variables", "define") and (not NAME.fullmatch(name) or name in KEYWORDS):
            raise InputError(f"{name!r} cannot be a name: use letters, digits and _.")
        self._table_of[name] = table

    def _add_variable(self, name: str, entry: object) -> None:
        self._register_name("variables", name)
        variable, count = read_variable(name, entry)
        first = len(self._variables)
        if first + (count or 1) > MAX_VARIABLES:
            raise InputError(f"A problem may have at most {MAX_VARIABLES:,} variables.")
        names = [name]
        if count:
            names = [f"{name}{i + 1}" for i in range(count)]
            for each in names:
                self._register_name("variables", each)
        self._variables |= dict.fromkeys(names, variable)
        self._units |= dict.fromkeys(names, variable.unit)
        steps = [Step(first + i) for i in range(len(names))]
        if not variable.choices:
            self._define(name, names, steps)
        # A choice has no order, so formulas see only its properties, as in material.density.
        for key, table in variable.properties.items():
            suffix = f".{key}" if key else ""
            lookups = [Lookup(step, table) for step in steps]
            self._define(name + suffix, [each + suffix for each in names], lookups)

    def _define(self, list_name: str, names: list[str], items: Sequence[Step | Lookup]) -> None:
        """Name a list, and then each item. A single variable so replaces its own list."""
        self._known[list_name] = items
        self._known.update(zip(names, items, strict=True))

    def _add_formulas(self) -> None:
        tables = [table for table in self._sections if table in _FORMULA_TABLES]
        tables.sort(key=lambda table: table == "outputs")  # last, as they may repeat a definition
        for table in tables:
            for name, value in self._sections[table].items():
                with self._errors_at(table, name):
                    self._add_formula(table, name, value)

    def _add_formula(self, table: str, name: str, value: object) -> None:
        if isinstance(value, dict):
            check_keys(value, ("formula", "unit"))
            if unit := read_unit(name, value):
                self._units[name] = unit
            value = value.get("formula")
        if table == "outputs" and value == name and self._table_of.get(name) == "define":
            return  # stress = "stress" reports a definition
        self._register_name(table, name)
        if table == "define" and isinstance(value, list) and all(map(is_number, value)):
            self._known[name] = [float(each) for each in value]
        elif is_number(value) or isinstance(value, str):
            self._formulas[name] = self._parse(str(value))
        else:
            raise InputError(f"{name} must be a formula in quotes, or a number.")

    def _parse(self, formula: str) -> Node:
        return parse(formula, any_percent_is_modulo=self._dialect == 1)

    def _add_objectives(self, program: Program, unroller: Unroller, objectives: list[str]) -> None:
        for name, node in self._formulas.items():
            with self._errors_at(self._table_of[name], name):
                unroller.named(name)
                if name in objectives and node.kind == "compare":
                    raise FormulaError("A comparison belongs in [constraints].", node.span)
        program.objectives = _values_of(unroller, objectives)

    def _add_constraints(
        self, program: Program, unroller: Unroller, problem: Problem
    ) -> ConstraintCode | None:
        if not problem.constrained:
            return None
        sizes = TermSizes(program, problem)

        def tolerance(difference: Operand) -> Operand:
            if self._dialect < DIALECT:
                return LOOSEST_TOLERANCE
            self.default_tolerances.append(sizes.tolerance(difference))
            return self.default_tolerances[-1]

        named = {}
        for name, value in self._sections["constraints"].items():
            first = len(program.comparisons)
            with self._errors_at("constraints", name):
                self._add_constraint(unroller, name, value, tolerance)
            named[name] = program.comparisons[first:]
        code = ConstraintCode(program, problem, named)
        if self._dialect == DIALECT:
            with program.beyond_limit():
                guide_where_undefined(program)
        return code

    def _output_program(self, outputs: Sequence[str]) -> Program:
        """Make a program without constraints, whose "objectives" are the outputs."""
        program = Program(len(self._variables))
        unroller = Unroller(program, self._known, self._formulas)
        for name in self._formulas:
            with self._errors_at(self._table_of[name], name):
                unroller.named(name)
        program.objectives = _values_of(unroller, outputs)
        return program

    def _add_constraint(
        self, unroller: Unroller, name: str, value: object, tolerance: Tolerance
    ) -> None:
        entry: Document = value if isinstance(value, dict) else {"formula": value}
        check_keys(entry, ("formula", "tolerance"))
        if not isinstance(entry.get("formula"), str):
            raise InputError(f'{name} needs a comparison in quotes, such as "x <= 1".')
        if "tolerance" in entry:
            if not is_number(entry["tolerance"]) or entry["tolerance"] < 0:
                raise InputError("A tolerance must be a number, 0 or more.")
            tolerance = float(entry["tolerance"])
        unroller.require(self._parse(entry["formula"]), tolerance)

    @contextlib.contextmanager
    def _errors_at(self, table: str | None, name: str) -> Iterator[None]:
        """Give any error the place in the text of this entry, or of the fault within it."""
        try:
            yield
        except InputError as error:
            raise error_at(self._text, self._find(table, name), str(error)) from None
        except FormulaError as error:
            if error.formula:
                name = error.formula
                table = self._table_of[name]
            span = self._find(table, name)
            entry = self._sections[str(table)][name]
            formula = str(entry["formula"] if isinstance(entry, dict) else entry)
            if formula and (start := self._text.find(formula, span[1])) >= 0:
                span = start + error.span[0], start + error.span[1]
            raise error_at(self._text, span, f"In {name}: {error}") from None

    def _find(self, table: str | None, name: str) -> tuple[int, int]:
        """Find a key in the text. TOML parsers do not say."""
        heading = (table or "").replace("mize", "mi[sz]e")
        start = re.search(rf"(?im)^[ \t]*\[[ \t]*{heading}", self._text) if table else None
        key = re.compile(rf"""(?m)^[ \t\[]*["']?({re.escape(name)})["']?[ \t]*[=\].]""")
        found = key.search(self._text, start.end() if start else 0)
        if found:
            return found.span(1)
        return start.span() if start else (0, 1)


def _values_of(unroller: Unroller, names: Sequence[str]) -> list[Operand]:
    return [unroller.number(Node("name", (0, 0), name), {}) for name in names]
