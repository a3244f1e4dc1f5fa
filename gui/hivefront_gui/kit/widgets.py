"""Small building blocks that keep the views alike. None reads a user's text as HTML."""

import html
import re
from collections.abc import Callable
from pathlib import Path
from typing import Literal, NamedTuple, TypeVar

from PySide6.QtCore import QSettings, QSignalBlocker, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPalette
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QFileDialog,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMessageBox,
    QPushButton,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from hivefront import HivefrontError
from hivefront_gui.kit.key_names import with_native_keys

_SUFFIX = re.compile(r"\*(\.\w+)")  # in a file dialog's filter, such as "Problem (*.toml)"

Outcome = TypeVar("Outcome")
BoxLayout = TypeVar("BoxLayout", bound=QBoxLayout)
Control = TypeVar("Control", bound=QWidget)
LayoutItem = QWidget | QLayout | tuple[QWidget | QLayout, int] | None


class SaveChoice(NamedTuple):
    """What the user has chosen in a dialog for saving."""

    path: Path
    file_filter: str


def line_height() -> int:
    """Return the height of a line in the application's font. Many sizes are multiples of it."""
    return QFontMetrics(QApplication.font()).height()


def label(
    text: str = "", tone: Literal["plain", "muted", "error", "bold"] = "plain", wrap: bool = False
) -> QLabel:
    """Make a label that never reads its text as HTML. Its colour follows the theme."""
    widget = QLabel(text)
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setWordWrap(wrap)
    if tone == "muted":
        widget.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    elif tone == "error":
        widget.setForegroundRole(QPalette.ColorRole.BrightText)
    elif tone == "bold":
        font = QFont()
        font.setBold(True)
        widget.setFont(font)
    return widget


def set_text_colour(widget: QLabel, colour: str) -> None:
    """Give a label a colour that the palette lacks. Call it again when the theme changes."""
    palette = QPalette()
    palette.setColor(widget.foregroundRole(), colour)
    widget.setPalette(palette)


def button(text: str, action: Callable[[], object], tip: str = "") -> QPushButton:
    widget = QPushButton(text)
    widget.setToolTip(with_native_keys(tip))
    widget.setAutoDefault(False)
    widget.clicked.connect(lambda: action())
    return widget


def show_number(box: QSpinBox, number: int) -> None:
    """Setting even the same number again would replace what the user is typing."""
    if number != box.value():
        with QSignalBlocker(box):
            box.setValue(number)


def named(widget: Control, name: str, tip: str = "") -> Control:
    """Give a control the name that a screen reader says, and a tooltip."""
    widget.setAccessibleName(name)
    widget.setToolTip(tip)
    return widget


def release_focus(widget: QWidget) -> None:
    """Give the focus to the nearest enclosing widget that takes it by a click."""
    parent = widget.parentWidget()
    while parent and parent.focusPolicy() != Qt.FocusPolicy.ClickFocus:
        parent = parent.parentWidget()
    if parent:
        parent.setFocus()


def as_html(text: str) -> str:
    """Escape text for a tooltip, which reads HTML."""
    return "<span>" + html.escape(text).replace("\n", "<br>") + "</span>"


def row(*items: LayoutItem, margin: int = 0, spacing: int = 6) -> QHBoxLayout:
    """Lay items out. `None` is a stretchy gap, and `(item, 1)` an item that stretches."""
    return _fill(QHBoxLayout(), items, margin, spacing)


def column(*items: LayoutItem, margin: int = 0, spacing: int = 6) -> QVBoxLayout:
    return _fill(QVBoxLayout(), items, margin, spacing)


def holder(layout: QLayout) -> QWidget:
    """Wrap a layout in a widget."""
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def message_box(parent: QWidget, title: str, text: str) -> QMessageBox:
    box = QMessageBox(QMessageBox.Icon.Warning, title, text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box


def show_error(parent: QWidget, text: str) -> None:
    """Show a message without blocking the caller."""
    box = message_box(parent, "Hivefront", text)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def attempt(parent: QWidget, act: Callable[[], Outcome]) -> Outcome | None:
    """Do what the user asked for, or say why it cannot be done."""
    try:
        return act()
    except HivefrontError as error:
        show_error(parent, str(error))
        return None


def show_note(parent: QWidget, title: str, text: str) -> None:
    box = message_box(parent, title, text)
    box.setIcon(QMessageBox.Icon.NoIcon)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def ask(
    parent: QWidget, title: str, text: str, *answers: str, cancel: str = "Cancel", details: str = ""
) -> str | None:
    """Return the chosen answer, or None. If there are `details`, cancelling is the default."""
    box = message_box(parent, title, text)
    box.setIcon(QMessageBox.Icon.Warning if details else QMessageBox.Icon.Question)
    box.setDetailedText(details)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    refusal = box.addButton(cancel, QMessageBox.ButtonRole.RejectRole)
    box.setDefaultButton(refusal if details else buttons[0])
    box.setEscapeButton(refusal)
    box.exec()
    box.deleteLater()
    for answer, answer_button in zip(answers, buttons, strict=True):
        if answer_button is box.clickedButton():
            return answer
    return None


def ask_folder(parent: QWidget, title: str) -> Path | None:
    name = QFileDialog.getExistingDirectory(parent, title, str(_last_folder()))
    return Path(name) if name else None


def ask_open_path(parent: QWidget, title: str, filters: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(_last_folder()), filters)
    return _remember_folder(name)


def ask_save_path(parent: QWidget, title: str, name: str, filters: str) -> SaveChoice | None:
    """Ask where to save. If the name has no suitable suffix, the chosen filter's is added."""
    chosen, kind = QFileDialog.getSaveFileName(parent, title, str(_last_folder() / name), filters)
    path = _remember_folder(chosen)
    if path is None:
        return None
    if path.suffix.lower() not in _SUFFIX.findall(filters):  # the .7 of "w1=0.7" is no suffix
        suffix = _SUFFIX.findall(kind or filters)[0]
        path = path.with_name(path.name.rstrip(".") + suffix)
        if path.exists() and not ask(parent, title, f"{path.name} exists.", "Replace it"):
            return None
    return SaveChoice(path, kind)


def _last_folder() -> Path:
    return Path(str(QSettings().value("folder", str(Path.cwd()))))


def _remember_folder(name: str) -> Path | None:
    if not name:
        return None
    QSettings().setValue("folder", str(Path(name).parent))
    return Path(name)


def _fill(layout: BoxLayout, items: tuple[LayoutItem, ...], margin: int, spacing: int) -> BoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for entry in items:
        item, stretch = entry if isinstance(entry, tuple) else (entry, 0)
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item, stretch)
        else:
            layout.addWidget(item, stretch)
    return layout
