"""Qt's controls, changed so that they do not take the keyboard focus or the wheel by surprise."""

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

_MOST_VISIBLE_ITEMS = 40
_REMARK_LIST_WIDTH = 21  # in line heights
_REMARK_MARGIN = 6  # pixels


class Slider(QSlider):
    """It ignores the wheel, so that a form around it scrolls. Dragging it does not focus it."""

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
        self.setMaxVisibleItems(_MOST_VISIBLE_ITEMS)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def hidePopup(self) -> None:
        shown = self.view().isVisible()
        super().hidePopup()
        if shown:
            self.chosen_from_list.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class RemarkDelegate(QStyledItemDelegate):
    """Writes a remark at the right of each entry in a picker's list.

    An entry's data is a function that gives the remark, so none is made before the list opens.
    """

    def __init__(self, picker: QComboBox) -> None:
        super().__init__(picker)
        picker.view().setMinimumWidth(_REMARK_LIST_WIDTH * picker.fontMetrics().height())

    def paint(
        self,
        painter: QPainter,
        option: QStyleOptionViewItem,
        index: QModelIndex | QPersistentModelIndex,
    ) -> None:
        super().paint(painter, option, index)
        make_remark = index.data(Qt.ItemDataRole.UserRole)
        if not make_remark:
            return
        if option.state & QStyle.StateFlag.State_Selected:
            painter.setPen(option.palette.highlightedText().color())
        else:
            painter.setPen(option.palette.placeholderText().color())
        right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        painter.drawText(option.rect.adjusted(0, 0, -_REMARK_MARGIN, 0), right, make_remark())


class ToolButton(QToolButton):
    """A flat button for an action. A click does not focus it, so Space still plays the run."""

    def __init__(self, action: QAction) -> None:
        super().__init__(autoRaise=True)
        self.setDefaultAction(action)
        self.setAccessibleName(action.iconText())
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
