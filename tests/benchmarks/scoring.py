"""The CPU time of each indicator on large fronts, and the error of an estimated hypervolume.

python tests/benchmarks/scoring.py [error]
"""

import sys
import time

import moocore
import numpy as np

from hivefront.indicators import NAMES, Estimate, Yardstick, hypervolume

SIZES = ((1_000_000, 2), (100_000, 5), (250_000, 10), (80_000, 30))  # points, objectives
random = np.random.default_rng(0)


def sphere(count, n_obj):
    points = np.abs(random.normal(size=(count, n_obj)))
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def print_times():
    for count, n_obj in SIZES:
        front = sphere(count, n_obj)
        yardstick = Yardstick.from_reference(sphere(count, n_obj))
        print(f"{count:,} points of {n_obj} objectives, against as many")
        for name in NAMES:
            start = time.process_time()
            value = yardstick.measure(name, front)
            basis = f"estimated from {value.basis}" if isinstance(value, Estimate) else ""
            print(f"  {name:<10}{time.process_time() - start:5.1f} s  {basis}", flush=True)


def print_errors():
    for n_obj in (6, 10, 15, 20, 30):
        corner = np.full(n_obj, 1.1)
        fronts = [sphere(12, n_obj) for _ in range(20)]
        errors = [hypervolume(F, corner) / moocore.hypervolume(F, corner) - 1 for F in fronts]
        print(f"{n_obj} objectives: off by at most {np.abs(errors).max():.1%}")


if __name__ == "__main__":
    print_errors() if sys.argv[1:] == ["error"] else print_times()
