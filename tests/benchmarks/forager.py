"""Forager against the published records, without each part, and what its model costs.

Its defaults were tuned on seeds above 100. This uses seeds from 1.
"""

import argparse
import time

import numpy as np
from targets import Targets, table

import hivefront as hf
from hivefront.studies import Contender, Job, Study, run_study
from hivefront.studies.papers import CEC
from hivefront.studies.published import best_published

OTHERS = ("ZDT1", "ZDT2", "ZDT3", "ZDT4", "ZDT6", "DTLZ1", "DTLZ2", "DTLZ7", "Poloni", "Tanaka")


def means(problems, contenders, seeds, evaluations):
    """Return a row for each problem, and a column for each contender."""
    study = Study(problems, contenders, seeds=seeds, evaluations=evaluations)
    results = run_study(study, curves=False)
    assert not results.failures()
    cells = np.ndindex(len(problems), len(contenders))
    values = [np.nanmean(results.values("igd", *cell)) for cell in cells]
    return np.reshape(values, (len(problems), -1))


def geometric_mean(ratios):
    return np.exp(np.log(ratios).mean(axis=0))


def records():
    study = Study(CEC, ["forager"])
    return [best_published(study.setup(Job(place, 0, 1)), "igd") for place in range(len(CEC))]


def against_records(targets):
    ours, best = means(CEC, ["forager"], 30, 300_000)[:, 0], records()
    ratios = ours / [each.statistics["mean"] for each in best]
    rows = [
        [name, f"{value:.3g}", f"{held.statistics['mean']:.3g}", held.algorithm, f"{ratio:.2f}"]
        for name, value, held, ratio in zip(CEC, ours, best, ratios, strict=True)
    ]
    table(["Problem", "Forager", "Best published", "Held by", "Ratio"], rows)
    targets.at_least("Records beaten, of 17", (ratios < 1).sum(), 16)
    targets.at_most("Geometric mean of the ratios", geometric_mean(ratios), 0.63)


def cost(targets):
    """The model's worst case: the most variables and evaluations, with a constraint to learn."""
    problem = hf.Problem(
        lambda x: (x @ x, (x - 1) @ (x - 1)), [-2] * 50, [2] * 50, constraints=lambda x: x[0] + x[1]
    )
    hf.minimize(problem, evaluations=500)
    began = time.perf_counter()
    hf.minimize(problem, evaluations=2000)
    targets.at_most("Milliseconds an evaluation", (time.perf_counter() - began) / 2, 10)


def ablation(targets):
    parts = hf.get_algorithm("forager").parameter("leave_out").choices
    contenders = Contender("forager").swept(leave_out=parts)
    long, short = means(CEC, contenders, 5, 300_000), means(CEC + OTHERS, contenders, 10, 20_000)
    columns = geometric_mean(long / long[:, :1]), geometric_mean(short / short[:, :1])
    worst = (long / long[:, :1]).argmax(axis=0)
    rows = [
        [part, f"{a:.2f}", f"{b:.2f}", f"{CEC[w]}, {long[w, i] / long[w, 0]:.1f}"]
        for i, (part, a, b, w) in enumerate(zip(parts, *columns, worst, strict=True))
    ]
    table(["Left out", "300,000", "20,000", "Worst hit at 300,000"], rows[1:])


if __name__ == "__main__":
    parts = {"records": against_records, "cost": cost, "ablation": ablation}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    only, targets = parser.parse_args().only, Targets()
    for name, part in parts.items():
        if only in (None, name):
            part(targets)
    raise SystemExit(targets.report())
