"""Thirty weights that sum to one, against the exact front from SLSQP."""

import numpy as np
from scipy.optimize import minimize
from targets import Targets

import hivefront as hf
from hivefront.indicators import Yardstick


def portfolio(seed):
    noise = np.random.default_rng(seed)
    v, g = noise.uniform(0.01, 0.2, 30), noise.uniform(0.02, 0.2, 30)
    text = f"""
        variables.w = {{ min = 0, max = 1, count = 30 }}
        define = {{ v = {v.tolist()}, g = {g.tolist()} }}
        minimize.risk = "sum(v * w^2)"
        maximize.gain = "sum(g * w)"
        constraints.whole = "sum(w) == 1"
    """
    exact, w = [], np.full(30, 1 / 30)
    for gain in np.linspace((g / v).sum() / (1 / v).sum(), g.max(), 300):
        rules = {"type": "eq", "fun": lambda w, gain=gain: [w.sum() - 1, g @ w - gain]}
        w = minimize(
            lambda w: v @ w**2,
            w,
            jac=lambda w: 2 * v * w,
            bounds=[(0, 1)] * 30,
            constraints=rules,
            tol=1e-12,
        ).x
        exact.append((v @ w**2, g @ w))
    return hf.problem_from_source({"kind": "formulas", "text": text}), np.array(exact)


def shares_of_exact_hv(instance, seeds):
    problem, exact = portfolio(instance)
    yardstick = Yardstick.from_reference(exact, problem.maximize)
    fronts = (hf.minimize(problem, seed=seed, evaluations=20_000).F for seed in seeds)
    return [yardstick.measure("hv", F) / yardstick.measure("hv", exact) for F in fronts]


if __name__ == "__main__":
    targets = Targets()
    shares = [share for instance in range(5) for share in shares_of_exact_hv(instance, range(1, 6))]
    targets.at_least(
        "Least share of the exact HV, 5 portfolios × 5 seeds, %", 100 * min(shares), 97
    )
    targets.note("The median, %", 100 * np.median(shares))
    raise SystemExit(targets.report())
