"""Thousands of seeded, random actions. Qt's handlers may not raise, hang or leak a thread."""

import os
import random

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLineEdit, QSlider, QWidget

import hivefront as hf
from hivefront_gui.plots.canvas import Painted
from hivefront_gui.views.timeline import Timeline

ACTIONS = 1000
SEEDS = os.environ.get("HIVEFRONT_RANDOM_SEEDS", "1 2 3").split()
PROBLEMS = ["Binh-Korn", "Tanaka", "UF1", "CF4", "UF8", "DTLZ2", "Disc brake"]
KEYS = [
    "Space",
    "Space",
    "Right",
    "Right",
    "Left",
    "Home",
    "End",
    "]",
    "[",
    "PgDown",
    "PgUp",
    "Ctrl+P",
    *"1234",
    "Esc",
]
TEXTS = ["2", "4", "6", "0.5", "30", "500", "0", "-1", "", "auto", "1 2", "1e400", "<b>", "f1 < 1"]
LEFT_ALONE = (
    "Quit",
    "Export an Animation",
    "Your Own Problem",
)  # they wait in dialogs of their own


class Monkey:
    def __init__(self, user, seed, folder):
        self.user, self.random, self.folder = user, random.Random(seed), folder

    def any(self, *kinds):
        found = [w for w in self.user.window.findChildren(QWidget) if isinstance(w, kinds)]
        usable = [w for w in found if w.isVisible() and w.isEnabled()]
        return self.random.choice(usable) if usable else None

    def key(self):
        self.user.press(self.random.choice(KEYS))

    def explore(self):
        self.user.menu("Explore")

    def menu(self):
        text = self.random.choice(
            [t for t in self.user.commands() if t not in LEFT_ALONE and "/" not in t]
        )
        name = {"Export the Plot": "plot.svg", "Copy the Lessons to Edit": ""}.get(
            text, "front.csv"
        )
        self.user.answers[:] = [self.random.choice(["Discard", "Overlay", "Use as reference", ""])]
        self.user.menu(text, self.folder / ("w.hive" if "Workspace" in text else name))

    def save(self):
        self.user.menu("Save Workspace As", self.folder / "w.hive")

    def open(self):
        self.user.answers[:] = ["Discard"]
        self.user.menu("Open", self.folder / "w.hive")

    def pick(self):
        if (picker := self.any(QComboBox)) and picker.count():
            texts = [picker.itemText(i) for i in range(picker.count())]
            texts = [t for t in texts if "million" not in t and "cycles" not in t]
            self.user.pick(picker, self.random.choice(PROBLEMS if "ZDT6" in texts else texts))

    def slide(self):
        if slider := self.any(QSlider):
            slider.setValue(self.random.randint(0, slider.maximum()))

    def type(self):
        if field := self.any(QLineEdit):
            self.user.type(field, self.random.choice(TEXTS))

    def button(self):
        if (button := self.any(QAbstractButton)) and button is not self.user.explore.form.own:
            self.user.expect_file(None)
            self.user.answers[:] = ["Remove"]
            self.user.click(button, QPoint(6, button.height() // 2))

    def point(self):
        if widget := self.any(Painted, Timeline):
            x, y = (self.random.randrange(max(size, 1)) for size in widget.size().toTuple())
            self.user.qtbot.mouseClick(widget, Qt.MouseButton.LeftButton, pos=QPoint(x, y))

    def reopen(self):
        self.user.close_all()
        self.user.launch()


WEIGHTS = {
    **{"key": 50, "point": 30, "pick": 20, "slide": 20, "type": 20, "button": 20, "menu": 20},
    **{"explore": 8, "save": 4, "open": 4, "reopen": 1},
}


@pytest.mark.parametrize("seed", SEEDS)
def test_random_use(user, tmp_path, seed):
    monkey = Monkey(user, seed, tmp_path)
    for action in monkey.random.choices(list(WEIGHTS), list(WEIGHTS.values()), k=ACTIONS):
        getattr(monkey, action)()
        user.qtbot.wait(1)
        user.wait(lambda: not QApplication.activeModalWidget())
    user.menu("Explore")
    user.engine.pause()
    now = user.settle()
    (replay := hf.Run(now.setup, history=False)).advance(steps=now.step)
    assert replay.result().X.tolist() == now.front.X.tolist()
    assert not [text for text in user.messages if "Error:" in text]
