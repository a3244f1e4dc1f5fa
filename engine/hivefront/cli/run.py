"""`hivefront run`: one run, and its front as CSV."""

import argparse
import contextlib
import sys
from pathlib import Path

from hivefront.cli.options import AddCommand, add_problem_size, assignments
from hivefront.cli.streams import stdout_to_stderr, write_output
from hivefront.errors import HivefrontError, InputError
from hivefront.files import front_rows, table_text, write_front
from hivefront.files.atomic import check_writable
from hivefront.files.checkpoint import CheckpointFile
from hivefront.problems import get_problem
from hivefront.runs.result import Result
from hivefront.runs.unattended import UnattendedRun
from hivefront.signals import interrupts_ignored
from hivefront.solving import finish, open_run


def register(add_command: AddCommand) -> None:
    parser = add_command("run", help="run an algorithm and write its front as CSV")
    parser.add_argument("problem", help="a name from `hivefront list`, or a .toml or .py file")
    parser.add_argument("-a", "--algorithm", help="default: moabc for a benchmark, else forager")
    parser.add_argument("--preset", help="such as Demo; other options override it")
    parser.add_argument("--seed", default=1, help="default: 1")
    parser.add_argument(
        "-n", "--evaluations", help="default: 300000; 500:900 is a run of 500 that was extended"
    )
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
    parser.add_argument(
        "--batch", metavar="N", help="designs proposed at once; default: one for each worker"
    )
    parser.add_argument("--workers", metavar="N", help="processes that evaluate a Python problem")
    parser.add_argument(
        "--start", type=Path, metavar="FILE", help="a table of designs to begin with"
    )
    parser.add_argument("--cache", action="store_true", help="evaluate no design twice")
    parser.add_argument("--log", type=Path, metavar="FILE", help="write every evaluation as CSV")
    parser.add_argument("--seconds", metavar="S", help="stop after this time")
    parser.add_argument(
        "--checkpoint", metavar="FILE", help="a .hive file to keep up to date, and to resume from"
    )
    parser.add_argument("-o", "--output", type=Path, help="default: standard output")
    parser.add_argument(
        "--semicolons", action="store_true", help="write semicolons and decimal commas"
    )
    parser.set_defaults(handle=_run)


def _run(arguments: argparse.Namespace) -> None:
    # The paths are made absolute, because the user's function may change the working folder.
    output = _absolute(arguments.output)
    log = _absolute(arguments.log)
    separator = ";" if arguments.semicolons else ","
    file = CheckpointFile(arguments.checkpoint) if arguments.checkpoint else None
    for path in (arguments.output, arguments.log):
        if path:
            check_writable(path)
    partial = output.with_name(f"{output.stem}.partial{output.suffix}") if output else None
    run = None
    try:
        with stdout_to_stderr():
            run = _open(arguments, file)
            result = finish(
                run,
                seconds=arguments.seconds,
                file=file,
                progress=sys.stderr.isatty(),
                budget_given=arguments.evaluations is not None,
            )
    except (HivefrontError, KeyboardInterrupt) as error:
        # Keep the front so far, but do not overwrite a finished front with it.
        so_far = getattr(error, "result", None)
        if so_far and len(so_far.F):
            with interrupts_ignored():
                _write(so_far, partial, separator)
                if file:
                    _say(f"The same command goes on from {arguments.checkpoint}.")
        raise
    else:
        with interrupts_ignored():
            _write(result, output, separator)
        if partial and file and file.saved:  # what the interrupted run left is now out of date
            with contextlib.suppress(OSError):
                partial.unlink()
    finally:
        if log and run and run.position.evaluations:
            with interrupts_ignored():
                write_front(log, run.evaluated(), separator=separator)


def _open(arguments: argparse.Namespace, file: CheckpointFile | None) -> UnattendedRun:
    start = _absolute(arguments.start)
    budgets = arguments.evaluations
    if budgets and ":" in budgets:
        budgets = budgets.split(":")
    run = open_run(
        get_problem(arguments.problem, arguments.n_var, arguments.n_obj),
        arguments.algorithm,
        seed=arguments.seed,
        evaluations=budgets,
        parameters=assignments(arguments.set),
        edits=_edits(arguments.edit),
        batch=arguments.batch,
        start=start,
        preset=arguments.preset,
        workers=arguments.workers,
        cache=arguments.cache,
        file=file,
    )
    if file and file.saved:
        _say(f"Resuming {arguments.checkpoint} at {run.position.evaluations:,} evaluations.")
    return run


def _absolute(path: Path | None) -> Path | None:
    return path.absolute() if path else None


def _edits(texts: list[str]) -> dict[str, dict[str, str]]:
    edits: dict[str, dict[str, str]] = {}
    for text in texts:
        step, colon, change = text.partition(":")
        if not colon:
            raise InputError(f"Expected STEP:NAME=VALUE, not {text!r}.")
        edits.setdefault(step.strip(), {}).update(assignments([change]))
    return edits


def _write(result: Result, output: Path | None, separator: str) -> None:
    if output is None:
        write_output(table_text(front_rows(result), separator))
    else:
        write_front(output, result, separator=separator)
        summary = f"{len(result.F):,} solutions after {result.evaluations:,} evaluations"
        _say(f"Wrote {summary} to {output}")
    for note in result.notes():
        _say(note)


def _say(text: str) -> None:
    print(text, file=sys.stderr)
