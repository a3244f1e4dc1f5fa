"""Our NSGA-II and MOEA/D beside pymoo's and pygmo's: median IGD at like settings."""

import statistics

import peers
from targets import table

import hivefront as hf
from hivefront.indicators import igd

TARGET, BUDGET = 1.15, 25_000
SEEDS = {"nsga2": 51, "moead": 200}  # the median on UF1 settles slowly, and pymoo is slow
PEERS = {
    "nsga2": {"pymoo": peers.run_pymoo, "pygmo": peers.run_pygmo},
    "moead": {"pygmo": peers.run_pygmo},
}


def median_igd(run, name, algorithm):
    reference = hf.get_problem(name).reference_front()
    seeds = range(1, SEEDS[algorithm] + 1)
    return statistics.median(igd(run(name, algorithm, seed, BUDGET), reference) for seed in seeds)


def main():
    rows, worst = [], 0.0
    for algorithm, runs in PEERS.items():
        for name in ("ZDT1", "UF1", "DTLZ2"):
            ours = median_igd(peers.run_ours, name, algorithm)
            theirs = {peer: median_igd(run, name, algorithm) for peer, run in runs.items()}
            ratio = ours / min(theirs.values())
            worst = max(worst, ratio)
            cells = [f"{theirs[peer]:.4f}" if peer in theirs else "" for peer in ("pymoo", "pygmo")]
            title = hf.get_algorithm(algorithm).title
            rows.append([title, name, f"{ours:.4f}", *cells, f"{ratio:.2f}"])
    table(["Algorithm", "Problem", "Ours", "pymoo", "pygmo", "Ours ÷ the better"], rows)
    return worst > TARGET


if __name__ == "__main__":
    raise SystemExit(main())
