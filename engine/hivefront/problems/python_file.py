"""A problem from Python source. Whoever calls this has the user's consent to run it."""

import sys
import traceback
from pathlib import Path

from hivefront.errors import InputError, describe_fault
from hivefront.limits import MAX_PYTHON_BYTES
from hivefront.problems.import_scope import ImportScope
from hivefront.problems.problem import Problem
from hivefront.problems.pymoo_problem import PymooProblem, is_pymoo_problem
from hivefront.problems.source_digests import (
    forget_edited_modules,
    imported_files,
    imports_in,
    record_imports,
)
from hivefront.text import Document, size_text


def run_file(text: str, path: str) -> ImportScope:
    """Run the text as `python` would, but without its `if __name__ == "__main__"` block."""
    if len(text) > MAX_PYTHON_BYTES:
        raise InputError(f"A Python file may have at most {size_text(MAX_PYTHON_BYTES)}.")
    scope = ImportScope(path)
    forget_edited_modules()
    folder = str(Path(path).parent)
    arguments = sys.argv
    sys.argv = [path]
    sys.path.insert(0, folder)
    try:
        exec(compile(text, path, "exec", dont_inherit=True), vars(scope.main))
    except (Exception, SystemExit) as error:
        if not (isinstance(error, SystemExit) and error.code in (0, None)):
            frames = traceback.extract_tb(error.__traceback__)
            lines = [frame.lineno for frame in frames if frame.filename == path]
            line = lines[-1] if lines else getattr(error, "lineno", 1)
            raise InputError(f"Line {line}: {describe_fault(error)}") from error
    finally:
        sys.argv = arguments
        if folder in sys.path:
            sys.path.remove(folder)
    return scope


def problem_from_python(text: str, path: str) -> Problem:
    """Run the text, and take its `problem`, or the only problem that it makes."""
    scope = run_file(text, path)
    made = {
        name: value
        for name, value in vars(scope.main).items()
        if isinstance(value, Problem) or is_pymoo_problem(value)
    }
    if "problem" not in made and len(made) != 1:
        where = ", outside its block for __main__" if "__main__" in text else ""
        example = "problem = hf.Problem(function, lower=[0, 0], upper=[1, 5], objectives=2)"
        raise InputError(f"It must set one problem{where}. After import hivefront as hf: {example}")
    chosen = made.get("problem", next(iter(made.values())))
    problem = chosen if isinstance(chosen, Problem) else PymooProblem(chosen)
    source: Document = {"kind": "python", "text": text, "path": path}
    files = imported_files([*imports_in(text), *scope.module_names()], scope.folder)
    if files:
        source["modules"] = record_imports(files, scope.folder)
    problem.source = source
    problem.evaluator.scope = scope
    return problem
