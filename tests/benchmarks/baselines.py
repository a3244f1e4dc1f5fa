"""Our NSGA-II and MOEA/D beside pymoo's and pygmo's: median IGD at like settings.

Run as `python tests/benchmarks/baselines.py`. The target is a ratio of at most 1.15.
"""

import argparse
import statistics

import peers

import hivefront as hf
from hivefront.indicators import igd

TARGET = 1.15
BUDGETS = {"ZDT1": 25_000, "UF1": 25_000, "DTLZ2": 25_000}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=7)
    seeds = range(1, parser.parse_args().seeds + 1)
    print("| Algorithm | Problem | Evaluations | Ours | pymoo | pygmo | Ours ÷ the better |")
    print("|---|---|---|---|---|---|---|")
    worst = 0.0
    for algorithm in ("nsga2", "moead"):
        for name, budget in BUDGETS.items():
            reference = hf.get_problem(name).reference_front()
            medians = [
                statistics.median(igd(run(name, algorithm, s, budget), reference) for s in seeds)
                for run in (peers.run_ours, peers.run_pymoo, peers.run_pygmo)
            ]
            ratio = medians[0] / min(medians[1:])
            worst = max(worst, ratio)
            cells = " | ".join(f"{median:.4f}" for median in medians)
            title = hf.get_algorithm(algorithm).title
            print(f"| {title} | {name} | {budget:,} | {cells} | {ratio:.2f} |", flush=True)
    return worst > TARGET


if __name__ == "__main__":
    raise SystemExit(main())
