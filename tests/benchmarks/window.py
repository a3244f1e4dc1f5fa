"""The window's speed: start-up, frame times and full speed. `speed.py` runs this under Xvfb."""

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
# The target in ms, the run, and the evaluations from which it is played.
SCENES = (
    (16, "Where to live", "moabc", "Demo", 0),
    (16, "Where to live", "dmcmoabc", "Demo", 0),
    (16, "Where to live", "moabc", "Demo", 1000),
    (16, "UF1", "moabc", "Akbari 2012", 50_000),
    (16, "UF1", "rmoabc", "Demo", 50_000),
    (16, "CF4", "dmcmoabc", "Xiang 2015", 50_000),
    (33, "UF8", "moabc", "Demo", 0),
    (33, "UF8", "moabc", "Akbari 2012", 50_000),
    (33, "UF8", "rmoabc", "Demo", 200_000),
    (33, "UF8", "dmcmoabc", "Xiang 2015", 50_000),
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


def frame_times(explore, setup, evaluations, seconds):
    """Play at the automatic pace from a moment on. Return the p95 and the longest, in ms.

    A frame is one pass of the event loop in which the stage is redrawn, up to its being painted.
    The engine's frames are handed over one to a pass.
    """
    from PySide6.QtWidgets import QApplication

    stage, times, passes, drawn, arrived = explore.stage, [], [], [], []
    explore.load(setup)
    explore.engine.seek(evaluations=evaluations)
    spin_until(lambda: explore.engine.settled and not stage.decisions.mapper.busy)
    rest(1)
    stage.drawn.connect(note := lambda: drawn.append(True))
    explore.engine.framed.disconnect(explore._show_frame)
    explore.engine.framed.connect(arrived.append)
    explore.engine.play()
    deadline = time.perf_counter() + seconds
    while (began := time.perf_counter()) < deadline:
        QApplication.processEvents()
        if arrived and not drawn:
            explore._show_frame(arrived[-1])
            arrived.clear()
        if drawn:
            QApplication.sendPostedEvents()
            QApplication.sendPostedEvents()  # a scene's update asks for the repaint
            times.append(time.perf_counter() - began)
            drawn.clear()
        passes.append(time.perf_counter() - began)
        time.sleep(0.001)
    stage.drawn.disconnect(note)
    explore.engine.framed.disconnect(arrived.append)
    explore.engine.framed.connect(explore._show_frame)
    return 1000 * np.percentile(times, 95), 1000 * max(passes)


def measure_frames(window, targets):
    import hivefront as hf

    stalls = []
    for target, problem, algorithm, preset, evaluations in SCENES:
        hf.minimize(problem, algorithm)  # compiles
        setup = hf.Setup.of(problem, algorithm, preset=preset)
        p95, stall = frame_times(window.explore, setup, evaluations, 10 if evaluations else 20)
        pace = "at speed" if evaluations else "bee by bee"
        targets.at_most(f"Frame p95, {problem}, {algorithm}, {preset}, {pace}, ms", p95, target)
        stalls.append(stall)
    large = hf.Setup.of("UF1", "rmoabc", parameters={"bees": 1000, "archive": 1000})
    p95, stall = frame_times(window.explore, large, 50_000, 5)
    targets.at_most("Frame p95, UF1, rmoabc, 10× the bees and archive, ms", p95, 100)
    targets.at_most("Longest stall in those runs, ms", max(*stalls, stall), 100)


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
    launch(str(Path(folder, "other cache")))  # writes Python's bytecode, as installing does
    first, warm = launch(folder), np.median([launch(folder) for _ in range(3)], axis=0)
    targets.at_most("Window on screen, s", max(first[0], warm[0]), 2)
    targets.at_most("First bee moving, warm, s", warm[1], 3)
    targets.at_most("First bee moving, very first launch, s", first[1], 4)

    import hivefront as hf
    from hivefront_gui.app import start
    from hivefront_gui.views import study

    study._store = lambda: Path(folder, "studies")
    window = start()
    window.showNormal()
    window.resize(1400, 900)
    measure_frames(window, targets)
    for name in ("moabc", "rmoabc"):
        setup = hf.Setup.of("UF1", name, parameters={"colony_size": 2000})
        targets.at_most(
            f"Longest seek, {name}, 2,000 bees, ms", longest_seek(window.explore, setup), 100
        )
    for budget in (300_000, 3_000_000):
        setups = (hf.Setup.of("UF1", name, evaluations=budget) for name in hf.algorithm_names()[:3])
        share = min(share_of_headless(window.explore, setup) for setup in setups)
        targets.at_least(f"Full ÷ headless speed, {budget:,} on UF1, slowest of three", share, 0.5)
    stall, stopping = study_stalls(window, folder)
    targets.at_most("Longest stall, 100 settings × 30 seeds run, saved and opened, ms", stall, 100)
    targets.at_most("From Cancel until the workers have stopped, ms", stopping, 500)
    window.session.mark_saved(None, window.session.state(window.explore.recording))
    window.close()
    return targets.report()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        raise SystemExit(main(scratch))
