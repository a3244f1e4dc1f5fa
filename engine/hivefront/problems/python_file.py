"""A problem from Python source. Whoever calls this has the user's consent to run it."""

import hashlib
import sys
import traceback
from pathlib import Path
from types import ModuleType

from hivefront.errors import InputError
from hivefront.problems.problem import Problem
from hivefront.problems.pymoo_problem import PymooProblem, is_pymoo_problem


def run_file(text: str, path: str) -> ModuleType:
    module = ModuleType(f"hivefront_problem_{hashlib.sha256(text.encode()).hexdigest()[:12]}")
    module.__file__ = path
    sys.modules[module.__name__] = module  # dataclasses look their module up
    if (folder := str(Path(path).parent)) not in sys.path:
        sys.path.append(folder)  # for modules beside it, which its function may import later
    try:
        exec(compile(text, path, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == path]
        line = lines[-1] if lines else getattr(error, "lineno", 1)
        cause = " ".join(str(error.msg if isinstance(error, SyntaxError) else error).split())
        raise InputError(f"Line {line}: {type(error).__name__}: {cause}") from error
    return module


def problem_from_python(text: str, path: str) -> Problem:
    """Run the text, and take its `problem`, or the only problem that it makes."""
    made = {
        name: value
        for name, value in vars(run_file(text, path)).items()
        if isinstance(value, Problem) or is_pymoo_problem(value)
    }
    if "problem" not in made and len(made) != 1:
        raise InputError("It must set one problem, as in: problem = hf.Problem(...)")
    chosen = made.get("problem", next(iter(made.values())))
    problem = chosen if isinstance(chosen, Problem) else PymooProblem(chosen)
    problem.source = {"kind": "python", "text": text, "path": path}
    return problem
