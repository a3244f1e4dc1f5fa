"""How the Demo preset ends, on every problem with a known front."""

import sys

import numpy as np
from targets import Targets, table

import hivefront as hf
from hivefront.indicators import Yardstick

PAPERS = "moabc", "rmoabc", "dmcmoabc"
SEEDS = 1, 2, 3


def outcome(problem, algorithm, seed):
    """Return the share of the true front's HV, and the number of points."""
    true_front = problem.reference_front()
    yardstick = Yardstick.from_reference(true_front)
    result = hf.minimize(problem, algorithm, preset="Demo", seed=seed)
    F = result.F[result.violation == 0]
    return yardstick.measure("hv", F) / yardstick.measure("hv", true_front), len(F)


def main(algorithms):
    problems = [hf.get_problem(name) for name in hf.problem_names()]
    problems = [problem for problem in problems if problem.reference_front() is not None]
    outcomes = np.array(
        [[[outcome(p, name, seed) for seed in SEEDS] for name in algorithms] for p in problems]
    )
    rows = [
        [problem.name, *(f"{share:.0%} ({points:.0f})" for share, points in medians)]
        for problem, medians in zip(problems, np.median(outcomes, axis=2), strict=True)
    ]
    table(["Share of the true HV (points)", *algorithms], rows)
    shares, points = outcomes[..., 0], outcomes[..., 1]
    targets = Targets()
    targets.at_least("Runs that reach 80% of the true HV", np.mean(shares >= 0.8), 0.75)
    targets.at_least("Points of the median front", np.median(points), 20)
    targets.note("Share of the true HV in the median run", np.median(shares))
    return targets.report()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or PAPERS))
