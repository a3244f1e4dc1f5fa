"""Writing what a run has found. If its place fails, it is rescued to another."""

from pathlib import Path

from hivefront.cli.streams import abandon_output, say, write_output
from hivefront.errors import HivefrontError
from hivefront.files import front_rows, table_text, write_front
from hivefront.files.atomic import WrittenElsewhere, rescue
from hivefront.runs.result import Result, trend_of
from hivefront.runs.run import Run
from hivefront.runs.tracing import most_traced


class ResultWriter:
    """It raises no error, so that one failed file does not cost the next.

    Attributes:
        failed: Whether something is not where the user has asked for it.
    """

    def __init__(self, separator: str) -> None:
        self._separator = separator
        self.failed = False

    def write_front(self, front: Result, path: Path | None) -> None:
        """Without a path, write to standard output."""
        if path is None:
            self._print(front)
        elif self._write(front, path, "The front"):
            summary = f"{len(front.F):,} solutions after {front.evaluations:,} evaluations"
            say(f"Wrote {summary} to {path}")
        for note in [*front.notes(), *trend_of(front)]:
            say(note)

    def write_log(self, run: Run, path: Path) -> None:
        most = most_traced(run.setup.problem)
        if run.position.evaluations > most:
            run.seek(evaluations=most)
        self._write(run.evaluated(), path, "The log")

    def _print(self, front: Result) -> None:
        try:
            write_output(self._text(front))
        except BrokenPipeError:  # the reader has seen enough, as `head` does
            raise
        except OSError as error:
            abandon_output()
            cause = f"Cannot write the output: {error.strerror or error}."
            self._rescue(front, "front.csv", "The front", cause)

    def _write(self, table: Result, path: Path, subject: str) -> bool:
        try:
            write_front(path, table, separator=self._separator)
        except WrittenElsewhere as error:
            self.failed = True
            say(f"hivefront: {error}")
        except HivefrontError as error:
            self._rescue(table, f"{path.stem}.csv", subject, str(error))
        else:
            return True
        return False

    def _rescue(self, table: Result, name: str, subject: str, cause: str) -> None:
        self.failed = True
        path = rescue(name, lambda other: write_front(other, table, separator=self._separator))
        if path:
            say(f"hivefront: {cause} {subject} is in {path} instead.")
        else:
            say(f"hivefront: {cause} {subject} follows here instead.\n{self._text(table)}")

    def _text(self, table: Result) -> str:
        return table_text(front_rows(table), self._separator)
