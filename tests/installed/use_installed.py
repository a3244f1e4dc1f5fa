"""Opens an installed Hivefront: the opening, a lesson and its page, an example and its export.

The opening plays to its end at the automatic pace, or with HIVEFRONT_QUICK=1 at full speed.
"""

import os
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
if os.environ.get("HIVEFRONT_QUICK"):
    actions["Run to the End"].trigger()
wait(lambda: "as good as the true front" in explore.stage.caption.text)
wait(explore.stage.narration.export.isVisible)
assert explore.engine.frame.snapshot.finished
print(explore.stage.caption.text)

guide = explore.guide
actions["2  Dominance"].trigger()
for stop in guide.lesson.stops:
    wait(lambda: not guide.travelling)
    if stop.question:
        guide.controls.next.click()
    assert "dominates" in guide.banner.text()
    guide.controls.next.click()
assert guide.lesson is None

page = Path(sys.argv[1]).with_suffix(".html")
actions["2  Dominance"].trigger()
QFileDialog.getSaveFileName = lambda *_: (str(page), "")
actions["Export a Web Page"].trigger()
assert "data:image/webp" in page.read_text(encoding="utf-8")
guide.end()

actions["Your Own Problem"].trigger()
window.editor.templates.textActivated.emit("Welded beam")
window.editor.solve.click()
wait(lambda: explore.setup.problem.name == "Welded beam" and explore.engine.settled)

QFileDialog.getSaveFileName = lambda *_: (sys.argv[1], "")
actions["Export the Front as CSV"].trigger()
assert len(Path(sys.argv[1]).read_text().splitlines()) == 101
assert window.close()
