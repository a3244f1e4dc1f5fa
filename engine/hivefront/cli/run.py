"""`hivefront run`: one run, and its front as CSV."""

import argparse
import sys
from pathlib import Path
from typing import Any

from hivefront.cli.options import AddCommand, add_problem_size, assignments
from hivefront.errors import HivefrontError, InputError
from hivefront.files import front_rows, table_text, write_front
from hivefront.problems import get_problem
from hivefront.runs.result import Result
from hivefront.runs.run import Run
from hivefront.runs.setup import Setup


def register(add_command: AddCommand) -> None:
    parser = add_command("run", help="run an algorithm and write its front as CSV")
    parser.add_argument("problem", help="a name from `hivefront list`, or a .toml or .py file")
    parser.add_argument("-a", "--algorithm", help="default: moabc for a benchmark, else forager")
    parser.add_argument("--seed", default=1, help="default: 1")
    parser.add_argument("-n", "--evaluations", default=300_000, help="default: 300000")
    parser.add_argument(
        "--set", action="append", default=[], metavar="NAME=VALUE", help="set a parameter"
    )
    parser.add_argument(
        "--edit",
        action="append",
        default=[],
        metavar="STEP:NAME=VALUE",
        help="change a parameter after so many steps",
    )
    add_problem_size(parser)
    parser.add_argument("-o", "--output", type=Path, help="default: standard output")
    parser.add_argument(
        "--semicolons", action="store_true", help="write semicolons and decimal commas"
    )
    parser.set_defaults(handle=_run)


def _run(arguments: argparse.Namespace) -> None:
    setup = Setup.of(
        get_problem(arguments.problem, arguments.n_var, arguments.n_obj),
        arguments.algorithm,
        seed=arguments.seed,
        evaluations=arguments.evaluations,
        parameters=assignments(arguments.set),
        edits=_edits(arguments.edit),
    )
    output = arguments.output
    if output and (output.is_dir() or not output.parent.is_dir()):
        cause = "it is a folder" if output.is_dir() else "its folder does not exist"
        raise InputError(f"Cannot write {output}: {cause}.")
    run, separator = Run(setup, history=False), ";" if arguments.semicolons else ","
    try:
        run.advance()
    except (HivefrontError, KeyboardInterrupt):
        if len(run.result().F):  # keep the front so far, but not in a finished front's place
            partial = output and output.with_name(f"{output.stem}.partial{output.suffix}")
            _write(run.result(), partial, separator)
        raise
    _write(run.result(), output, separator)


def _edits(texts: list[str]) -> dict[Any, dict[str, str]]:
    edits: dict[Any, dict[str, str]] = {}
    for text in texts:
        step, colon, change = text.partition(":")
        if not colon:
            raise InputError(f"Expected STEP:NAME=VALUE, not {text!r}.")
        edits.setdefault(step.strip(), {}).update(assignments([change]))
    return edits


def _write(result: Result, output: Path | None, separator: str) -> None:
    if output is None:
        sys.stdout.write(table_text(front_rows(result), separator))
    else:
        write_front(output, result, separator=separator)
        summary = f"{len(result.F):,} solutions after {result.evaluations:,} evaluations"
        print(f"Wrote {summary} to {output}", file=sys.stderr)
    for note in result.notes():
        print(note, file=sys.stderr)
