"""`hivefront score`: the indicators of a front in a file."""

import argparse
import contextlib
import itertools
import json
import math
import sys
from collections.abc import Sequence

import numpy as np

from hivefront.cli.options import AddCommand, add_problem_size
from hivefront.cli.streams import stdout_to_stderr
from hivefront.core.arrays import Bools, Floats
from hivefront.errors import InputError
from hivefront.files.front_import import FrontReading, front_reading
from hivefront.files.table_files import normalized
from hivefront.indicators import NAMES, TITLES, Estimate, Yardstick, nondominated, sign_doubt
from hivefront.problems import get_problem
from hivefront.problems.problem import Problem
from hivefront.selection import mask_of
from hivefront.text import plural


def register(add_command: AddCommand) -> None:
    parser = add_command("score", help="rate a front from Hivefront or another tool")
    parser.add_argument("front", help="a table with a row for each solution")
    parser.add_argument(
        "--problem", help="gives the objectives' names and signs, and the true front"
    )
    parser.add_argument("--reference", metavar="FILE", help="a front to measure against")
    for option, whose in (("--columns", "front"), ("--reference-columns", "reference")):
        help_ = f"the {whose}'s objectives, by name or by number from 1; cost,-gain negates gain"
        parser.add_argument(option, metavar="NAMES", help=help_)
    parser.add_argument(
        "--maximize",
        metavar="NAMES",
        action="append",
        help="the objectives in which more is better as the file has them: by name, by number "
        "from 1, all or none; those that --problem has the other way round are negated",
    )
    parser.add_argument("--run", type=int, metavar="N", help="one of the file's runs, from 1")
    add_problem_size(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.set_defaults(handle=_score)


def _score(arguments: argparse.Namespace) -> None:
    problem = None
    if arguments.problem:
        with stdout_to_stderr(), contextlib.chdir("."):  # a .py file may change the folder
            problem = get_problem(arguments.problem, arguments.n_var, arguments.n_obj)
    front = _read(arguments.front, problem, arguments.columns, "--columns", arguments.run)
    if front.runs > 1:
        _say(f"--run N scores one of the {front.runs:,} runs.")
    names = _objective_names(front, problem)
    in_file = _maximised_in_file(arguments.maximize, names, front, problem)
    maximize = problem.maximize if problem else in_file
    F = front.F * np.where(in_file == maximize, 1.0, -1.0)
    if arguments.maximize and not problem and maximize.any():
        _say(f"Maximised the columns {', '.join(itertools.compress(front.headings, maximize))}.")
    for position in np.flatnonzero(in_file != maximize).tolist():
        _say(f"{names[position]} is negated, to have the problem's sign.")

    reference = problem.reference_front() if problem else None
    if arguments.reference:
        reference = _read_reference(arguments, problem, front, maximize, names)
    if doubt := sign_doubt(F, maximize, reference, names):
        suspects = doubt.objectives
        _say(f"{arguments.front}: {doubt.text} {_sign_advice(suspects, in_file, names)}")
    if reference is None:
        yardstick = Yardstick.from_fronts([F], maximize)
    else:
        yardstick = Yardstick.from_reference(reference, maximize)
    _print_scores(F, yardstick, as_json=arguments.json)


def _say(text: str) -> None:
    print(text, file=sys.stderr)


def _read(
    path: str, problem: Problem | None, columns: str | None, option: str, run: int | None = None
) -> FrontReading:
    try:
        front = front_reading(path, problem, columns, run)
    except InputError as error:
        hint = f" (See {option}.)" if error.field == "columns" else ""
        raise InputError(f"{error}{hint}") from None
    _say(" ".join([f"{path}:", front.account, *front.doubts]))
    return front


def _objective_names(front: FrontReading, problem: Problem | None) -> Sequence[str]:
    if problem:
        return problem.objectives
    if any(heading.isdecimal() for heading in front.headings):
        return [f"f{i + 1}" for i in range(len(front.headings))]
    return front.headings


def _maximised_in_file(
    options: list[str] | None, names: Sequence[str], front: FrontReading, problem: Problem | None
) -> Bools:
    """Read --maximize. As everywhere on the command line, numbers count from 1."""
    if options is None:
        return problem.maximize if problem else np.zeros(len(names), bool)
    spellings: dict[str, str] = {}
    for i, name in enumerate(names):
        for spelling in (str(i + 1), f"f{i + 1}"):
            spellings.setdefault(spelling, name)
        for spelling in (name, front.headings[i]):
            if not spelling.isdecimal():
                spellings[normalized(spelling)] = name
    words = [word.strip() for word in ",".join(options).split(",") if word.strip()]
    for word in words:
        if word.lstrip("-").isdecimal() and word not in spellings:
            raise InputError(
                f"--maximize numbers the objectives from 1 to {len(names)}, not {word}."
            )
    chosen = [word if word in names else spellings.get(normalized(word), word) for word in words]
    return mask_of(chosen[0] if len(chosen) == 1 else chosen, names, "maximize")


def _sign_advice(suspects: list[int], in_file: Bools, names: Sequence[str]) -> str:
    maximised = [name for i, name in enumerate(names) if in_file[i] != (i == suspects[-1])]
    return (
        "--maximize names the objectives in which more is better as the file has them, "
        f"as in --maximize {','.join(maximised) or 'none'}. "
        "A minus before a name in --columns negates that column."
    )


def _read_reference(
    arguments: argparse.Namespace,
    problem: Problem | None,
    front: FrontReading,
    maximize: Bools,
    names: Sequence[str],
) -> Floats:
    """Read the reference in the order of the front's objectives, without its dominated points."""
    path = arguments.reference
    reference = _read(path, problem, arguments.reference_columns, "--reference-columns")
    points = reference.F
    if points.shape[1] != len(names):
        counts = f"{len(names)} objectives, but the reference has {points.shape[1]}"
        raise InputError(f"{arguments.front} has {counts}.")
    ours = [normalized(heading) for heading in front.headings]
    theirs = [normalized(heading) for heading in reference.headings]
    by_name = not (problem or arguments.reference_columns or any(map(str.isdecimal, ours)))
    if by_name and ours != theirs and sorted(ours) == sorted(set(theirs)):
        points = points[:, [theirs.index(name) for name in ours]]
        _say(f"{path}: Its columns are put in the front's order.")
    if doubt := sign_doubt(points, maximize, None, names):
        _say(f"{path}: {doubt.text} See --maximize and --reference-columns.")
    best = nondominated(points, maximize)
    if dominated := int((~best).sum()):
        _say(f"{path}: Left out {dominated:,} dominated {plural('point', dominated)}.")
    return np.asarray(points[best])


def _print_scores(F: Floats, yardstick: Yardstick, *, as_json: bool) -> None:
    scores = {name: yardstick.measure(name, F) for name in yardstick.names}
    estimates = {name: value for name, value in scores.items() if isinstance(value, Estimate)}
    if as_json:
        known = {name: value for name, value in scores.items() if math.isfinite(value)}
        box = {"hv_ideal": yardstick.ideal.tolist(), "hv_point": yardstick.point.tolist()}
        facts = {**box, "estimated": list(estimates)}
        print(json.dumps({"points": len(F), **dict.fromkeys(NAMES), **known, **facts}))
    else:
        print(f"{'points':<10}{len(F)}")
        for name, value in scores.items():
            print(f"{name:<10}{value:.6g}")
    if dominated := int((~nondominated(F, yardstick.signs < 0)).sum()):
        _say(f"{dominated:,} of its points are dominated by others.")
    if yardstick.reference is None:
        _say("Without a true front or --reference, only HV and spacing apply.")
    if not as_json or scores["hv"] == 0 or "hv" in estimates:
        _say(yardstick.describe(scores["hv"]))
    for name, estimate in estimates.items():
        if name != "hv":
            _say(f"{TITLES[name]} is estimated from {estimate.basis}.")
