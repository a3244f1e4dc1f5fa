"""Break the kernels at random, one place at a time, and count how often the tests notice.

    python scripts/mutate.py [--count 100] [--seed 1]

The pins and every test of a front's quality stay out, so only definitions can catch a mutant. A
mutant counts if it makes any of a set of runs come out differently, hang or fail.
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

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "engine" / "hivefront"
TESTS = ("definitions", "archives", "rules", "baselines", "batches", "designs")
TESTS += ("forager", "forager_model", "forager_swarm")
FIRST = {
    "baselines": ("nsga2", "moead", "ranking", "variation", "subproblems"),
    "forager": ("algorithm", "line_search", "archive_moves", "sampling"),
    "forager_model": ("surrogate", "screening", "linear"),
    "forager_swarm": ("swarm",),
    "archives": ("archive", "adaptive", "crowding", "epsilon"),
    "designs": ("domains", "equalities"),
}
SWAPS = {
    **{ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult},
    **{ast.Lt: ast.GtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Lt},
    **{ast.Eq: ast.NotEq, ast.NotEq: ast.Eq, ast.And: ast.Or, ast.Or: ast.And},
    **{ast.BitAnd: ast.BitOr, ast.BitOr: ast.BitAnd},
}


def changed(node):
    """Return a node with one small fault, or None if it is of no kind that we break."""
    new = copy.deepcopy(node)
    if isinstance(node, ast.BinOp | ast.BoolOp) and type(node.op) in SWAPS:
        new.op = SWAPS[type(node.op)]()
    elif isinstance(node, ast.Compare) and type(node.ops[0]) in SWAPS:
        new.ops[0] = SWAPS[type(node.ops[0])]()
    elif isinstance(node, ast.Constant) and isinstance(node.value, int | float):
        new.value = not node.value if isinstance(node.value, bool) else node.value + 1
    elif isinstance(node, ast.Name) and node.id in ("min", "max"):
        new.id = "min" if node.id == "max" else "max"
    elif isinstance(node, ast.AugAssign) or (
        isinstance(getattr(node, "value", None), ast.Call) and isinstance(node, ast.Expr)
    ):
        new = ast.Pass()
    else:
        return None
    return new


def mutants():
    for folder in ("algorithms", "archives", "compiler", "core"):
        for path in sorted((PACKAGE / folder).rglob("*.py")):
            tree = ast.parse(path.read_text(encoding="utf-8"))
            kernels = [
                each
                for each in ast.walk(tree)
                if isinstance(each, ast.FunctionDef)
                and "kernel" in map(ast.unparse, each.decorator_list)
            ]
            for node in (n for each in kernels for line in each.body for n in ast.walk(line)):
                if new := changed(node):
                    yield path, node, new


def mutated_text(path, node, new):
    lines = path.read_bytes().splitlines(keepends=True)
    before = b"".join(lines[: node.lineno - 1]) + lines[node.lineno - 1][: node.col_offset]
    after = lines[node.end_lineno - 1][node.end_col_offset :] + b"".join(lines[node.end_lineno :])
    text = ast.unparse(new) if isinstance(new, ast.stmt) else f"({ast.unparse(new)})"
    return before + text.encode() + after


def python(folder, *arguments, seconds):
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
    return None if done.returncode else done.stdout


def passes_tests(folder, stem=""):
    names = sorted(TESTS, key=lambda name: stem not in FIRST.get(name, ()))
    files = [f"tests/engine/test_{name}.py" for name in names]
    options = (
        "-xq",
        "-pno:cacheprovider",
        "-pno:pytest-qt",
        "-pno:xvfb",
        "-Wignore",
        "-k",
        "not process and not pymoo and not quality",
    )
    return python(folder, "-m", "pytest", *options, *files, seconds=240) is not None


def fate(mutant, usual):
    path, node, new = mutant
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(PACKAGE, Path(folder, "hivefront"))
        Path(folder, "hivefront", path.relative_to(PACKAGE)).write_bytes(mutated_text(*mutant))
        if python(folder, __file__, "--behaviour", seconds=40) == usual:
            return "same"
        if not passes_tests(folder, path.stem):
            return "caught"
    print(f"missed {path.name}:{node.lineno}: {ast.unparse(node)} → {ast.unparse(new)}", flush=True)
    return "missed"


def behaviour():
    import hivefront as hf

    digest = hashlib.sha256()
    for name in hf.algorithm_names():
        for problem, batch in (("CF4", 1), ("DTLZ2", 1), ("Disc brake", 5)):
            problem = hf.get_problem(problem)
            values = hf.get_algorithm(name).presets[0].values(problem)
            values |= {"modelled": 40, "swarming": 200} if name == "forager" else {}
            run = hf.Run(
                hf.Setup.of(problem, name, evaluations=700, parameters=values, batch=batch)
            )
            run.advance(650)
            events = [event for _ in range(20) for event in run.step()]
            run.advance()
            end = run.snapshot()
            told = [hf.explain(event, problem) for event in events]
            digest.update(repr([told, run.position, run.tally()]).encode())
            digest.update(end.sources.X.tobytes() + end.front.X.tobytes())
    print(digest.hexdigest())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--behaviour", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.behaviour:
        return behaviour()
    usual, everything = python(PACKAGE.parent, __file__, "--behaviour", seconds=60), list(mutants())
    assert usual and passes_tests(PACKAGE.parent), "The tests must pass before any mutation."
    chosen = random.Random(arguments.seed).sample(everything, min(arguments.count, len(everything)))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        fates = list(pool.map(lambda mutant: fate(mutant, usual), chosen))
    caught, missed = fates.count("caught"), fates.count("missed")
    print(
        f"Of {len(chosen)} mutants drawn from {len(everything):,}, {caught + missed} change "
        f"behaviour. The tests catch {caught}: {caught / (caught + missed):.0%}."
    )
    return caught < 0.9 * (caught + missed)


if __name__ == "__main__":
    raise SystemExit(main())
