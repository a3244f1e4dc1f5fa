"""Exporting fronts, curves, pictures, animations and commands."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication, QInputDialog, QProgressDialog, QWidget

import hivefront as hf
from hivefront.figures import PaperFigure, Width, caption_path, save_figure
from hivefront.files import write_table
from hivefront_gui.front.model import rows_with_units
from hivefront_gui.kit.background import Background, describe_error
from hivefront_gui.kit.widgets import ask_save_path, attempt, show_error
from hivefront_gui.model.arrays import Ints
from hivefront_gui.model.curves import Measurer
from hivefront_gui.model.options import Pace
from hivefront_gui.model.run_figures import RunMoment, run_figures
from hivefront_gui.plots.pictures import PICTURE_FILTERS, Figure, save_picture
from hivefront_gui.shell.animation import MOST_SECONDS, Recorder
from hivefront_gui.shell.figure_dialog import FigureDialog
from hivefront_gui.views.explore import ExploreView

CSV_FILTERS = "CSV (*.csv);;CSV with semicolons and decimal commas (*.csv)"

_USUAL_SECONDS = 30  # of an animation


class _CsvTarget(NamedTuple):
    path: Path
    separator: str


class Exports(QObject):
    """Each export asks for a file's name, writes the file, and says so."""

    said = Signal(str)  # a message for the status bar

    def __init__(self, window: QWidget, explore: ExploreView) -> None:
        super().__init__()
        self._window = window
        self._explore = explore
        self.recorder = Recorder(explore.engine, explore.stage, explore.figure)
        self.background = Background("export")
        self.figure_dialog = FigureDialog(window)
        self._progress: QProgressDialog | None = None
        self.figure_dialog.save_requested.connect(self._save_figure)
        self.recorder.ended.connect(self._end_animation)
        self.background.done.connect(self._say)
        self.background.failed.connect(self._fail)

    def front(self, front: hf.Result | None, problem: hf.Problem, rows: Ints | None = None) -> None:
        if front is None or len(front.F) == 0:
            raise hf.HivefrontError("There is no front to export yet. Play the run first.")
        count = len(front.F if rows is None else rows)
        what = f"{count:,} of {len(front.F):,} solutions"
        name = "front.csv" if count == len(front.F) else "chosen.csv"
        if target := self._ask_csv(f"Export {what}", name):
            write_table(target.path, rows_with_units(front, rows, problem.units), target.separator)
            what += f", at evaluation {front.evaluations:,},"
            self.said.emit(" ".join([f"Wrote {what} to {target.path}.", *front.notes()]))

    def history(self) -> None:
        run = self._explore.current
        reference = self._explore.stage.look.reference
        if run is None or run.recording.reached.step == 0:
            raise hf.HivefrontError("There is no history to export yet. Play the run first.")
        if target := self._ask_csv("Export the convergence history", "history.csv"):

            def write(request: object) -> str:
                (curves,) = Measurer().measure([run.recording], reference, lambda: False)
                write_table(target.path, curves.rows(), target.separator)
                return f"Wrote the history to {target.path}."

            self.background.submit(write)

    def evaluations(self) -> None:
        if (recording := self._explore.recording) is None or recording.reached.step == 0:
            raise hf.HivefrontError("There is nothing to export yet. Play the run first.")
        if target := self._ask_csv("Export every evaluation", "evaluations.csv"):

            def write(request: object) -> str:
                run = hf.Run(recording.setup, history=False, recording=recording)
                run.seek(step=recording.reached.step)
                rows = rows_with_units(run.evaluated(), None, recording.setup.problem.units)
                write_table(target.path, rows, target.separator)
                return f"Wrote {run.position.evaluations:,} evaluations to {target.path}."

            self.said.emit(f"Writing {target.path}…")
            self.background.submit_next(write)

    def table(self, rows: Sequence[Sequence[object]]) -> None:
        if target := self._ask_csv("Export the table", "table.csv"):
            write_table(target.path, rows, target.separator)
            self.said.emit(f"Wrote the table to {target.path}.")

    def explored_figure(self, front: hf.Result | None) -> None:
        """Offer the front that Explore shows, with the pinned and imported ones beside it."""
        session = self._explore.session
        current = self._explore.current
        if current is None or front is None:
            raise hf.HivefrontError("There is no front to export yet. Play the run first.")
        run = session.pin_of(current.recording) or current
        with_others = "others" not in session.view.hidden
        others = self._explore.drawers.pinned if with_others else []
        moments = [
            RunMoment.at(other, other.recording.reached.evaluations)
            for other in others
            if other is not run
        ]
        moments.append(RunMoment(run, front.evaluations, front.F, front.feasible))
        scales = self._explore.stage.objectives.scales
        logarithmic = [objective in scales.log for objective in range(len(front.objectives))]
        figures = run_figures(moments, session.overlays, with_others, logarithmic)
        self.figure_dialog.offer(figures, lambda: attempt(self._window, self.history))

    def paper_figure(
        self, figures: Sequence[PaperFigure], rows: Sequence[Sequence[object]]
    ) -> None:
        """Let the user choose one of the figures, or save the `rows` of numbers behind them."""
        self.figure_dialog.offer(figures, lambda: attempt(self._window, lambda: self.table(rows)))

    def picture(self, figure: Figure) -> None:
        if chosen := ask_save_path(self._window, "Export a picture", "plot", PICTURE_FILTERS):
            save_picture(figure, chosen.path)
            self.said.emit(f"Wrote the plot to {chosen.path}.")

    def animation(self) -> None:
        if self._explore.engine.frame is None:
            raise hf.HivefrontError("The run is not ready yet.")
        self._explore.engine.pause()
        title = "Export an animation"
        pace = self._explore.session.view.pace
        question = f"It plays on from this moment at the present speed: {pace.value.lower()}."
        if pace == Pace.AUTOMATIC:
            question = "It shows a bee of each role from here on, then speeds up to the run's end."
        elif pace == Pace.BEE:
            question += "\nA bee takes about 4 seconds. For a whole cycle, cancel and choose "
            question += "Phase by phase, under the plots."
        question += "\nSeconds:"
        seconds, accepted = QInputDialog.getInt(
            self._window, title, question, _USUAL_SECONDS, 1, MOST_SECONDS
        )
        if accepted and (chosen := ask_save_path(self._window, title, "run.gif", "GIF (*.gif)")):
            self._progress = QProgressDialog("Recording…", "Cancel", 0, 100, self._window)
            self._progress.setWindowModality(Qt.WindowModality.WindowModal)
            self._progress.canceled.connect(self.recorder.cancel)
            self.recorder.progressed.connect(self._progress.setValue)
            self._progress.show()
            self.recorder.record(chosen.path, seconds)

    def copy(self, write: Callable[[hf.Setup], str]) -> None:
        QApplication.clipboard().setText(write(self._explore.setup))
        self.said.emit("Copied. It repeats this run to its end, edits included.")

    def shut_down(self) -> None:
        self.recorder.cancel()
        self.recorder.writer.close()
        self.background.close()
        self.figure_dialog.previewing.close()

    def _save_figure(self, figure: PaperFigure, path: Path, width: Width) -> None:
        def write(request: object) -> str:
            save_figure(figure, path, width)
            return f"Wrote the figure to {path}, and its caption to {caption_path(path).name}."

        self.said.emit(f"Writing {path}…")
        self.background.submit_next(write)

    def _ask_csv(self, title: str, name: str) -> _CsvTarget | None:
        chosen = ask_save_path(self._window, title, name, CSV_FILTERS)
        return _CsvTarget(chosen.path, _separator(chosen.file_filter)) if chosen else None

    def _end_animation(self, error: str) -> None:
        if self._progress:
            self._progress.deleteLater()
            self._progress = None
        if error:
            show_error(self._window, error)
        else:
            self.said.emit("Wrote the animation.")

    def _say(self, text: str) -> None:
        self.said.emit(text)

    def _fail(self, error: Exception) -> None:
        show_error(self._window, describe_error(error))


def _separator(file_filter: str) -> str:
    return ";" if "semicolons" in file_filter else ","
