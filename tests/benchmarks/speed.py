"""Hivefront beside pygmo and pymoo in one run, then the timeline, scaling and the window.

Run as `python tests/benchmarks/speed.py`, on an idle machine. It fails if a target is missed.
"""

import argparse
import gc
import resource
import statistics
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import peers
from targets import Targets, table

import hivefront as hf

BUDGET = 300_000
PROBLEMS = ("UF1", "UF8", "CF4", "ZDT1")
BEES = ("moabc", "rmoabc", "dmcmoabc", "forager")


def seconds(run, repeats):
    """The median over seeds."""
    times = []
    for seed in range(1, repeats + 1):
        began = time.perf_counter()
        run(seed)
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def ours(problem, algorithm, evaluations=BUDGET, repeats=7, **parameters):
    def run(seed, evaluations=evaluations):
        hf.minimize(problem, algorithm, seed=seed, evaluations=evaluations, **parameters)

    run(1, 100_000)
    return seconds(run, repeats)


def times_on(name):
    problem = hf.get_problem(name)
    X = np.random.default_rng(1).uniform(problem.lower, problem.upper, (1000, problem.n_var))
    problem.evaluate(np.tile(X, (100, 1)))
    times = {"evaluations alone": seconds(lambda _: [problem.evaluate(X) for _ in range(300)], 3)}
    times |= {algorithm: ours(problem, algorithm) for algorithm in hf.algorithm_names()}
    for peer in ("moead", "nsga2"):
        times[f"pygmo {peer}"] = seconds(
            lambda s, peer=peer: peers.run_pygmo(name, peer, s, BUDGET), 3
        )
    times["pymoo nsga2"] = seconds(lambda seed: peers.run_pymoo(name, "nsga2", seed, BUDGET), 1)
    return times


def against_pygmo_by_turns(targets):
    """Turns spread the host's load over both sides."""
    ratios = []
    for _ in range(9):
        theirs = seconds(lambda seed: peers.run_pygmo("UF1", "moead", seed, BUDGET), 1)
        ratios.append([theirs / ours("UF1", bees, repeats=3) for bees in BEES])
    for bees, ratio in zip(BEES, np.median(ratios, axis=0), strict=True):
        targets.at_least(f"{bees} against pygmo's MOEA/D on UF1, ×", ratio, 10)


def against_evaluations_by_turns(targets):
    """With three objectives, the archives cost most. This is processor time."""
    problem = hf.get_problem("UF8")
    X = np.random.default_rng(1).uniform(problem.lower, problem.upper, (1000, problem.n_var))
    problem.evaluate(np.tile(X, (100, 1)))
    for bees in BEES:
        hf.minimize(problem, bees)
        ratios = []
        for seed in range(1, 10):
            began = time.process_time()
            for _ in range(BUDGET // len(X)):
                problem.evaluate(X)
            evaluated = time.process_time()
            hf.minimize(problem, bees, seed=seed, evaluations=BUDGET)
            ratios.append((time.process_time() - evaluated) / (evaluated - began))
        what = f"{bees} on UF8 against its evaluations alone, ×"
        targets.at_most(what, statistics.median(ratios), 2.5)


def against_peers(targets):
    times = {name: times_on(name) for name in PROBLEMS}
    rows = [[who, *(f"{times[name][who]:.3f}" for name in PROBLEMS)] for who in times["UF1"]]
    table([f"Seconds for {BUDGET:,} evaluations", *PROBLEMS], rows)
    against_pygmo_by_turns(targets)
    for baseline in ("nsga2", "moead"):
        ratio = min(each[f"pygmo {baseline}"] / each[baseline] for each in times.values())
        targets.at_least(f"{baseline} against pygmo's, least of the four problems, ×", ratio, 1)
    for bees in BEES:
        ratio = times["ZDT1"]["pymoo nsga2"] / times["ZDT1"][bees]
        targets.at_least(f"{bees} against pymoo's NSGA-II on ZDT1, ×", ratio, 100)


def scaling(targets):
    bees = {"moabc": {"colony_size": 200}, "rmoabc": {"colony_size": 1000}}
    bees |= {"dmcmoabc": {"colony_size": 200}, "forager": {"sources": 180}}
    for algorithm in BEES:
        size, fine = "archive_size", 1000
        if algorithm == "moabc":
            size, fine = "epsilon", 0.0005
        larger = (
            ours("UF1", algorithm, repeats=3, **bees[algorithm]),
            ours("UF1", algorithm, repeats=3, **{size: fine}),
            ours(hf.get_problem("UF1", n_var=300), algorithm, repeats=3),
        )
        what = f"{algorithm}, cost of 10× the bees, archive or variables, worst, ×"
        targets.at_most(what, max(larger) / ours("UF1", algorithm), 10)


def timeline(targets):
    slowest = 0.0
    for name in ("UF1", "UF8"):
        for algorithm in hf.algorithm_names():
            (run := hf.Run(hf.Setup.of(name, algorithm))).advance()
            gc.freeze()  # as the window does: a full collection of numba's objects takes 0.2 s
            for moment in [*np.random.default_rng(1).integers(BUDGET, size=100).tolist(), BUDGET]:
                slowest = max(slowest, seconds(lambda _, r=run, m=moment: r.seek(evaluations=m), 1))
    targets.at_most("Slowest of 1,212 seeks in 300,000-evaluation runs, ms", 1000 * slowest, 50)
    megabytes = subprocess.check_output([sys.executable, __file__, "--only", "memory"], text=True)
    targets.at_most(
        "Peak memory of 60 million evaluations with a timeline, MB", float(megabytes), 500
    )


def memory():
    setup = hf.Setup.of("UF1", "moabc", evaluations=60_000_000, parameters={"colony_size": 200})
    (run := hf.Run(setup)).advance()
    run.seek(evaluations=31_234_567)
    assert run.position.evaluations == 31_234_567
    status = Path("/proc/self/status")  # `ru_maxrss` starts from the parent's peak on Linux
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(
        int(status.read_text().split("VmHWM:")[1].split()[0]) / 1000
        if status.exists()
        else peak / 1000
    )


def main():
    parts = {
        "peers": against_peers,
        "overhead": against_evaluations_by_turns,
        "scaling": scaling,
        "timeline": timeline,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=[*parts, "window", "memory"])
    only, targets = parser.parse_args().only, Targets()
    if only == "memory":
        return memory()
    for name, part in parts.items():
        if only in (None, name):
            part(targets)
    missed = targets.report()
    if only in (None, "window"):
        screen = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1400x1000x24"]
        missed |= subprocess.call([*screen, sys.executable, Path(__file__).with_name("window.py")])
    return missed


if __name__ == "__main__":
    raise SystemExit(main())
