"""Other libraries on the suite. Each yields its front at the budgets that it is run for.

At 500 evaluations, a population of 100 would have five generations. There a rival has 20 members,
and its front is taken from all that it evaluated. Later it has 100, and they are its front.
"""

import functools
import warnings

import moocore
import numpy as np

SMALL, BUDGETS = 500, (500, 5000, 20_000)


def front_of(F, G):
    F = F[(G <= 0).all(axis=1)]
    return moocore.filter_dominated(F) if len(F) else F


def _constraint_count(case):
    return case.evaluate([case.upper])[1].shape[1]


def _pymoo(kind, case, seed, size):
    """Yield each generation's evaluations, and a function that gives the population's."""
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.algorithms.moo.sms import SMSEMOA
    from pymoo.core.problem import Problem

    class Borrowed(Problem):
        def _evaluate(self, X, out):
            out["F"], out["G"] = self.latest = case.evaluate(X)

    problem = Borrowed(
        len(case.lower), case.n_obj, _constraint_count(case), xl=case.lower, xu=case.upper
    )
    solver = {"nsga2": NSGA2, "sms": SMSEMOA}[kind](pop_size=size)
    solver.setup(problem, termination=("n_eval", 10**9), seed=seed)
    while True:
        solver.next()
        yield problem.latest, lambda: solver.pop.get("F", "G")


def _mode(nsga_update, case, seed, size):
    from fcmaes.modecpp import MODE_C
    from scipy.optimize import Bounds

    integers = [i in case.integers for i in range(len(case.lower))] if case.integers else None
    options = {"nsga_update": nsga_update, "ints": integers, "rg": np.random.default_rng(seed)}
    solver = MODE_C(
        case.n_obj, _constraint_count(case), Bounds(case.lower, case.upper), size, **options
    )
    while True:
        values = case.evaluate(solver.ask())
        solver.tell(np.hstack(values))
        yield values, lambda: case.evaluate(solver.population())


def _by_generations(generations, case, seed):
    spent = []
    for values, _ in generations(case, seed, 20):
        spent.append(values)
        if 20 * len(spent) >= SMALL:
            break
    yield SMALL, front_of(*map(np.vstack, zip(*spent, strict=True)))
    for count, (_, population) in enumerate(generations(case, seed, 100), 1):
        if 100 * count in BUDGETS[1:]:
            yield 100 * count, front_of(*population())
        if 100 * count == BUDGETS[-1]:
            return


def _optuna(case, seed):
    """Its default sampler, TPE, slows with every trial, so it runs at the small budget alone."""
    import optuna

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)
    spent = []

    def objective(trial):
        suggest = trial.suggest_float, trial.suggest_int
        bounds = enumerate(zip(case.lower, case.upper, strict=True))
        x = [suggest[i in case.integers](f"x{i}", low, high) for i, (low, high) in bounds]
        F, G = case.evaluate(np.array([x], float))
        for i, value in enumerate(G[0]):
            trial.set_constraint(f"g{i}", value)
        spent.append((F, G))
        return F[0].tolist()

    sampler = optuna.samplers.TPESampler(seed=seed)
    optuna.create_study(directions=["minimize"] * case.n_obj, sampler=sampler).optimize(
        objective, SMALL
    )
    yield SMALL, front_of(*map(np.vstack, zip(*spent, strict=True)))


RIVALS = {
    "pymoo NSGA-II": functools.partial(_by_generations, functools.partial(_pymoo, "nsga2")),
    "pymoo SMS-EMOA": functools.partial(_by_generations, functools.partial(_pymoo, "sms")),
    "MODE": functools.partial(_by_generations, functools.partial(_mode, True)),
    "MODE with DE": functools.partial(_by_generations, functools.partial(_mode, False)),
    "Optuna TPE": _optuna,
}
