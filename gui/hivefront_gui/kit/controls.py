"""Qt's controls, changed to leave the keys and the wheel where the user expects them."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QAction, QPainter, QWheelEvent
from PySide6.QtWidgets import (
    QComboBox,
    QSlider,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QToolButton,
)


class Slider(QSlider):
    """Leaves the wheel to a scrolling form, and the focus where it was when dragged."""

    def __init__(self, name: str, notches: int) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setAccessibleName(name)
        self.setRange(0, notches)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Picker(QComboBox):
    """A combo box that long entries do not widen, and that a scrolling wheel does not change."""

    chosen_from_list = Signal()  # and not by the arrow keys

    def __init__(self, name: str, characters: int = 8) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(characters)
        self.setMaxVisibleItems(40)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def hidePopup(self) -> None:
        shown = self.view().isVisible()
        super().hidePopup()
        if shown:
            self.chosen_from_list.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Annotating(QStyledItemDelegate):
    """Writes a remark at the right of each entry in a picker's list.

    An entry's data is a function that gives the remark, so none is made before the list opens.
    """

    def __init__(self, picker: QComboBox) -> None:
        super().__init__(picker)
        picker.view().setMinimumWidth(21 * picker.fontMetrics().height())

    def paint(
        self,
        painter: QPainter,
        option: QStyleOptionViewItem,
        index: QModelIndex | QPersistentModelIndex,
    ) -> None:
        super().paint(painter, option, index)
        if remark := index.data(Qt.ItemDataRole.UserRole):
            lit, palette = option.state & QStyle.StateFlag.State_Selected, option.palette
            painter.setPen(
                (palette.highlightedText() if lit else palette.placeholderText()).color()
            )
            right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            painter.drawText(option.rect.adjusted(0, 0, -6, 0), right, remark())


class ToolButton(QToolButton):
    """A flat button for an action. A click leaves the focus, and so Space, where it was."""

    def __init__(self, action: QAction) -> None:
        super().__init__(autoRaise=True)
        self.setDefaultAction(action)
        self.setAccessibleName(action.iconText())
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
