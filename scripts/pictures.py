"""Regenerates the manual's pictures from the real window, and the icon from its source."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

import hivefront as hf
from hivefront.studies import Study
from hivefront_gui.app import start
from hivefront_gui.model.recipe import Recipe
from hivefront_gui.shell.window import ICON

ASSETS = Path(__file__).parents[1] / "assets"
PICTURES = ASSETS / "pictures"


def wait(condition, at_least=0.3):
    began = time.monotonic()
    while time.monotonic() < began + at_least or not condition():
        QApplication.processEvents()
        time.sleep(0.005)


def show(window, problem, algorithm, preset, moment, **changes):
    explore = window.explore
    recipe = Recipe(hf.get_problem(problem), hf.get_algorithm(algorithm), preset, changes=changes)
    explore.load(recipe.setup())
    explore.engine.seek(evaluations=moment)
    wait(lambda: explore.engine.settled)


def shoot(window, name):
    wait(lambda: not window.explore.drawers.convergence.background.busy, at_least=1.6)
    window.statusBar().clearMessage()
    window.grab().save(str(PICTURES / f"{name}.png"))


def draw_icon():
    image = QImage(256, 256, QImage.Format.Format_ARGB32)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(ASSETS / "icon.svg")).render(painter)
    image.save(str(ICON))


def main():
    PICTURES.mkdir(exist_ok=True)
    window = start()
    window.showNormal()
    window.resize(1366, 740)
    explore, recorder, ended = window.explore, window.exports.recorder, []
    draw_icon()

    view = window.session.view
    wait(lambda: explore.engine.settled and explore.stage.decisions.flat.map)
    recorder.ended.connect(ended.append)
    recorder.record(PICTURES / "hive.gif", 28)
    wait(lambda: ended)

    show(window, "Where to live", "dmcmoabc", "Demo", 0, colony_size=6)
    explore.engine.step_to(hf.Milestone.MIGRATION)
    view.drawer = "Numbers"
    wait(lambda: explore.engine.settled and not explore.stage.playhead.moving)
    shoot(window, "explore")

    view.dark = True
    view.drawer = ""
    show(window, "DTLZ2", "moabc", "Demo", 200_000)
    explore.engine.play()
    shoot(window, "space")
    view.dark = False
    view.decision_space = False

    window.solve(hf.get_problem("Welded beam"))
    wait(lambda: explore.engine.settled)
    explore.drawers.front.filter.setText("4 <= cost <= 22")
    explore.drawers.front.knee.setChecked(True)
    shoot(window, "choose")

    show(window, "UF1", "moabc", "Akbari 2012", 0)
    window.show_view("Tune")
    problems = [hf.get_problem(name) for name in ("UF1", "UF3", "UF6", "UF9", "CF3")]
    window.tune.bar.changed.emit(lambda tuning: tuning.with_problems(problems))
    window.tune.bar.changed.emit(lambda tuning: tuning.with_values({"w1": 1.1}))
    wait(lambda: not window.tune.busy, at_least=2)
    if window.tune.run.isVisible():  # it has been waiting to be asked
        window.tune.run.click()
    wait(lambda: not window.tune.busy)
    shoot(window, "tune")

    window.show_view("Study")
    window.study.propose(Study(["UF2"], hf.algorithm_names()[:4], seeds=15), start=False)
    window.study.toggle()
    wait(lambda: not window.study.busy)
    shoot(window, "study")
    window.session.mark_saved(None, window.session.state(explore.recording))
    window.close()


if __name__ == "__main__":
    if "--here" in sys.argv:
        main()
    else:
        with tempfile.TemporaryDirectory() as home:
            screen = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1400x1000x24"]
            fresh = {**os.environ, "XDG_CONFIG_HOME": home, "XDG_DATA_HOME": home}
            sys.exit(subprocess.call([*screen, sys.executable, __file__, "--here"], env=fresh))
