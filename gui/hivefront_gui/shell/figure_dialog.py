"""The dialog in which a figure for a paper is chosen, previewed and saved."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QDialog, QFrame, QPlainTextEdit, QScrollArea, QWidget

from hivefront.figures import WIDTHS_MM, PaperFigure, Width, render_figure
from hivefront_gui.kit.background import Background, describe_error
from hivefront_gui.kit.controls import Picker
from hivefront_gui.kit.widgets import ask_save_path, button, column, label, named, row

_FILTERS = "PDF drawing (*.pdf);;SVG drawing (*.svg);;PNG picture (*.png)"
_PREVIEW_DPI = 110  # a little larger than in print
_SIZE = 790, 600  # pixels, in which a preview at page width fits
_CAPTION_LINES = 4


class FigureDialog(QDialog):
    """
    figure, print_width: choose what is saved.
    preview: shows it. `previewing` draws it, away from the window's thread.
    caption: the text that is saved beside it.
    save, numbers: the buttons that save the figure, and the table behind it.
    """

    save_requested = Signal(object, object, str)  # a PaperFigure, its path and its width

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export a figure for a paper")
        self._figures: Sequence[PaperFigure] = ()
        self._save_numbers: Callable[[], None] | None = None
        self.previewing = Background("preview")
        self.figure = Picker("Figure", 20)
        self.print_width = Picker("Width", 16)
        for name, millimetres in WIDTHS_MM.items():
            self.print_width.addItem(f"{name.capitalize()}, {millimetres} mm", name)
        self.preview = named(label(tone="muted"), "Preview")
        self.preview.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.caption = named(QPlainTextEdit(readOnly=True, tabChangesFocus=True), "Caption")
        self.caption.setFixedHeight((_CAPTION_LINES + 1) * self.fontMetrics().height())
        self.numbers = button("Save the numbers as CSV…", self._ask_numbers)
        self.save = button("Save the figure…", self._ask_path, "As PDF, SVG or PNG")
        self.save.setDefault(True)
        self._arrange()
        self.figure.activated.connect(self._show_figure)
        self.print_width.activated.connect(self._show_figure)
        self.previewing.done.connect(self._show_preview)
        self.previewing.failed.connect(self._show_error)

    def offer(self, figures: Sequence[PaperFigure], save_numbers: Callable[[], None]) -> None:
        """Open on the first figure. The width stays as it was last chosen."""
        self._figures = figures
        self._save_numbers = save_numbers
        self.figure.clear()
        self.figure.addItems([figure.title for figure in figures])
        self._show_figure()
        self.open()

    def _arrange(self) -> None:
        scrolling = QScrollArea(widgetResizable=True)
        scrolling.setFrameShape(QFrame.Shape.NoFrame)
        scrolling.setWidget(self.preview)
        self.setLayout(
            column(
                row(label("Figure"), (self.figure, 1), label("Width"), self.print_width),
                (scrolling, 1),
                label("Its caption is saved beside it: as LaTeX for a PDF, else as text.", "muted"),
                self.caption,
                row(self.numbers, None, button("Cancel", self.reject), self.save),
                margin=10,
            )
        )
        self.resize(*_SIZE)

    def _chosen(self) -> tuple[PaperFigure, Width]:
        return self._figures[self.figure.currentIndex()], self.print_width.currentData()

    def _show_figure(self) -> None:
        figure, width = self._chosen()
        dpi = _PREVIEW_DPI * self.devicePixelRatio()
        self.caption.setPlainText(figure.caption)
        self.preview.setText("Drawing…")
        self.previewing.submit(lambda request: render_figure(figure, "png", width, dpi))

    def _show_preview(self, png: bytes) -> None:
        pixmap = QPixmap()
        pixmap.loadFromData(png)
        pixmap.setDevicePixelRatio(self.devicePixelRatio())
        self.preview.setPixmap(pixmap)

    def _show_error(self, error: Exception) -> None:
        self.preview.setText(f"This figure cannot be drawn. {describe_error(error)}")

    def _ask_path(self) -> None:
        figure, width = self._chosen()
        if chosen := ask_save_path(self, "Save the figure", figure.name, _FILTERS):
            self.accept()
            self.save_requested.emit(figure, chosen.path, width)

    def _ask_numbers(self) -> None:
        if self._save_numbers:
            self._save_numbers()
