"""Fronts of design problems in SI units, whose quantities span decades, against brute force.

The problems are the files in `si_problems`. Those in `untuned` were written after Forager's archive
was finished. Each is solved as written, and with `log` declared for every variable whose bounds
span two decades. Brute force uses NumPy and moocore, and nothing of Forager's.

Objectives are compared as logarithms, unless they are not positive. They are scaled to the
brute-force front, which is thinned to as many points as the run may return. The reference point of
the hypervolume (HV) is 1.1.
"""

import argparse
import re
import tempfile
import tomllib
from pathlib import Path

import moocore
import numpy as np
from targets import Targets, table

import hivefront as hf

PROBLEMS = Path(__file__).with_name("si_problems")
RANDOM_DESIGNS = 400_000
ROUNDS = 30
DESIGNS_IN_A_ROUND = 20_000
MOST_ROWS = 24_000
GRIDS = (4000, 1000, 300, 150, 80, 50, 30, 20, 14, 10, 7)  # cells along an objective
MOST_CELLS = 1e17
LOG_RATIO = 100


def read_problem(path, declared=False):
    text = path.read_text()
    if declared:
        for name, (low, high) in tomllib.loads(text)["variables"].items():
            if low > 0 and high / low >= LOG_RATIO:
                line = f"{name} = {{ min = {low}, max = {high}, log = true }}"
                text = re.sub(rf"^{name} = .*$", line, text, count=1, flags=re.MULTILINE)
    return hf.problem_from_source({"kind": "formulas", "text": text})


def on_log_scales(F, front):
    """Scale minimised objectives so that `front` fills the unit box."""
    both = np.vstack([front, F])
    one_sign = (front > 0).all(axis=0) | (front < 0).all(axis=0)
    with np.errstate(divide="ignore"):
        both = np.where(one_sign, np.sign(front[0]) * np.log(np.abs(both)), both)
    scale = both[: len(front)]
    return (both[len(front) :] - scale.min(axis=0)) / np.ptp(scale, axis=0)


def even_rows(points, count):
    """Take each objective's best point, and then always the point farthest from those taken."""
    if len(points) <= count:
        return np.arange(len(points))
    rows = []
    distance = np.full(len(points), np.inf)
    ends = list(dict.fromkeys(points.argmin(axis=0)))
    while len(rows) < count:
        rows.append(ends.pop() if ends else distance.argmax())
        distance = np.minimum(distance, np.square(points - points[rows[-1]]).sum(axis=1))
    return np.array(rows)


def brute_force(problem):
    """Try a million designs: random ones on log scales, and then changes of the best so far."""
    random = np.random.default_rng(0)
    positive = problem.lower > 0
    with np.errstate(divide="ignore", invalid="ignore"):
        low, high = np.where(
            positive, np.log([problem.lower, problem.upper]), [problem.lower, problem.upper]
        )

    def feasible(shares):
        X = low + shares * (high - low)
        X[:, positive] = np.exp(X[:, positive])
        F, violation = problem.evaluate(np.clip(X, problem.lower, problem.upper))
        return shares[violation == 0], F[violation == 0] * problem.signs

    shares, F = feasible(random.uniform(-0.1, 1.1, (RANDOM_DESIGNS, problem.n_var)).clip(0, 1))
    for _ in range(ROUNDS):
        best = best_rows(F)
        size = (DESIGNS_IN_A_ROUND, problem.n_var)
        parents = random.choice(best, DESIGNS_IN_A_ROUND)
        parents[::10] = random.choice(F.argmin(axis=0), len(parents[::10]))
        steps = random.normal(size=size) * 10 ** random.uniform(-3.5, -0.7, (size[0], 1))
        new_shares, new_F = feasible((shares[parents] + steps).clip(0, 1))
        shares = np.vstack([shares[best], new_shares])
        F = np.vstack([F[best], new_F])
    return F[best_rows(F)]


def best_rows(F):
    """Find the non-dominated rows. Of very many, keep the best one in each cell of a grid."""
    n_obj = F.shape[1]
    rows = np.arange(len(F))
    if n_obj <= 3:  # with more objectives, this is too slow before the grid has thinned them
        rows = np.flatnonzero(moocore.is_nondominated(F))
    points = on_log_scales(F[rows], F[rows])
    order = np.argsort(points.sum(axis=1))
    for cells in (each for each in GRIDS if each**n_obj < MOST_CELLS):
        keys = np.ravel_multi_index((points[order] * cells).astype(int).T, [cells + 1] * n_obj)
        kept = order[np.unique(keys, return_index=True)[1]]
        if len(kept) <= MOST_ROWS:
            break
    rows = np.union1d(rows[kept], F.argmin(axis=0))
    return rows[moocore.is_nondominated(F[rows])]


def answer(path, folder):
    kept = folder / f"{path.stem}.npy"
    if not kept.exists():
        np.save(kept, brute_force(read_problem(path)))
    return np.load(kept)


def volume(F, front, count):
    points = on_log_scales(F, front)
    return moocore.hypervolume(points[even_rows(points, count)], ref=[1.1] * F.shape[1])


def worst_beating(F, log):
    """For each row, find the most by which a dominating row of `log` is better in any objective."""
    worst = np.zeros(len(F))
    for row, f in enumerate(F):
        better = log[(log <= f).all(axis=1)]
        worst[row] = ((f - better) / np.maximum(np.abs(f), 1e-300)).max(initial=0)
    return worst


def measure(problem, front, arguments):
    """Return each seed's share of the brute-force HV, its beaten rows and its lost ends."""
    count = 100 if problem.n_obj == 2 else 150
    whole = volume(front, front, count)
    rows = []
    for seed in range(1, arguments.seeds + 1):
        options = {"seed": seed, "evaluations": arguments.evaluations}
        run = hf.Run(hf.Setup.of(problem, arguments.algorithm, **options), history=False)
        run.advance()
        F, log = (
            each.F[each.violation == 0] * problem.signs for each in (run.result(), run.evaluated())
        )
        if len(F) == 0:
            rows.append((0, 0, 0))
            continue
        beaten = (worst_beating(F, log) > 0.02).sum()
        lost_ends = (F.min(axis=0) > log.min(axis=0)).sum()
        rows.append((volume(F, front, count) / whole, beaten, lost_ends))
    return np.transpose(rows)


def report(group, folder, arguments, targets):
    rows, runs = [], []
    for path in sorted((PROBLEMS / group).glob("*.toml")):
        front = answer(path, folder)
        rows.append([path.stem, front.shape[1]])
        for declared in (False, True):
            runs.append(measure(read_problem(path, declared), front, arguments))
            shares = runs[-1][0]
            rows[-1].append(f"{shares.mean():.1%}, {shares.min():.1%}")
    table([group.capitalize(), "Objectives", "As written: mean, least", "With log"], rows)
    shares, beaten, lost_ends = np.hstack(runs)
    targets.at_least(f"{group}: least share of brute force's HV", shares.min(), 0.95)
    targets.at_most(f"{group}: rows beaten by over 2%", beaten.sum(), 0)
    targets.at_most(f"{group}: best values that were lost", lost_ends.sum(), 0)


def main():
    groups = ("tuned", "untuned")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=groups)
    parser.add_argument("--algorithm", default="forager")
    parser.add_argument("--evaluations", type=int, default=30_000)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--keep", type=Path, help="a folder for the brute-force fronts")
    arguments = parser.parse_args()
    targets = Targets()
    with tempfile.TemporaryDirectory() as scratch:
        for group in groups:
            if arguments.only in (None, group):
                report(group, arguments.keep or Path(scratch), arguments, targets)
    return targets.report()


if __name__ == "__main__":
    raise SystemExit(main())
