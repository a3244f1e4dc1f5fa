"""`hivefront score`: the indicators of a front in a file."""

import argparse
import contextlib
import json
import math
import sys

import moocore

from hivefront.cli.options import AddCommand, add_problem_size
from hivefront.cli.streams import stdout_to_stderr
from hivefront.core.arrays import Floats
from hivefront.errors import InputError
from hivefront.files import import_front
from hivefront.indicators import NAMES, Yardstick
from hivefront.problems import get_problem
from hivefront.problems.problem import Problem


def register(add_command: AddCommand) -> None:
    parser = add_command("score", help="rate a front from Hivefront or another tool")
    parser.add_argument("front", help="a table with a row for each solution")
    parser.add_argument(
        "--problem", help="gives the objectives' names and signs, and the true front"
    )
    parser.add_argument("--reference", metavar="FILE", help="a front to measure against")
    for option, whose in (("--columns", "front"), ("--reference-columns", "reference")):
        help_ = f"the {whose}'s objectives, by name or by number from 1, as cost,mass"
        parser.add_argument(option, metavar="NAMES", help=help_)
    add_problem_size(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.set_defaults(handle=_score)


def _read(path: str, problem: Problem | None, columns: str | None, option: str) -> Floats:
    try:
        front = import_front(path, problem, columns)
    except InputError as error:
        hint = f" (See {option}.)" if error.field == "columns" else ""
        raise InputError(f"{error}{hint}") from None
    print(f"{path}: {front.account}", file=sys.stderr)
    return front.F


def _score(arguments: argparse.Namespace) -> None:
    problem = None
    if arguments.problem:
        with stdout_to_stderr(), contextlib.chdir("."):  # a .py file may change the folder
            problem = get_problem(arguments.problem, arguments.n_var, arguments.n_obj)
    F = _read(arguments.front, problem, arguments.columns, "--columns")
    maximize = problem.maximize if problem else False
    reference = problem.reference_front() if problem else None
    if arguments.reference:
        reference = _read(
            arguments.reference, problem, arguments.reference_columns, "--reference-columns"
        )
    if reference is None:
        yardstick = Yardstick.from_fronts([F], maximize)
    elif reference.shape[1] != F.shape[1]:
        counts = f"{F.shape[1]} objectives, but the reference has {reference.shape[1]}"
        raise InputError(f"{arguments.front} has {counts}.")
    else:
        yardstick = Yardstick.from_reference(reference, maximize)
    _print_scores(F, yardstick, as_json=arguments.json)


def _print_scores(F: Floats, yardstick: Yardstick, *, as_json: bool) -> None:
    scores = yardstick.score(F)
    dominated = len(F) - moocore.is_nondominated(F * yardstick.signs, keep_weakly=True).sum()
    if as_json:
        known = {name: value for name, value in scores.items() if math.isfinite(value)}
        box = {"hv_ideal": yardstick.ideal.tolist(), "hv_point": yardstick.point.tolist()}
        print(json.dumps({"points": len(F), **dict.fromkeys(NAMES), **known, **box}))
    else:
        for name, value in {"points": len(F), **scores}.items():
            print(f"{name:<10}{value:.6g}")
    if dominated:
        print(f"{dominated:,} of its points are dominated by others.", file=sys.stderr)
    if yardstick.reference is None:
        print("Without a true front or --reference, only HV and spacing apply.", file=sys.stderr)
    if not as_json or scores["hv"] == 0:
        print(yardstick.describe(scores["hv"]), file=sys.stderr)
