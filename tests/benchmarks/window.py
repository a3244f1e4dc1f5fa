"""The window's speed: start-up, frame times and flat-out play. `speed.py` runs this under Xvfb."""

import functools
import os
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np
from targets import Targets

LAUNCH = """
import os
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from hivefront_gui import app

def started(start=app.start):
    window = start()
    while not window.windowHandle().isExposed():
        QApplication.processEvents()
    QApplication.processEvents()
    print(flush=True)
    window.explore.engine.framed.connect(lambda frame: frame.snapshot.step and os._exit(0))
    window.explore.transport.toggle()
    return window

app.start = started
app.main([])
"""
SCENES = (
    ("2D", 16, "UF1", "moabc", {}),
    ("2D", 16, "UF1", "rmoabc", {}),
    ("2D", 16, "CF4", "dmcmoabc", {}),
    ("3D", 33, "UF8", "moabc", {}),
    ("3D", 33, "UF8", "rmoabc", {}),
    ("2D, 10× the bees and archive", 100, "UF1", "rmoabc", {"bees": 1000, "archive": 1000}),
)


def launch(cache):
    """Return the seconds until the window is on screen, and until the first bee has moved."""
    began, environment = time.perf_counter(), {**os.environ, "HIVEFRONT_CACHE": cache}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # as on a user's machine
    with subprocess.Popen(
        [sys.executable, "-c", LAUNCH], env=environment, stdout=subprocess.PIPE
    ) as child:
        child.stdout.readline()
        shown = time.perf_counter() - began
    return shown, time.perf_counter() - began


def spin_until(condition):
    from PySide6.QtCore import QEventLoop, QTimer

    loop, timer = QEventLoop(), QTimer(interval=4)
    timer.timeout.connect(lambda: condition() and loop.quit())
    timer.start()
    loop.exec()


def rest(seconds):
    """Let the view come to a standstill."""
    until = time.perf_counter() + seconds
    spin_until(lambda: time.perf_counter() > until)


def frame_times(explore, setup):
    """Play at 10,000 steps a second. A frame is timed from its arrival until it is painted."""
    from PySide6.QtWidgets import QApplication

    from hivefront_gui.model.options import Pace

    engine, times, gaps, arrived = explore.engine, [], [], []
    explore.load(setup)
    engine.seek(evaluations=100_000)
    spin_until(lambda: engine.settled and not explore.drawers.convergence.background.busy)
    explore.session.view.pace = Pace.FULL_SPEED
    explore.transport.speed.setValue(9)
    engine.framed.disconnect(explore._show_frame)
    engine.framed.connect(arrived.append)
    engine.play()
    deadline = time.perf_counter() + 5
    while (began := time.perf_counter()) < deadline:
        QApplication.processEvents()
        if arrived:
            explore._show_frame(arrived.pop())
            QApplication.sendPostedEvents()
            QApplication.sendPostedEvents()  # the scene's update asks for the repaint
            times.append(time.perf_counter() - began)
        gaps.append(time.perf_counter() - began)
        time.sleep(0.001)
    engine.framed.disconnect(arrived.append)
    engine.framed.connect(explore._show_frame)
    return 1000 * np.percentile(times, 95), 1000 * max(gaps)


def hive_frame_times(explore, setup, pace):
    """Play with captions. A frame is one pass of the event loop in which the stage is redrawn."""
    from PySide6.QtWidgets import QApplication

    explore.load(setup)
    explore.session.view.pace, times, drawn = pace, [], []
    explore.engine.seek(step=5)
    spin_until(lambda: explore.engine.settled)
    rest(1)
    explore.transport.speed.setValue(5)
    explore.stage.drawn.connect(note := lambda: drawn.append(True))
    explore.engine.play()
    deadline = time.perf_counter() + 12
    while (began := time.perf_counter()) < deadline:
        QApplication.processEvents()
        if drawn:
            QApplication.sendPostedEvents()
            times.append(time.perf_counter() - began)
            drawn.clear()
        time.sleep(0.001)
    explore.stage.drawn.disconnect(note)
    return 1000 * np.percentile(times, 95)


def longest_seek(explore, setup):
    """Scrub to random moments of a finished run. A seek is timed until it is painted."""
    from PySide6.QtWidgets import QApplication

    explore.load(setup)
    explore.engine.finish()
    spin_until(lambda: explore.engine.settled)
    times = []
    for moment in np.random.default_rng(1).integers(setup.evaluations, size=40).tolist():
        began = time.perf_counter()
        explore.transport.timeline.sought.emit(moment)
        spin_until(lambda: explore.engine.settled)
        QApplication.sendPostedEvents()
        times.append(time.perf_counter() - began)
    return 1000 * max(times)


def share_of_headless(explore, setup):
    import hivefront as hf

    shares = []
    for _ in range(5):
        explore.load(setup)
        spin_until(
            lambda: explore.engine.settled and not explore.drawers.convergence.background.busy
        )
        rest(1)
        began = time.perf_counter()
        hf.Run(setup, history=False).advance()
        between = time.perf_counter()
        explore.engine.finish()
        spin_until(lambda: explore.engine.settled)
        shares.append((between - began) / (time.perf_counter() - between))
    return np.median(shares)


def study_stalls(window, folder):
    """Run, draw, save and reopen 100 settings × 30 seeds, then cancel a long study.

    Return the longest gap between turns of the event loop, and the time until the workers stop.
    """
    from PySide6.QtCore import QTimer

    from hivefront.studies import Contender, Study

    window.show_view("Study")
    view, ticks, timer = window.study, [], QTimer(interval=2)
    settings = Contender("dmcmoabc").swept(
        R=np.linspace(0, 0.9, 10).round(1).tolist(), K=range(1, 11)
    )
    study, path = Study(["UF4"], settings, seeds=30, evaluations=3000), Path(folder, "study.hive")
    rest(1)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    for act in (
        lambda: view.propose(study, start=False),
        view.toggle,
        *(functools.partial(view.shown.tables.setCurrentIndex, place) for place in (1, 2, 0)),
        *(functools.partial(view.shown.pictures.setCurrentIndex, place) for place in (1, 2, 0)),
        lambda: window.documents._save_to(path),
        lambda: window.open_file(path),
    ):
        act()
        spin_until(lambda: not view.busy)
        rest(0.2)
    timer.stop()
    assert view.shown.report.results.complete
    view.propose(Study(["UF4"], settings, seeds=30, evaluations=10**8), start=False)
    view.toggle()
    rest(3)
    began = time.perf_counter()
    view.toggle()
    spin_until(lambda: all(each.name != "study" for each in threading.enumerate()))
    return 1000 * np.diff(ticks).max(), 1000 * (time.perf_counter() - began)


def main(folder):
    targets = Targets()
    os.environ.update(XDG_CONFIG_HOME=folder, XDG_DATA_HOME=folder)
    first, warm = launch(folder), np.median([launch(folder) for _ in range(3)], axis=0)
    targets.at_most("Window on screen, s", max(first[0], warm[0]), 2)
    targets.at_most("First bee moving, warm, s", warm[1], 3)
    targets.at_most("First bee moving, very first launch, s", first[1], 4)

    import hivefront as hf
    from hivefront_gui.app import start
    from hivefront_gui.model.options import Pace
    from hivefront_gui.model.recipe import opening
    from hivefront_gui.views import study

    study._store = lambda: Path(folder, "studies")
    window, stalls = start(), []
    window.showNormal()
    window.resize(1400, 900)
    view, classroom = window.session.view, {"colony_size": 16}
    for name, setup, pace in (
        ("the opening", opening(), Pace.BEE),
        (
            "three colonies",
            hf.Setup.of("Poloni", "dmcmoabc", parameters={"K": 3, "S": 8}),
            Pace.BEE,
        ),
        ("16 bees", hf.Setup.of("Binh-Korn", "rmoabc", parameters=classroom), Pace.CYCLE),
    ):
        p95 = hive_frame_times(window.explore, setup, pace)
        targets.at_most(f"Hive frame time p95, {name}, {pace.value.lower()}, ms", p95, 16)
    for name in ("moabc", "rmoabc"):
        setup = hf.Setup.of("UF1", name, parameters={"colony_size": 2000})
        targets.at_most(
            f"Longest seek, {name}, 2,000 bees, ms", longest_seek(window.explore, setup), 100
        )
    view.drawer = "Convergence"
    for kind, target, problem, algorithm, parameters in SCENES:
        setup = hf.Setup.of(problem, algorithm, parameters=parameters)
        p95, stall = frame_times(window.explore, setup)
        targets.at_most(f"Frame time p95, {kind}, {algorithm} on {problem}, ms", p95, target)
        stalls.append(stall)
    targets.at_most("Longest stall in those runs, ms", max(stalls), 100)
    for budget in (300_000, 3_000_000):
        setups = (hf.Setup.of("UF1", name, evaluations=budget) for name in hf.algorithm_names()[:3])
        share = min(share_of_headless(window.explore, setup) for setup in setups)
        targets.at_least(
            f"Flat out ÷ headless speed, {budget:,} on UF1, slowest of three", share, 0.5
        )
    stall, stopping = study_stalls(window, folder)
    targets.at_most("Longest stall, 100 settings × 30 seeds run, saved and opened, ms", stall, 100)
    targets.at_most("From Cancel until the workers have stopped, ms", stopping, 500)
    window.session.mark_saved(None, window.session.state(window.explore.recording))
    window.close()
    return targets.report()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        raise SystemExit(main(scratch))
