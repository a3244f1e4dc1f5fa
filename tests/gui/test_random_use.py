"""Seeded, random actions. Qt's handlers may not raise, hang or leak a thread.

What an action finds on screen depends on timing, so a seed alone may not repeat a failure. Each
action is therefore logged before it is taken, and HIVEFRONT_REPLAY=LOG takes those actions again.
"""

import json
import os
import random
import time
from pathlib import Path

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLineEdit, QSlider, QWidget

import hivefront as hf
from hivefront_gui.plots.canvas import Painted
from hivefront_gui.plots.plot_view import PlotView
from hivefront_gui.shell.garbage import collect_all
from hivefront_gui.views.timeline import Timeline

ACTIONS = int(os.environ.get("HIVEFRONT_RANDOM_ACTIONS", 250))
MINUTES = float(os.environ.get("HIVEFRONT_RANDOM_MINUTES", 0))  # for each seed, at least
SEEDS = os.environ.get("HIVEFRONT_RANDOM_SEEDS", "1 2").split()
REPLAY = os.environ.get("HIVEFRONT_REPLAY")
PROBLEMS = [
    "Where to live, lake",
    "Binh-Korn",
    "Tanaka",
    "UF1",
    "CF4",
    "UF8",
    "DTLZ2",
    "Disc brake",
]
KEYS = ["Space", "Space", "Right", "Right", "Left", "Home", "End", "]", "[", "PgDown", "PgUp"]
KEYS += ["Ctrl+P", "Esc", *"01234"]
TEXTS = ["2", "4", "6", "0.5", "30", "500", "0", "-1", "", "auto", "1 2", "1e400", "<b>", "f1 < 1"]
WITH_DIALOGS = (
    "Quit",
    "Export an Animation",
    "Export a Web Page",
    "Set a Homework",
    "Your Own Problem",
)
WEIGHTS = {"key": 50, "point": 30, "pick": 20, "slide": 20, "type": 20, "button": 20, "menu": 20}
WEIGHTS |= {"explore": 8, "resize": 5, "save": 4, "open": 4, "reopen": 1}
TARGETS = {
    "point": (Painted, PlotView, Timeline),
    "pick": QComboBox,
    "slide": QSlider,
    "type": QLineEdit,
    "button": QAbstractButton,
}


def usable_widgets(window, action):
    """Name each by its class, its accessible name or text, and its place among its like."""
    found = {}
    for widget in window.findChildren(QWidget):
        if isinstance(widget, TARGETS[action]) and widget.isVisible() and widget.isEnabled():
            text = widget.text() if isinstance(widget, QAbstractButton) else ""
            name = f"{type(widget).__name__} {widget.accessibleName() or text}"
            place = sum(each.startswith(f"{name} #") for each in found)
            found[f"{name} #{place}"] = widget
    return found


def choose_action(user, dice):
    """Return the next action as JSON types, with all that chance decides about it."""
    (action,) = dice.choices(list(WEIGHTS), list(WEIGHTS.values()))
    entry = {"action": action, "settled": user.engine.settled}
    if action in TARGETS:
        widgets = usable_widgets(user.window, action)
        widgets = {name: w for name, w in widgets.items() if w is not user.explore.form.own}
        if not widgets:
            return choose_action(user, dice)
        entry["target"] = dice.choice(list(widgets))
        widget = widgets[entry["target"]]
    if action == "key":
        entry["value"] = dice.choice(KEYS)
    elif action == "menu":
        texts = [text for text in user.commands() if text not in WITH_DIALOGS and "/" not in text]
        entry["value"] = (
            dice.choice(texts),
            dice.choice(["Discard", "Overlay", "Use as reference", ""]),
        )
    elif action == "pick":
        texts = [widget.itemText(place) for place in range(widget.count())]
        texts = [text for text in texts if "million" not in text and "cycles" not in text]
        entry["value"] = dice.choice(PROBLEMS if "ZDT6" in texts else texts or [""])
    elif action == "slide":
        entry["value"] = dice.randint(0, widget.maximum())
    elif action == "type":
        entry["value"] = dice.choice(TEXTS)
    elif action == "point":
        entry["value"] = [dice.randrange(max(size, 1)) for size in widget.size().toTuple()]
    elif action == "resize":
        entry["value"] = dice.randint(500, 1400), dice.randint(300, 900)
    return entry


def take_action(user, entry, folder):
    action, value = entry["action"], entry.get("value")
    widget = usable_widgets(user.window, action)[entry["target"]] if action in TARGETS else None
    if action == "key":
        user.press(value)
    elif action == "explore":
        user.menu("Explore")
    elif action == "menu":
        text, answer = value
        names = {"Export a Picture for Slides": "plot.svg", "Copy the Lessons to Edit": ""}
        user.answers[:] = [answer]
        user.menu(
            text, folder / ("w.hive" if "Workspace" in text else names.get(text, "front.csv"))
        )
    elif action == "save":
        user.menu("Save Workspace As", folder / "w.hive")
    elif action == "open":
        user.answers[:] = ["Discard"]
        user.menu("Open", folder / "w.hive")
    elif action == "pick" and value:
        user.pick(widget, value)
    elif action == "slide":
        widget.setValue(value)
    elif action == "type":
        user.type(widget, value)
    elif action == "button":
        user.expect_file(None)
        user.answers[:] = ["Remove"]
        user.click(widget, QPoint(6, widget.height() // 2))
    elif action == "point":
        user.click(widget, QPoint(*value))
    elif action == "resize":
        user.window.resize(*value)
    elif action == "reopen":
        user.close_all()
        user.launch()
    user.qtbot.wait(1)
    user.window.exports.figure_dialog.reject()
    user.wait(lambda: not QApplication.activeModalWidget())


def use_at_random(user, seed, count, folder):
    dice, log = random.Random(seed), folder / "actions.jsonl"
    print(f"To take these actions again: HIVEFRONT_REPLAY={log} pytest {__file__} -k replay")
    end = time.monotonic() + 60 * MINUTES
    with log.open("w", buffering=1) as lines:  # line by line, so that it survives a crash
        while count > 0 or time.monotonic() < end:
            count -= 1
            entry = choose_action(user, dice)
            print(json.dumps(entry), file=lines)
            take_action(user, entry, folder)
            if count % 100 == 0:
                collect_all()  # as the application does on a timer
    return log


def replay(user, log, folder):
    for entry in map(json.loads, log.read_text().splitlines()):
        if entry["settled"] and not user.engine.playing:
            user.settle()
        if "target" in entry:
            user.wait(
                lambda entry=entry: entry["target"] in usable_widgets(user.window, entry["action"])
            )
        take_action(user, entry, folder)


def check_the_run(user):
    user.menu("Explore")
    user.engine.pause()
    now = user.settle()
    (headless := hf.Run(now.setup, history=False)).advance(steps=now.step)
    assert headless.result().X.tolist() == now.front.X.tolist()
    assert not [text for text in user.messages if "Error:" in text]


@pytest.mark.parametrize("seed", SEEDS)
def test_random_use(user, tmp_path, seed):
    use_at_random(user, seed, ACTIONS, tmp_path)
    check_the_run(user)


def test_replay(user, tmp_path):
    if REPLAY:
        replay(user, Path(REPLAY), tmp_path)
        check_the_run(user)
        return
    entries = [
        {"action": "pick", "target": "Picker Problem #0", "value": "Tanaka"},
        {"action": "type", "target": "ValueEdit seed #0", "value": "6"},
        {"action": "key", "value": "Right"},
    ]
    log = tmp_path / "written.jsonl"
    log.write_text("".join(json.dumps({**entry, "settled": True}) + "\n" for entry in entries))
    replay(user, log, tmp_path)
    now = user.settle()
    assert (now.setup.problem.name, now.setup.seed, now.step) == ("Tanaka", 6, 6)
