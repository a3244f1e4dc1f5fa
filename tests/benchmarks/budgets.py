"""Forager against the best of five rivals on each problem, at three budgets.

HV is measured with the objectives scaled to the best front that anyone found, or to the suite's
own nadir. The reference point is 1.1, and the box below it counts as 1.
"""

import argparse
import pickle
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import moocore
import numpy as np
from rivals import BUDGETS, RIVALS
from suite import HALVES, case
from targets import Targets, table

import hivefront as hf
from hivefront.algorithms.forager.subset_selection import select_subset

SEEDS, LEVEL = range(1, 6), 0.995


def rival_fronts(name, rival, folder):
    """Return a list of fronts under each budget. Rivals are slow, so theirs are kept."""
    path = folder / f"{name} {rival}.pickle"
    if not path.exists():
        seeds = SEEDS[:3] if rival == "Optuna TPE" else SEEDS
        path.write_bytes(pickle.dumps([dict(RIVALS[rival](case(name), seed)) for seed in seeds]))
    runs, size = pickle.loads(path.read_bytes()), 100 if case(name).n_obj == 2 else 150
    return {
        budget: [run[budget][select_subset(run[budget], size)] for run in runs]
        for budget in runs[0]
    }


def forager_front(name, budget, seed, **options):
    result = hf.minimize(case(name).problem, "forager", evaluations=budget, seed=seed, **options)
    return result.F[result.violation == 0]


def measure_for(name, fronts):
    best = moocore.filter_dominated(np.vstack(fronts))
    ideal = best.min(axis=0)
    nadir = best.max(axis=0) if case(name).nadir is None else case(name).nadir

    def volume(F):
        scaled = (F - ideal) / (nadir - ideal) / 1.1
        return moocore.hypervolume(scaled, ref=np.ones(len(ideal))) if len(F) else 0.0

    return volume


def mean_volumes(name, folder):
    """Return each contestant's mean HV under each budget."""
    fronts = {rival: rival_fronts(name, rival, folder) for rival in RIVALS}
    fronts["Forager"] = {b: [forager_front(name, b, seed) for seed in SEEDS] for b in BUDGETS}
    volume = measure_for(
        name, [F for own in fronts.values() for runs in own.values() for F in runs]
    )
    return {
        b: {who: np.mean(list(map(volume, own[b]))) for who, own in fronts.items() if b in own}
        for b in BUDGETS
    }


def report(kinds, volumes, targets):
    rows, losses = [], []
    for budget in BUDGETS:
        ours = {name: each[budget].pop("Forager") for name, each in volumes.items()}
        best = {name: max(each[budget].values()) for name, each in volumes.items()}
        for kind, names in (kinds | {"All": list(volumes)}).items():
            names = [name for name in names if ours[name] + best[name] > 0]
            lost = [name for name in names if ours[name] < LEVEL * best[name]]
            means = [np.mean([each[name] for name in names]) for each in (ours, best)]
            level = f"{len(names) - len(lost)} of {len(names)}"
            rows.append([f"{budget:,}", kind, level, *(f"{mean:.3f}" for mean in means)])
        losses.append([f"{budget:,}", ", ".join(f"{n}: {ours[n] / best[n]:.1%}" for n in lost)])
        targets.at_least(f"Share level at {budget:,}", 1 - len(lost) / len(names), 0.85)
        targets.at_least(f"Mean HV ÷ the best rivals' at {budget:,}", means[0] / means[1], 1)
    table(["Evaluations", "Problems", "Level on", "Mean HV", "Best rival of each"], rows)
    table(["Evaluations", "Losses, with Forager's share of the best rival's HV"], losses)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--half", choices=HALVES, default="untuned")
    parser.add_argument("--keep", type=Path, help="a folder for the rivals' fronts")
    arguments, targets = parser.parse_args(), Targets()
    kinds = HALVES[arguments.half]
    names = [name for each in kinds.values() for name in each]
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor() as pool:
        volumes = pool.map(mean_volumes, names, [arguments.keep or Path(scratch)] * len(names))
        report(kinds, dict(zip(names, volumes, strict=True)), targets)
    raise SystemExit(targets.report())
