"""What a first launch says."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame

from hivefront_gui.kit.widgets import button, label, row

_TEXT = """\
Hivefront shows a colony of artificial bees seeking the best trade-offs between goals.
Press Space to watch them, one bee at a time. Each flower is a possible solution.
New to this? The Learn menu has short lessons that start from the beginning."""


class Welcome(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.text, self.leave = label(_TEXT, wrap=True), button("Close", self.hide)
        self.leave.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setLayout(row((self.text, 1), self.leave, margin=8))
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.hide()
