"""The Learn menu's commands: lessons to edit, homework, and web pages."""

from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication, QInputDialog, QProgressDialog, QWidget

import hivefront as hf
from hivefront.files import MAX_TOML_BYTES, read_text, write_text
from hivefront_gui.kit.widgets import ask_folder, ask_save_path, show_note
from hivefront_gui.model.homework import file_stem, homework_file, read_results
from hivefront_gui.model.lesson import built_in_lessons, read_lesson
from hivefront_gui.teach.homework_dialogs import HomeworkForm, ResultsDialog
from hivefront_gui.teach.web.stage_pages import MOST_STEPS, Stretch
from hivefront_gui.teach.web.waiting import Work
from hivefront_gui.teach.web.writing import write_class_pages, write_lesson_page, write_run_page
from hivefront_gui.views.explore import ExploreView

_WEB_PAGE = "Web page (*.html)"
_USUAL_STEPS = 12


class Learning(QObject):
    said = Signal(str)  # a message for the status bar

    def __init__(self, window: QWidget, explore: ExploreView) -> None:
        super().__init__(window)
        self._window = window
        self._explore = explore

    def copy_lessons(self) -> None:
        if folder := ask_folder(self._window, "Copy the lessons into a folder"):
            lessons = built_in_lessons().values()
            missing = [path for path in lessons if not (folder / path.name).exists()]
            for path in missing:
                write_text(folder / path.name, read_text(path, MAX_TOML_BYTES))
            self.said.emit(
                f"Copied {len(missing)} lessons to {folder}. Edit one, then use File > Open."
            )

    def set_homework(self) -> None:
        form = HomeworkForm(self._window)
        accepted = form.exec()
        form.deleteLater()
        if not accepted:
            return
        title = form.title.text().strip() or "Homework"
        text = homework_file(title, form.questions())
        students = form.students()
        name = f"{file_stem(title)}.toml"
        if chosen := ask_save_path(self._window, "Save the homework", name, "Lesson (*.toml)"):
            write_text(chosen.path, text)
            self._hand_out(chosen.path, students)

    def read_results(self) -> None:
        if folder := ask_folder(self._window, "Choose the folder with the students' CSV files"):
            ResultsDialog(self._window, read_results(folder)).open()

    def export_page(self) -> None:
        """Export the open lesson, or else the run from this moment on."""
        guide = self._explore.guide
        title = "Export a web page"
        if guide.lesson:
            name = f"{file_stem(guide.lesson.title)}.html"
            student = guide.sheet.student if guide.sheet else ""
            if chosen := ask_save_path(self._window, title, name, _WEB_PAGE):
                self._write(write_lesson_page(guide.lesson, chosen.path, student), chosen.path)
            return
        stretch = self._ask_stretch(title)
        if stretch and (chosen := ask_save_path(self._window, title, "run.html", _WEB_PAGE)):
            name = self._explore.figure().title
            self._write(write_run_page(name, stretch, chosen.path), chosen.path)

    def _hand_out(self, path: Path, students: list[str]) -> None:
        message = f"Give your students {path}. They open it in Hivefront with File > Open."
        folder = path.with_name(f"{path.stem}-pages")
        work = write_class_pages(read_lesson(path), students, folder)
        if students and self._write(work, folder, pages=len(students)):
            message += f"\n\nOr give each their own web page, from {folder}."
        message += (
            "\n\nEach hands in a CSV file. Put these in one folder, and choose "
            "Learn > Read Homework Results."
        )
        show_note(self._window, "The homework is ready", message)

    def _ask_stretch(self, title: str) -> Stretch | None:
        self._explore.engine.pause()
        if (run := self._explore.current) is None:
            raise hf.HivefrontError("The run is not ready yet.")
        view = self._explore.session.view
        stretch = Stretch(run.recording, run.step, _USUAL_STEPS, view)
        question = f"{stretch.description()}\nPictures:"
        count, accepted = QInputDialog.getInt(
            self._window, title, question, _USUAL_STEPS, 1, MOST_STEPS
        )
        return stretch._replace(pictures=count) if accepted else None

    def _write(self, work: Work[None], path: Path, pages: int = 0) -> bool:
        """Do the work in small pieces, between which the window goes on. Say if it was finished."""
        progress = QProgressDialog("Drawing the pictures…", "Cancel", 0, pages, self._window)
        progress.setAutoReset(False)
        progress.setValue(0)
        progress.setWindowModality(Qt.WindowModality.WindowModal)
        progress.show()
        try:
            for written in work:
                if written:
                    progress.setValue(min(progress.value() + 1, pages))
                QApplication.processEvents()
                if progress.wasCanceled():
                    return False
        finally:
            work.close()
            progress.hide()
            progress.deleteLater()
        self.said.emit(f"Wrote {path}.")
        return True
