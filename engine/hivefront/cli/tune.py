"""`hivefront tune`."""

import argparse
import sys
import time
from pathlib import Path

from hivefront.cli.options import AddCommand, assignments
from hivefront.cli.streams import say, stdout_to_stderr
from hivefront.errors import InputError
from hivefront.files.atomic import check_writable, make_folder
from hivefront.indicators import NAMES
from hivefront.problems import as_problem
from hivefront.runs.progress import LOG_INTERVAL, TERMINAL_INTERVAL
from hivefront.studies import Suggestion, tune
from hivefront.studies.tuning_export import export_suggestion, gains_table

_LINE_WIDTH = 60


def register(add_command: AddCommand) -> None:
    parser = add_command("tune", help="search for a better setting, and check it")
    add = parser.add_argument
    add("algorithm")
    add("--problems", nargs="+", required=True, metavar="PROBLEM", help="names or files")
    add(
        "--parameters",
        nargs="+",
        required=True,
        metavar="NAME",
        help="those to search, each as NAME or NAME=LEAST:GREATEST",
    )
    add("--preset", metavar="NAME", help="the baseline; default: the algorithm's defaults")
    add("--runs", default=1000, metavar="N", help="for the search; default: 1000")
    add("--seed", default=1, metavar="N", help="default: 1")
    add(
        "--check-on",
        nargs="*",
        metavar="PROBLEM",
        help="other problems, or none; default: up to five of the same families",
    )
    add("--indicator", choices=NAMES, help="default: igd, or hv")
    add("--evaluations", metavar="N", help="of each run; default: the preset's")
    add("--set", action="append", default=[], metavar="NAME=VALUE", help="hold a parameter")
    add(
        "-o",
        "--output",
        type=Path,
        metavar="FOLDER",
        help="keeps finished runs, to resume from, the table and the figures",
    )
    add("--workers", metavar="N", help="default: all cores")
    add("--scheduler", metavar="ADDRESS", help="run on a Dask cluster")
    parser.set_defaults(handle=_tune)


def _tune(arguments: argparse.Namespace) -> bool:
    """Return whether any run of the check failed."""
    folder = arguments.output.absolute() if arguments.output else None
    if folder:
        make_folder(folder)
        check_writable(folder / "trials.csv")
    line = _ProgressLine()
    with stdout_to_stderr():
        others = arguments.check_on
        found = tune(
            arguments.algorithm,
            [as_problem(name) for name in arguments.problems],
            dict(map(_name_and_range, arguments.parameters)),
            preset=arguments.preset,
            runs=arguments.runs,
            seed=arguments.seed,
            check_on=None if others is None else [as_problem(name) for name in others],
            indicator=arguments.indicator,
            evaluations=arguments.evaluations,
            fixed=assignments(arguments.set),
            folder=folder / "runs" if folder else None,
            workers=arguments.workers,
            scheduler=arguments.scheduler,
            progress=line.show,
        )
    print(gains_table(found.results.study, found.tuned, found.others).text())
    print(found)
    if folder:
        export_suggestion(found, folder)
        say(f"Wrote the trials, the table and the figures to {folder}")
    if failures := found.results.failures():
        say(f"hivefront: {len(failures):,} runs failed. {failures[0]}")
    return bool(failures)


def _name_and_range(text: str) -> tuple[str, tuple[str, str] | None]:
    name, equals, ends = text.partition("=")
    if not equals:
        return name, None
    least, colon, greatest = ends.partition(":")
    if not colon:
        raise InputError(f"Expected NAME or NAME=LEAST:GREATEST, not {text!r}.")
    return name, (least, greatest)


class _ProgressLine:
    """One line that is rewritten on a terminal, and a line now and then elsewhere."""

    def __init__(self) -> None:
        self._terminal = sys.stderr.isatty()
        self._shown_at = 0.0
        self._state: object = None

    def show(self, found: Suggestion) -> None:
        state = found.stage, found.remark
        interval = TERMINAL_INTERVAL if self._terminal else LOG_INTERVAL
        if state == self._state and time.monotonic() - self._shown_at < interval:
            return
        self._state = state
        self._shown_at = time.monotonic()
        if self._terminal and not found.finished:
            print(found.status().ljust(_LINE_WIDTH), end="\r", file=sys.stderr, flush=True)
        else:
            say(found.status().ljust(_LINE_WIDTH if self._terminal else 0))
