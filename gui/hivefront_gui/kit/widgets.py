"""Small building blocks that keep the views alike, and users' text plain."""

import html
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Literal, TypeVar

from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import QFont, QPalette
from PySide6.QtWidgets import (
    QBoxLayout,
    QFileDialog,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QLayout,
    QMessageBox,
    QPushButton,
    QTableWidget,
    QVBoxLayout,
    QWidget,
)

from hivefront import HivefrontError

_SUFFIX = re.compile(r"\*(\.\w+)")

Outcome = TypeVar("Outcome")
Box = TypeVar("Box", bound=QBoxLayout)
Control = TypeVar("Control", bound=QWidget)
Item = QWidget | QLayout | tuple[QWidget | QLayout, int] | None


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


def button(text: str, action: Callable[[], object], tip: str = "") -> QPushButton:
    widget = QPushButton(text)
    widget.setToolTip(tip)
    widget.setAutoDefault(False)
    widget.clicked.connect(lambda: action())
    return widget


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


def table_widget(name: str, header: Sequence[str]) -> QTableWidget:
    table = QTableWidget(0, len(header))
    table.setAccessibleName(name)
    table.setHorizontalHeaderLabels(header)
    table.setTabKeyNavigation(False)
    table.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
    table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 6)
    table.verticalHeader().hide()
    return table


def as_html(text: str) -> str:
    """Escape text for a tooltip, which reads HTML."""
    return "<span>" + html.escape(text).replace("\n", "<br>") + "</span>"


def row(*items: Item, margin: int = 0, spacing: int = 6) -> QHBoxLayout:
    """Lay items out. `None` is a stretchy gap, and `(item, 1)` an item that stretches."""
    return _fill(QHBoxLayout(), items, margin, spacing)


def column(*items: Item, margin: int = 0, spacing: int = 6) -> QVBoxLayout:
    return _fill(QVBoxLayout(), items, margin, spacing)


def holder(layout: QLayout) -> QWidget:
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
    """Return the chosen answer, or None. With `details` to read first, Return cancels."""
    box = message_box(parent, title, text)
    box.setIcon(QMessageBox.Icon.Warning if details else QMessageBox.Icon.Question)
    box.setDetailedText(details)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    refusal = box.addButton(cancel, QMessageBox.ButtonRole.RejectRole)
    box.setDefaultButton(refusal if details else buttons[0])
    box.setEscapeButton(refusal)
    box.exec()
    box.deleteLater()
    return next(
        (a for a, b in zip(answers, buttons, strict=True) if b is box.clickedButton()), None
    )


def ask_folder(parent: QWidget, title: str) -> Path | None:
    name = QFileDialog.getExistingDirectory(parent, title, str(_last_folder()))
    return Path(name) if name else None


def ask_open_path(parent: QWidget, title: str, filters: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(_last_folder()), filters)
    return _remember(name)


def ask_save_path(parent: QWidget, title: str, name: str, filters: str) -> tuple[Path, str] | None:
    """Return the path and the chosen filter. A name without a suffix on offer gets the filter's."""
    chosen, kind = QFileDialog.getSaveFileName(parent, title, str(_last_folder() / name), filters)
    path = _remember(chosen)
    if path is None:
        return None
    if path.suffix.lower() not in _SUFFIX.findall(filters):  # `w1=0.7` has none
        path = path.with_name(path.name.rstrip(".") + _SUFFIX.findall(kind or filters)[0])
        if path.exists() and not ask(parent, title, f"{path.name} exists.", "Replace it"):
            return None
    return path, kind


def _last_folder() -> Path:
    return Path(str(QSettings().value("folder", str(Path.cwd()))))


def _remember(name: str) -> Path | None:
    if not name:
        return None
    QSettings().setValue("folder", str(Path(name).parent))
    return Path(name)


def _fill(layout: Box, items: tuple[Item, ...], margin: int, spacing: int) -> Box:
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
