"""Opens an installed Hivefront: the moving hive, a lesson, an example and its export."""

import sys
import time
from pathlib import Path

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QFileDialog

from hivefront_gui import app


def wait(condition):
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline
        QApplication.processEvents()
        time.sleep(0.005)


assert "site-packages" in app.__file__
window = app.start()
explore = window.explore
actions = {a.text().replace("&", "").rstrip("…"): a for a in window.findChildren(QAction)}
assert not window.windowIcon().pixmap(32).isNull()

wait(lambda: explore.engine.settled)
actions["Play or Pause"].trigger()
wait(lambda: explore.stage.caption.text.startswith("Employed bee 1"))
before = explore.stage.grab().toImage()
wait(lambda: explore.stage.grab().toImage() != before)

actions["1  Dominance"].trigger()
for stop in explore.guide.lesson.stops:
    wait(lambda: not explore.guide.travelling)
    if stop.ask:
        explore.guide.next.click()
    assert explore.guide.text.text() == stop.text
    explore.guide.next.click()

actions["Your Own Problem"].trigger()
window.editor.templates.textActivated.emit("Welded beam")
window.editor.solve.click()
wait(lambda: explore.setup.problem.name == "Welded beam" and explore.engine.settled)

QFileDialog.getSaveFileName = lambda *_: (sys.argv[1], "")
actions["Export the Front as CSV"].trigger()
assert len(Path(sys.argv[1]).read_text().splitlines()) == 101
assert window.close()
