"""Mutation testing: break the kernels at random, one place at a time, and see if the tests notice.

    python scripts/mutate.py [--count 100] [--seed 1]

The pins, the plain versions and the tests of a front's quality are left out, so that only the tests
of definitions can catch a mutant. A mutant counts only if it changes behaviour: one of a set of
runs must come out differently, hang or fail.
"""

import argparse
import ast
import copy
import hashlib
import os
import random
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "engine" / "hivefront"
FOLDERS = ("algorithms", "archives", "compiler", "core")
REQUIRED_SHARE = 0.9  # of the mutants that the tests must catch

# The test files, each with the modules for which it runs first, as it is the likeliest to fail.
TESTS = {
    "definitions": (),
    "archives": ("archive", "adaptive", "crowding", "epsilon", "epsilon_fitting"),
    "rules": ("rule_step",),
    "baselines": ("nsga2", "moead", "ranking", "variation", "subproblems"),
    "batches": (),
    "designs": ("domains", "equalities"),
    "forager": ("employed", "scouts", "upkeep", "line_search", "archive_moves", "sampling"),
    "forager_model": ("surrogate", "screening", "linear"),
    "forager_swarm": ("swarm",),
}
PYTEST_OPTIONS = (
    "-xq",
    "-pno:cacheprovider",
    "-pno:pytest-qt",
    "-pno:xvfb",
    "-Wignore",
    "-k",
    "not process and not pymoo and not quality",
)

# What each operator is replaced by.
SWAPS = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.Lt: ast.GtE,
    ast.LtE: ast.Lt,
    ast.Gt: ast.GtE,
    ast.GtE: ast.Lt,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.And: ast.Or,
    ast.Or: ast.And,
    ast.BitAnd: ast.BitOr,
    ast.BitOr: ast.BitAnd,
}


class Mutant(NamedTuple):
    """A file in which the syntax node `old` is replaced by `new`."""

    path: Path
    old: ast.AST
    new: ast.AST


def is_number(node):
    return isinstance(node, ast.Constant) and isinstance(node.value, int | float)


def with_fault(node, named_numbers):
    """Return a copy of a node with one small fault, or None if we do not break nodes like it."""
    new = copy.deepcopy(node)
    is_call_statement = isinstance(node, ast.Expr) and isinstance(node.value, ast.Call)
    if isinstance(node, ast.BinOp | ast.BoolOp) and type(node.op) in SWAPS:
        new.op = SWAPS[type(node.op)]()
    elif isinstance(node, ast.Compare) and type(node.ops[0]) in SWAPS:
        new.ops[0] = SWAPS[type(node.ops[0])]()
    elif is_number(node):
        new.value = not node.value if isinstance(node.value, bool) else node.value + 1
    elif isinstance(node, ast.Name) and node.id in named_numbers:
        new = ast.BinOp(new, ast.Add(), ast.Constant(1))
    elif isinstance(node, ast.Name) and node.id in ("min", "max"):
        new.id = "min" if node.id == "max" else "max"
    elif isinstance(node, ast.AugAssign) or is_call_statement:
        new = ast.Pass()
    else:
        return None
    return new


def named_numbers_in(tree):
    """Find the module's constants that are numbers."""
    assignments = [node for node in tree.body if isinstance(node, ast.Assign)]
    return {ast.unparse(node.targets[0]) for node in assignments if is_number(node.value)}


def nodes_of_kernels(tree):
    for function in ast.walk(tree):
        if not isinstance(function, ast.FunctionDef):
            continue
        if "kernel" in map(ast.unparse, function.decorator_list):
            for statement in function.body:
                yield from ast.walk(statement)


def all_mutants():
    for folder in FOLDERS:
        for path in sorted((PACKAGE / folder).rglob("*.py")):
            tree = ast.parse(path.read_text(encoding="utf-8"))
            named_numbers = named_numbers_in(tree)
            for node in nodes_of_kernels(tree):
                new = with_fault(node, named_numbers)
                if new is not None:
                    yield Mutant(path, node, new)


def mutated_text(mutant):
    """Return the file's bytes with the fault. A node's column offsets count bytes."""
    old = mutant.old
    lines = mutant.path.read_bytes().splitlines(keepends=True)
    before = b"".join(lines[: old.lineno - 1]) + lines[old.lineno - 1][: old.col_offset]
    after = lines[old.end_lineno - 1][old.end_col_offset :] + b"".join(lines[old.end_lineno :])
    text = ast.unparse(mutant.new)
    if not isinstance(mutant.new, ast.stmt):
        text = f"({text})"
    return before + text.encode() + after


def run_python(folder, *arguments, seconds):
    """Run Python with the engine in this folder. Return its output, or None if it fails."""
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1", "PYTHONPATH": str(folder)}
    try:
        done = subprocess.run(
            [sys.executable, *arguments],
            cwd=ROOT,
            env=environment,
            capture_output=True,
            timeout=seconds,
        )
    except subprocess.TimeoutExpired:
        return None
    return done.stdout if done.returncode == 0 else None


def passes_tests(folder, module=""):
    first = [name for name, modules in TESTS.items() if module in modules]
    others = [name for name in TESTS if name not in first]
    files = [f"tests/engine/test_{name}.py" for name in first + others]
    return run_python(folder, "-m", "pytest", *PYTEST_OPTIONS, *files, seconds=240) is not None


def try_mutant(mutant, usual_behaviour):
    """Return "same" if it changes no behaviour, and otherwise "caught" or "missed"."""
    with tempfile.TemporaryDirectory() as folder:
        package_copy = Path(folder, "hivefront")
        shutil.copytree(PACKAGE, package_copy)
        (package_copy / mutant.path.relative_to(PACKAGE)).write_bytes(mutated_text(mutant))
        if run_python(folder, __file__, "--behaviour", seconds=40) == usual_behaviour:
            return "same"
        if not passes_tests(folder, mutant.path.stem):
            return "caught"
    place = f"{mutant.path.relative_to(PACKAGE)}:{mutant.old.lineno}"
    print(f"missed {place}: {ast.unparse(mutant.old)} → {ast.unparse(mutant.new)}", flush=True)
    return "missed"


def hash_of_behaviour():
    """Hash the results and some explanations of short runs of every algorithm."""
    import hivefront as hf

    digest = hashlib.sha256()
    for name in hf.algorithm_names():
        for problem_name, batch in (("CF4", 1), ("DTLZ2", 1), ("Disc brake", 5)):
            problem = hf.get_problem(problem_name)
            values = dict(hf.get_algorithm(name).preset("Classroom").values(problem))
            if name == "forager":
                values |= {"modelled": 40, "swarming": 200}
            setup = hf.Setup.of(problem, name, evaluations=700, parameters=values, batch=batch)
            run = hf.Run(setup)
            run.advance(650)
            events = [event for _ in range(20) for event in run.step()]
            run.advance()
            end = run.snapshot()
            explanations = [hf.explain(event, problem) for event in events]
            digest.update(repr([explanations, run.position, run.tally()]).encode())
            digest.update(end.sources.X.tobytes() + end.front.X.tobytes())
    return digest.hexdigest()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--behaviour", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.behaviour:
        print(hash_of_behaviour())
        return 0

    usual_behaviour = run_python(PACKAGE.parent, __file__, "--behaviour", seconds=60)
    assert usual_behaviour, "The runs must work before any mutation."
    assert passes_tests(PACKAGE.parent), "The tests must pass before any mutation."
    mutants = list(all_mutants())
    chosen = random.Random(arguments.seed).sample(mutants, min(arguments.count, len(mutants)))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(lambda mutant: try_mutant(mutant, usual_behaviour), chosen))
    caught = results.count("caught")
    changed = caught + results.count("missed")
    print(
        f"Of {len(chosen)} mutants drawn from {len(mutants):,}, {changed} change behaviour. "
        f"The tests catch {caught}: {caught / changed:.0%}."
    )
    return 0 if caught >= REQUIRED_SHARE * changed else 1


if __name__ == "__main__":
    raise SystemExit(main())
