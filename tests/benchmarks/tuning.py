"""Tune's speed in the window, and the worth of its suggestions.

python tests/benchmarks/tuning.py speed     # needs Xvfb; about two minutes
python tests/benchmarks/tuning.py stalls    # or cost: only one half of that
python tests/benchmarks/tuning.py search    # about two minutes of CPU for each seed
"""

import argparse
import itertools
import os
import subprocess
import sys
import tempfile
import time

import numpy as np
from scipy import stats
from targets import Targets, table

import hivefront as hf
from hivefront.studies import tune
from hivefront.studies.run_cache import RunCache
from hivefront_gui.model.recipe import Recipe
from hivefront_gui.model.tuning import Tuning

CEC = [f"UF{number}" for number in range(1, 11)] + [f"CF{number}" for number in range(1, 8)]
PRESET = "Akbari 2012"


def search(seeds, targets):
    """The seed also shuffles the 17 problems: the first five are tuned on, the next five not."""
    rows = []
    ratios = []
    for seed in seeds:
        order = np.random.default_rng(seed).permutation(CEC).tolist()
        tuned, others = order[:5], order[5:10]
        found = tune(
            "moabc", tuned, ["w1", "w2", "limit"], preset=PRESET, seed=seed, check_on=others
        )
        ratios.append(found.others.overall.ratio)
        values = found.search.values_text(found.parameters)
        scores = f"{found.tuned.overall.ratio:.2f}", f"{ratios[-1]:.2f}"
        rows.append([seed, values, " ".join(tuned), scores[0], " ".join(others), scores[1]])
    table(["Seed", "Found", "Tuned on", "IGD ratio", "Others", "IGD ratio"], rows)
    targets.at_most("IGD on others ÷ the paper's, geometric mean", stats.gmean(ratios), 0.65)


class Stalls:
    """Times the gaps between the ticks of a quick timer, by the clock and by the thread's CPU."""

    def __init__(self):
        from PySide6.QtCore import QTimer

        self.longest = {}
        self.during = ""
        self._last = self._now()
        self._timer = QTimer(interval=5)
        self._timer.timeout.connect(self._tick)
        self._timer.start()

    def restart(self, during):
        """Forget the time since the last tick, which the benchmark itself has used."""
        self.during = during
        self._last = self._now()

    def stop(self):
        self._timer.stop()

    def _now(self):
        return 1000 * np.array([time.perf_counter(), time.thread_time()])

    def _tick(self):
        now = self._now()
        self.longest[self.during] = np.maximum(self.longest.get(self.during, 0), now - self._last)
        self._last = now


def spin_until(condition, milliseconds=40):
    from PySide6.QtCore import QEventLoop, QTimer

    loop = QEventLoop()
    timer = QTimer(interval=milliseconds)
    timer.timeout.connect(lambda: condition() and loop.quit())
    timer.start()
    loop.exec()


def cpu_of(setups):
    began = time.process_time()
    for setup in setups:
        hf.Run(setup, history=False).advance()
    return time.process_time() - began


def finish(view):
    spin_until(lambda: not view.busy, 250)
    if view.run.isVisible():
        view.run.click()
        spin_until(lambda: not view.busy, 250)


def measure_cost(window, targets):
    """Tune has been opened before, so that imports and compiling are not counted."""
    view = window.tune
    view.results.show_page("Gains and fronts")
    finish(view)
    problem = hf.get_problem("UF2")
    hf.minimize(problem, "moabc", preset=PRESET)
    usual = [hf.Setup.of(problem, "moabc", preset=PRESET, seed=seed) for seed in range(30)]
    one_run = cpu_of(usual) / len(usual)

    def has_shape():
        drawn = [row.chart.effect for row in view.sliders.rows.values()]
        is_new = view.report.tuning is view.tuning and not view.sliders.busy
        return is_new and all(each and each.has_shape and not each.stale for each in drawn)

    began = time.process_time()
    thread_began = time.thread_time()
    tuning = Tuning.from_recipe(Recipe(problem, hf.get_algorithm("moabc"), PRESET))
    view.bar.changed.emit(lambda old: tuning)
    spin_until(has_shape)
    shaped = time.process_time() - began
    finish(view)
    whole = time.process_time() - began
    window_thread = time.thread_time() - thread_began
    cache = window.session.tuning.cache
    runs = RunCache().missing(view.tuning.curve_runs())
    targets.at_most("First shape of MOABC's curves on UF2, in runs", shaped / one_run, 30)
    targets.note("The window thread's share of that CPU time", window_thread / whole)
    alone = cpu_of([cache.setup(run) for run in runs])
    targets.at_most(f"Tune's CPU time ÷ that of its {len(runs)} runs alone", whole / alone, 1.3)


def measure_stalls(window, stalls):
    view = window.tune
    problems = [hf.get_problem(name) for name in ("UF1", "UF8", "CF4")]
    stalls.restart("changing the problems")
    view.bar.changed.emit(lambda old: old.with_problems(problems).with_budget(5000))
    view.bar.seeds.setValue(2)
    finish(view)
    stalls.restart("dragging a slider")
    notches = itertools.count(50, 2)
    slider = view.sliders.rows["w1"].chart.slider
    spin_until(lambda: slider.setValue(next(notches)) or slider.value() > 150)
    finish(view)
    stalls.restart("showing three objectives")
    view.results.gains.problem_chosen.emit(1)
    finish(view)
    stalls.restart("the heat map")
    view.results.show_page("Heat map")
    finish(view)
    stalls.restart("a search")
    view.search.runs.setValue(120)
    view.search.button.click()
    finish(view)
    stalls.restart("a recovery copy")
    window.documents.keep_copy()
    spin_until(lambda: not window.documents.recovery.writer.busy)


def speed(targets, part):
    from hivefront_gui.app import start

    window = start()
    window.showNormal()
    window.resize(1280, 720)
    hf.minimize("UF8", "moabc", evaluations=300_000)  # compiles
    spin_until(lambda: window.explore.engine.settled)
    stalls = Stalls()
    stalls.restart("opening Tune")
    window.show_view("Tune")
    window.tune.bar.seeds.setValue(2)
    finish(window.tune)
    if part != "cost":
        measure_stalls(window, stalls)
    stalls.stop()
    if part != "stalls":
        measure_cost(window, targets)
    for during, (clock, cpu) in stalls.longest.items():
        targets.at_most(f"Longest stall, {during}, ms of the window's own CPU", cpu, 100)
        targets.at_most("The same by the clock, which needs a quiet machine", clock, 100)
    window.session.mark_saved(None, window.session.state(window.explore.recording))
    window.close()


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("part", choices=["speed", "stalls", "cost", "search"])
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--here", action="store_true", help="use this display")
    arguments = parser.parse_args()
    targets = Targets()
    if arguments.part == "search":
        search(arguments.seeds, targets)
    elif arguments.here:
        speed(targets, arguments.part)
    else:
        with tempfile.TemporaryDirectory() as home:
            screen = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1400x900x24"]
            fresh = {**os.environ, "XDG_CONFIG_HOME": home, "XDG_DATA_HOME": home}
            return subprocess.call([*screen, sys.executable, *sys.argv, "--here"], env=fresh)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
