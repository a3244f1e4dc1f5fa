"""A fingerprint of the code and the values that a problem's Python functions use.

A script changes whenever its budget does, and a notebook has no file. So their text cannot show
whether the model is the same. This follows the names in the functions instead.
"""

import contextlib
import datetime
import dis
import functools
import hashlib
import os
import sys
import time
import weakref
from collections.abc import Iterator, Mapping
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType

from hivefront.problems.problem import Problem
from hivefront.problems.pymoo_problem import is_pymoo_problem
from hivefront.problems.python_evaluator import PythonEvaluator
from hivefront.problems.source_digests import file_digest, imported_files
from hivefront.problems.user_modules import is_user_module
from hivefront.runs.pickling import code_text, numbers_digest

LIMITS = "the limits"
CONSTRAINTS = "constraints: "  # begins the names of the parts that the constraint functions use

_MOST_ITEMS = 200  # a larger collection is hashed as a whole
_MOST_DEPTH = 12
_CLOCK_TOLERANCE = 30 * 86_400  # seconds; a number so near the present time is a time stamp
_PLAIN = (bool, int, float, complex, str, bytes, type(None), list, tuple, dict, set, frozenset)

Fingerprint = dict[str, str]  # a hash for each part, under a name that the user would know

_first_fingerprints: weakref.WeakKeyDictionary[Problem, Fingerprint] = weakref.WeakKeyDictionary()


def fingerprint_of(problem: Problem, *, data_only: bool = False) -> Fingerprint:
    """With `data_only`, the function's code and plain values are left out, and its arrays stay.

    That is always so for a problem from a file, whose text is saved.
    """
    evaluator = problem.evaluator
    if not isinstance(evaluator, PythonEvaluator):
        return {}
    evaluator.enter_scope()
    function = _Walk(data_only=data_only or problem.source is not None)
    function.visit("the function", evaluator.function)
    function.visit("the repair", evaluator.repair)
    # Code that the function uses too belongs to the function.
    constraints = _Walk(data_only=False, skipped=function.visited_code)
    constraints.visit("a constraint", list(evaluator.constraints))
    parts = function.parts
    limits = sorted((each.column, each.sign, each.bound) for each in evaluator.limits)
    parts[LIMITS] = _hash(repr(limits))
    for name, part in constraints.parts.items():
        parts[CONSTRAINTS + name] = part
    return parts


def first_fingerprint_of(problem: Problem) -> Fingerprint:
    """Return it as it was when first asked for, before calls could change any array."""
    if problem not in _first_fingerprints:
        _first_fingerprints[problem] = fingerprint_of(problem)
    return _first_fingerprints[problem]


def differing(old: Mapping[str, str], new: Mapping[str, str]) -> list[str]:
    """A part that only one of the two has is no evidence: it may be a cache, or a late import."""
    return [name for name, part in old.items() if new.get(name, part) != part]


def changed_data(old: Mapping[str, str], new: Mapping[str, str]) -> list[str]:
    """Name the parts that differ, other than the limits and the constraint functions."""
    names = differing(old, new)
    return [name.strip() for name in names if name != LIMITS and not name.startswith(CONSTRAINTS)]


def kept_answers_note(count: int, changes: str) -> str:
    return f"The first {count:,} evaluations were kept from before {changes} changed."


class _Walk:
    """Visits what can be reached from some objects, within the user's own code.

    Attributes:
        parts: The hashes so far.
        visited_code: The ids of the user's functions and classes among them.
    """

    def __init__(self, *, data_only: bool, skipped: set[int] | None = None) -> None:
        self.parts: Fingerprint = {}
        self.visited_code = set(skipped or ())
        self._data_only = data_only
        self._objects: dict[int, object] = {}  # kept, so that no id is used again
        self._depth = 0

    def visit(self, name: str, value: object) -> None:
        if self._depth >= _MOST_DEPTH or id(value) in self.visited_code:
            return
        self._depth += 1
        with contextlib.suppress(Exception):  # what cannot be inspected is not watched
            self._visit(name, value)
        self._depth -= 1

    def _visit(self, name: str, value: object) -> None:
        if isinstance(value, FunctionType) and _is_users(value):
            self._visit_function(name, value)
        elif isinstance(value, MethodType):
            self.visit(name, value.__func__)
            self.visit(type(value.__self__).__name__, value.__self__)
        elif isinstance(value, functools.partial):
            self.visit(name, value.func)
            self.visit(f"an argument of {name}", value.args)
            self.visit(f"the arguments of {name}", value.keywords)
        elif isinstance(value, staticmethod | classmethod):
            self.visit(name, value.__func__)
        elif isinstance(value, property):
            self.visit(name, value.fget)
        elif isinstance(value, type):
            self._visit_class(value)
        elif isinstance(value, ModuleType | Problem | datetime.date):
            pass
        elif callable(value) and hasattr(value, "__wrapped__"):  # a cache, or numba's jit
            self.visit(name, value.__wrapped__)
        elif isinstance(value, dict | list | tuple) and len(value) <= _MOST_ITEMS:
            self._visit_collection(name, value)
        elif is_user_module(type(value).__module__) or is_pymoo_problem(value):
            self._visit_instance(name, value)
        elif not (self._data_only and isinstance(value, _PLAIN)):
            self._visit_leaf(name, value)

    def _visit_function(self, name: str, function: FunctionType) -> None:
        self.visited_code.add(id(function))
        self._objects[id(function)] = function
        code = function.__code__
        self._add_unless_data_only(name, code_text(code))
        instructions = list(_instructions(code))
        names = sorted({each.argval for each in instructions if each.opcode in dis.hasname})
        read = [each.argval for each in instructions if each.opname == "LOAD_GLOBAL"]
        variables = {
            each: function.__globals__[each] for each in read if each in function.__globals__
        }
        for free, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            with contextlib.suppress(ValueError):  # it has no value yet
                variables[free] = cell.cell_contents
        for variable, value in variables.items():
            if isinstance(value, ModuleType):
                self._visit_module(value, names)
            else:
                self.visit(variable, value)
        self.visit(f"a default of {name}", function.__defaults__ or ())
        self.visit(f"the defaults of {name}", function.__kwdefaults__ or {})
        imports = [each.argval for each in instructions if each.opname == "IMPORT_NAME"]
        members = [each.argval for each in instructions if each.opname == "IMPORT_FROM"]
        imports += [f"{module}.{member}" for module in imports for member in members]
        for path in imported_files(imports, Path(code.co_filename).parent).values():
            self._add_unless_data_only(path.name, str(file_digest(path)))

    def _visit_module(self, module: ModuleType, names: list[str]) -> None:
        """Visit those of its attributes that a function names."""
        is_package = hasattr(module, "__path__") and module.__name__ not in sys.stdlib_module_names
        is_namespace = is_package and vars(module).get("__file__") is None
        if not (is_user_module(module.__name__) or is_namespace):
            return
        for name in names:
            value = vars(module).get(name)
            if isinstance(value, ModuleType):
                self._visit_module(value, [each for each in names if each != name])
            elif value is not None:
                self.visit(f"{module.__name__}.{name}", value)

    def _visit_class(self, kind: type) -> None:
        for each in kind.__mro__:
            if is_user_module(each.__module__) and id(each) not in self.visited_code:
                self.visited_code.add(id(each))
                for name, value in vars(each).items():
                    if not name.startswith("__") or name in ("__init__", "__call__"):
                        self.visit(f"{each.__name__}.{name}", value)

    def _visit_instance(self, name: str, instance: object) -> None:
        if id(instance) in self._objects:
            return
        self._objects[id(instance)] = instance
        self._visit_class(type(instance))
        if not hasattr(instance, "__dict__"):
            self._visit_leaf(name, instance)
            return
        for attribute, value in vars(instance).items():
            self.visit(f"{name}.{attribute}", value)

    def _visit_collection(
        self, name: str, items: dict[object, object] | list[object] | tuple[object, ...]
    ) -> None:
        if not items or id(items) in self._objects:  # an empty one is for the function to fill
            return
        self._objects[id(items)] = items
        self._add_unless_data_only(f"the length of {name}", str(len(items)))
        pairs = items.items() if isinstance(items, dict) else enumerate(items)
        for key, item in list(pairs):
            self.visit(f"{name}[{key!r:.40}]", item)

    def _visit_leaf(self, name: str, value: object) -> None:
        if isinstance(value, str):
            if os.sep not in value and "/" not in value:  # a scratch folder may be new each time
                self._add(name, value)
        elif isinstance(value, int | float):
            is_time_stamp = abs(value - time.time()) < _CLOCK_TOLERANCE
            if not is_time_stamp and value != os.getpid():
                self._add(name, repr(float(value)))
        elif value is not None:
            self._add(name, numbers_digest(value))

    def _add_unless_data_only(self, name: str, text: str) -> None:
        if not self._data_only:
            self._add(name, text)

    def _add(self, name: str, text: str) -> None:
        part = _hash(text)
        while self.parts.setdefault(name, part) != part:  # another variable of the same name
            name += " "


def _is_users(function: FunctionType) -> bool:
    """Code that was run from a text, as a problem file is, belongs to no library either."""
    name = function.__globals__.get("__name__")
    module = sys.modules.get(name) if isinstance(name, str) else None
    return module is None or not hasattr(module, "__file__") or is_user_module(name)


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]
