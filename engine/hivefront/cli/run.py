"""`hivefront run`: one run, and its front as CSV."""

import argparse
import contextlib
import sys
from pathlib import Path

from hivefront.cli.options import AddCommand, add_problem_size, assignments
from hivefront.cli.result_writer import ResultWriter
from hivefront.cli.streams import say, stdout_to_stderr
from hivefront.errors import HivefrontError, InputError
from hivefront.files.atomic import check_writable
from hivefront.files.checkpoint import CheckpointFile
from hivefront.files.resuming import IF_CHANGED
from hivefront.problems import get_problem
from hivefront.runs.setup import Setup
from hivefront.runs.tracing import most_traced
from hivefront.runs.unattended import UnattendedRun
from hivefront.signals import interrupts_ignored
from hivefront.solving import CallOptions, finish, open_checkpoint, open_run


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
        "--no-check-workers",
        action="store_true",
        help="do not spend up to two further calls on checking the workers' answers",
    )
    parser.add_argument("--timeout", metavar="S", help="a call that takes longer fails")
    parser.add_argument(
        "--skip-failures", action="store_true", help="go on if the function raises an error"
    )
    parser.add_argument(
        "--start", type=Path, metavar="FILE", help="a table of designs to begin with"
    )
    parser.add_argument("--cache", action="store_true", help="evaluate no design twice")
    parser.add_argument("--log", type=Path, metavar="FILE", help="write every evaluation as CSV")
    parser.add_argument("--seconds", metavar="S", help="stop after this time")
    parser.add_argument(
        "--checkpoint", metavar="FILE", help="a .hive file to keep up to date, and to resume from"
    )
    parser.add_argument(
        "--if-changed",
        choices=IF_CHANGED,
        default="refuse",
        help="if the model has changed since the checkpoint: refuse (the default), "
        "restart from its designs, or keep its answers",
    )
    parser.add_argument("-o", "--output", type=Path, help="default: standard output")
    parser.add_argument(
        "--semicolons", action="store_true", help="write semicolons and decimal commas"
    )
    parser.set_defaults(handle=_run)


def _run(arguments: argparse.Namespace) -> int:
    _check_different(arguments.output, arguments.log, arguments.checkpoint)
    for path in (arguments.output, arguments.log):
        if path:
            check_writable(path)
    # The paths are made absolute, because the user's function may change the working folder.
    output = _absolute(arguments.output)
    log = _absolute(arguments.log)
    partial = output.with_name(f"{output.stem}.partial{output.suffix}") if output else None
    writer = ResultWriter(";" if arguments.semicolons else ",")
    run = None
    with open_checkpoint(arguments.checkpoint or None) as file:
        try:
            with stdout_to_stderr():
                run = _open(arguments, file)
                result = finish(
                    run,
                    seconds=arguments.seconds,
                    file=file,
                    progress=sys.stderr.isatty(),
                    budget_given=arguments.evaluations is not None,
                    write_option=_as_flag,
                )
        except (HivefrontError, KeyboardInterrupt) as error:
            # Keep the front so far, but do not overwrite a finished front with it.
            so_far = getattr(error, "result", None)
            with interrupts_ignored():
                if so_far and len(so_far.F):
                    writer.write_front(so_far, partial)
                if so_far and file:
                    _say_how_to_resume(file, error)
            raise
        else:
            with interrupts_ignored():
                writer.write_front(result, output)
            if partial and file and file.saved and not writer.failed:
                with contextlib.suppress(OSError):
                    partial.unlink()  # what the interrupted run left is now out of date
        finally:
            if log and run and run.position.evaluations:
                with interrupts_ignored():
                    writer.write_log(run, log)
    return 1 if writer.failed else 0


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
        calls=CallOptions(
            workers=arguments.workers,
            cache=arguments.cache,
            timeout=arguments.timeout,
            skip_failures=arguments.skip_failures,
            check_workers=not arguments.no_check_workers,
        ),
        file=file,
        if_changed=arguments.if_changed,
        write_option=_as_flag,
    )
    if arguments.log:
        _check_log_size(run.setup, timed=arguments.seconds is not None)
    if file and file.saved:
        say(f"Resuming {arguments.checkpoint} at {run.position.evaluations:,} evaluations.")
    return run


def _check_different(*paths: Path | str | None) -> None:
    """One would replace the other. A device, such as a terminal, can take both."""
    files = [Path(path).resolve() for path in paths if path]
    for file in files:
        if files.count(file) > 1 and (file.is_file() or not file.exists()):
            raise InputError(f"--output, --log and --checkpoint each need their own file: {file}.")


def _check_log_size(setup: Setup, *, timed: bool) -> None:
    most = most_traced(setup.problem)
    if setup.evaluations <= most:
        return
    limit = f"--log can list at most {most:,} evaluations of this problem"
    if not timed:
        raise InputError(f"{limit}, not {setup.evaluations:,}. Lower the budget, or drop --log.")
    say(f"{limit}. Any later ones will be left out.")


def _say_how_to_resume(file: CheckpointFile, error: BaseException) -> None:
    if isinstance(error, KeyboardInterrupt) and not file.moved:
        say(f"The same command goes on from {file.path.name}.")
    else:
        say(f"The answers so far are in {file.path}.")


def _as_flag(name: str, value: object) -> str:
    flag = f"--{name.replace('_', '-')}"
    return flag if value is True else f"{flag} {value}"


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
