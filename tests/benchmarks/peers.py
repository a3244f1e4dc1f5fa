"""NSGA-II and MOEA/D from pygmo, pymoo and Hivefront, at like settings. Each returns a front."""

import numpy as np

import hivefront as hf


def population(name, algorithm):
    """pygmo's NSGA-II needs a multiple of 4, and its MOEA/D a whole lattice of weights."""
    return 105 if algorithm == "moead" and hf.get_problem(name).n_obj == 3 else 100


def run_ours(name, algorithm, seed, evaluations):
    size = population(name, algorithm)
    archive = {"archive_size": size} if algorithm == "moead" else {}
    return hf.minimize(
        name, algorithm, seed=seed, evaluations=evaluations, population=size, **archive
    ).F


def pygmo_problem(name):
    import pygmo

    problem, family = hf.get_problem(name), name.rstrip("0123456789")
    number = int(name.removeprefix(family))
    if family == "ZDT":
        return pygmo.zdt(number, problem.n_var)
    if family == "DTLZ":
        return pygmo.dtlz(number, problem.n_var, problem.n_obj)
    suite = pygmo.cec2009(number, family == "CF", problem.n_var)
    # Its multi-objective algorithms refuse constraints, so they become a penalty.
    return pygmo.unconstrain(suite, "kuri") if family == "CF" else suite


def run_pygmo(name, algorithm, seed, evaluations):
    import pygmo

    problem, size = pygmo_problem(name), population(name, algorithm)
    generations = evaluations // size - 1
    if algorithm == "nsga2":
        rate = 1 / hf.get_problem(name).n_var
        solver = pygmo.nsga2(generations, cr=0.9, eta_c=20, m=rate, eta_m=20, seed=seed)
    else:
        solver = pygmo.moead(generations, seed=seed)
    F = pygmo.algorithm(solver).evolve(pygmo.population(problem, size, seed=seed)).get_f()
    return F[pygmo.fast_non_dominated_sorting(F)[0][0]]


def pymoo_problem(name):
    """pymoo has no UF or CF problems, so it gets our compiled ones."""
    from pymoo.core.problem import Problem
    from pymoo.problems import get_problem

    ours = hf.get_problem(name)
    if name.startswith("ZDT"):
        return get_problem(name.lower(), n_var=ours.n_var)
    if name.startswith("DTLZ"):
        return get_problem(name.lower(), n_var=ours.n_var, n_obj=ours.n_obj)

    class Borrowed(Problem):
        def _evaluate(self, X, out):
            out["F"], violation = ours.evaluate(X)
            if ours.constrained:
                out["G"] = violation[:, None]

    lower, upper = np.array(ours.lower), np.array(ours.upper)
    return Borrowed(ours.n_var, ours.n_obj, int(ours.constrained), xl=lower, xu=upper)


def run_pymoo(name, algorithm, seed, evaluations):
    """NSGA-II only: pymoo's MOEA/D crosses by SBX, not by differential evolution."""
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.operators.crossover.sbx import SBX
    from pymoo.operators.mutation.pm import PM
    from pymoo.optimize import minimize

    size = population(name, algorithm)
    solver = NSGA2(size, crossover=SBX(prob=0.9, eta=20), mutation=PM(prob=1.0, eta=20))
    return minimize(pymoo_problem(name), solver, ("n_eval", evaluations), seed=seed).F
