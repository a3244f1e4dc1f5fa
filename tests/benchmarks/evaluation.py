"""Python functions, batches, workers and a cold start, each beside its peer in one run.

Run as `uv run --group peers python tests/benchmarks/evaluation.py`. It fails if a target is missed.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time

import numpy as np
from speed import BEES, seconds
from targets import Targets, table

import hivefront as hf
from hivefront.indicators import Yardstick

BUDGET = 50_000


def zdt1(x):
    g = 1 + 9 * np.sum(x[1:]) / 29
    return x[0], g * (1 - np.sqrt(x[0] / g))


def zdt1_at_once(X):
    g = 1 + 9 * np.sum(X[:, 1:], axis=1) / 29
    return np.column_stack([X[:, 0], g * (1 - np.sqrt(X[:, 0] / g))])


def sleeper(x):
    time.sleep(0.1)
    return x[0], 1 - x[0] * x[1]


def ratio(theirs, ours, repeats=7):
    """Take turns, so that the host's load falls on both alike."""
    ours(0)
    return statistics.median(seconds(theirs, 1) / seconds(ours, 1) for _ in range(repeats))


def against_genoxide(function, vectorized):
    import genoxide as gx

    peer = gx.Nsga2(
        gx.Real((0.0, 1.0), 30),
        objectives=["minimize"] * 2,
        population_size=100,
        crossover=gx.SimulatedBinaryCrossover(20),
        mutation=gx.PolynomialMutation(20, rate=1 / 30),
        seed=1,
    )
    problem = hf.Problem(function, [0] * 30, [1] * 30, vectorized=vectorized)
    return ratio(
        lambda _: peer.run(function, evaluations=BUDGET, batch=vectorized),
        lambda seed: hf.minimize(problem, "forager", seed=seed, evaluations=BUDGET),
    )


def against_pymoo():
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.optimize import minimize
    from pymoo.problems import get_problem

    problem = get_problem("wfg4", n_var=24, n_obj=2)
    return ratio(
        lambda seed: minimize(problem, NSGA2(100), ("n_eval", 20_000), seed=seed),
        lambda seed: hf.minimize(problem, "forager", seed=seed, evaluations=20_000),
        repeats=3,
    )


def eight_workers():
    """The processes' start is counted."""
    problem = hf.Problem(sleeper, [0, 0], [1, 1])
    alone = 8 * seconds(lambda _: hf.minimize(problem, evaluations=200), 1)
    return alone / seconds(lambda _: hf.minimize(problem, evaluations=1600, workers=8), 1)


def first_step():
    def launch(cache, code="hf.Run(hf.Setup.of('UF1'), history=False).step()"):
        command = [sys.executable, "-c", f"import hivefront as hf; {code}"]
        return seconds(
            lambda _: subprocess.run(
                command, env=os.environ | {"HIVEFRONT_CACHE": cache}, check=True
            ),
            1,
        )

    with tempfile.TemporaryDirectory() as cache:
        cold = statistics.median(launch(cache) for _ in range(3))
        launch(cache, "hf.minimize('UF1')")
        return cold / statistics.median(launch(cache) for _ in range(3))


def cost_of_batches(sizes=(1, 4, 16, 64, 128)):
    """Print the mean HV over eight problems and ten seeds, as a share of that without batches."""
    names = "ZDT1", "ZDT3", "UF2", "UF7", "CF6", "DTLZ2", "Welded beam", "Disc brake"
    rows = []
    for algorithm, budget in ((a, b) for a in BEES for b in (500, 5000, 50_000)):
        scores = []
        for problem in map(hf.get_problem, names):
            fronts = [
                [
                    hf.minimize(problem, algorithm, seed=s, evaluations=budget, batch=b)
                    for s in range(10)
                ]
                for b in sizes
            ]
            fronts = [[each.F[each.violation == 0] for each in row] for row in fronts]
            yardstick = Yardstick.from_fronts(F for row in fronts for F in row)
            scores.append([np.mean([yardstick.measure("hv", F) for F in row]) for row in fronts])
        means = np.mean(scores, axis=0)
        rows.append([algorithm, f"{budget:,}", *(f"{each / means[0]:.3f}" for each in means[1:])])
    table(["HV ÷ HV at batch 1", "Evaluations", *sizes[1:]], rows)


def main():
    targets = Targets()
    for algorithm in BEES:
        hf.minimize("ZDT1", algorithm)
    cost_of_batches()
    targets.at_least(
        "Forager ÷ genoxide's NSGA-II, Python ZDT1", against_genoxide(zdt1, False), 1.2
    )
    targets.at_least("The same, both vectorised", against_genoxide(zdt1_at_once, True), 1.5)
    targets.at_least("Forager ÷ pymoo's NSGA-II on pymoo's WFG4", against_pymoo(), 3)
    targets.at_least("Eight workers ÷ one, on a function that sleeps", eight_workers(), 7)
    targets.at_most("Time to the first step, empty cache ÷ warm", first_step(), 2.5)
    return targets.report()


if __name__ == "__main__":
    raise SystemExit(main())
