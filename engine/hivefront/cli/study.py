"""`hivefront study` and `hivefront reproduce`."""

import argparse
import sys
import time
from collections.abc import Iterable
from pathlib import Path

from hivefront.cli.options import AddCommand
from hivefront.cli.streams import stdout_to_stderr
from hivefront.figures import WIDTHS_MM
from hivefront.files.atomic import check_writable, make_folder
from hivefront.indicators import NAMES
from hivefront.runs.progress import LOG_INTERVAL, TERMINAL_INTERVAL
from hivefront.studies import (
    Study,
    StudyResults,
    Table,
    export_figures,
    export_study,
    ranking_table,
    read_study,
    results_table,
    run_study,
    summary_table,
)
from hivefront.studies.papers import INDICATORS, SWEEPS, comparison_table, paper_study

_MOST_FAILURES_SHOWN = 10
_LINE_WIDTH = 44


def register(add_command: AddCommand) -> None:
    study = add_command("study", help="run settings × problems × seeds, and compare them")
    study.add_argument("file", type=Path, help="a study's .toml file")
    study.add_argument(
        "--indicator", choices=NAMES, help="of the first table and the figures; default: igd, or hv"
    )
    study.add_argument("--trust", action="store_true", help="run the .py files that it names")
    study.set_defaults(handle=_study)

    paper = add_command("reproduce", help="run a paper's protocol, and print ours beside theirs")
    paper.add_argument("paper", type=str.lower, choices=INDICATORS)
    paper.add_argument("--runs", default=30, metavar="N", help="seeds; default: 30")
    paper.add_argument("--problems", nargs="+", metavar="NAME", help="only these")
    paper.add_argument("--sweep", choices=SWEEPS, help="one of xiang2015's parameter sweeps")
    paper.add_argument("--extended", action="store_true", help="akbari2012 at 60 million")
    paper.set_defaults(handle=_reproduce)

    for parser, default in ((study, "FILE's name with .results"), (paper, "none")):
        parser.add_argument(
            "-o",
            "--output",
            type=Path,
            metavar="FOLDER",
            help=f"keeps finished runs, to resume from, the tables and figures; default: {default}",
        )
        parser.add_argument(
            "--width", choices=WIDTHS_MM, default="column", help="of a figure; default: column"
        )
        parser.add_argument("--workers", metavar="N", help="default: all cores")
        parser.add_argument("--scheduler", metavar="ADDRESS", help="run on a Dask cluster")


def _study(arguments: argparse.Namespace) -> bool:
    folder = (arguments.output or arguments.file.with_suffix(".results")).absolute()
    with stdout_to_stderr():
        study = read_study(arguments.file, trust=lambda code: arguments.trust)
    results = _run(study, folder, arguments)
    indicator = arguments.indicator or results.indicators[0]
    tables = [
        results_table(results, indicator),
        summary_table(results, indicator),
        ranking_table(results, indicator, ["Holm"]),
    ]
    return _report(results, tables)


def _reproduce(arguments: argparse.Namespace) -> bool:
    study = paper_study(
        arguments.paper, arguments.runs, arguments.problems, arguments.sweep, arguments.extended
    )
    results = _run(study, arguments.output, arguments)
    if arguments.sweep:
        return _report(results, (ranking_table(results, name) for name in ("igd", "hv")))
    return _report(results, (comparison_table(results, name) for name in INDICATORS[study.name]))


class _StatusLine:
    """Shows a study's progress: in one line on a terminal, and now and then elsewhere."""

    def __init__(self) -> None:
        self._terminal = sys.stderr.isatty()
        self._shown_at = 0.0
        self._remark = ""

    def show(self, results: StudyResults) -> None:
        new_remark = results.remark != self._remark
        self._remark = results.remark
        interval = TERMINAL_INTERVAL if self._terminal else LOG_INTERVAL
        due = time.monotonic() - self._shown_at > interval
        if not (due or new_remark or results.complete):
            return
        text = results.status()
        if self._terminal:
            text = text.ljust(_LINE_WIDTH)  # to cover the line before
        overwritten = self._terminal and not (results.complete or results.remark)
        print(text, end="\r" if overwritten else "\n", file=sys.stderr, flush=True)
        self._shown_at = time.monotonic()


def _run(study: Study, folder: Path | None, arguments: argparse.Namespace) -> StudyResults:
    if folder:
        folder = folder.absolute()
        make_folder(folder)
        check_writable(folder / "runs.csv")
    with stdout_to_stderr():
        results = run_study(
            study,
            folder / "runs" if folder else None,
            workers=arguments.workers,
            scheduler=arguments.scheduler,
            curves=folder is not None,
            progress=_StatusLine().show,
        )
    if folder:
        indicator = getattr(arguments, "indicator", None)
        if indicator is None and study.name in INDICATORS:
            indicator = INDICATORS[study.name][0]
        if indicator not in results.indicators:
            indicator = None
        export_study(results, folder, indicator)
        print("Drawing the figures…", file=sys.stderr)
        export_figures(results, folder, indicator, width=arguments.width)
        print(f"Wrote runs.csv, the tables and the figures to {folder}", file=sys.stderr)
    return results


def _report(results: StudyResults, tables: Iterable[Table]) -> bool:
    """Print the tables, and return whether any run failed."""
    print("\n".join(table.text() for table in tables if table.rows), end="")
    if failures := results.failures():
        shown = "\n".join(failures[:_MOST_FAILURES_SHOWN])
        print(f"hivefront: {len(failures):,} runs failed.\n{shown}", file=sys.stderr)
    return bool(failures)
