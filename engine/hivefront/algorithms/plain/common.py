"""What the three plain algorithms share: solutions, dominance, random numbers and the budget."""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from hivefront.errors import InputError
from hivefront.problems.problem import Problem


@dataclass(frozen=True)
class Solution:
    """An evaluated point.

    Attributes:
        x: The variables.
        f: The objectives. All are minimised, so a maximised one has its sign changed.
        violation: The total violation of the constraints, which is 0 for a feasible point.
        number: Which evaluation found it, counted from 1.
    """

    x: list[float]
    f: list[float]
    violation: float
    number: int


def pareto_dominates(a: list[float], b: list[float]) -> bool:
    """Say whether a is nowhere worse than b, and somewhere better."""
    return a != b and all(a_k <= b_k for a_k, b_k in zip(a, b, strict=True))


def dominates(a: Solution, b: Solution) -> bool:
    """Constrained dominance: the smaller violation wins, and then Pareto dominance decides."""
    if a.violation != b.violation:
        return a.violation < b.violation
    return pareto_dominates(a.f, b.f)


def count_dominated(solution: Solution, others: list[Solution]) -> int:
    return len([other for other in others if dominates(solution, other)])


def distance(a: list[float], b: list[float]) -> float:
    differences = [a_k - b_k for a_k, b_k in zip(a, b, strict=True)]
    return math.sqrt(sum(difference * difference for difference in differences))


def add_if_non_dominated(archive: list[Solution], new: Solution) -> bool:
    """Add a solution unless a member dominates or equals it, and say whether it was added.

    The members that it dominates leave.
    """
    for member in archive:
        is_equal = member.f == new.f and member.violation == new.violation
        if is_equal or dominates(member, new):
            return False
    survivors = [member for member in archive if not dominates(new, member)]
    # Any order would do. With this one, a random member is the same as in the fast version.
    archive[:] = sorted([new, *survivors], key=lambda member: member.f[0])
    return True


class PlainRandom:
    """The generator SplitMix64, which the fast versions use too. Any other would work as well."""

    def __init__(self, seed: int) -> None:
        self._state = int(np.random.SeedSequence(seed).generate_state(1, np.uint64)[0])

    def uniform(self, low: float = 0.0, high: float = 1.0) -> float:
        # These constants and shifts are the definition of SplitMix64.
        self._state = (self._state + 0x9E3779B97F4A7C15) % 2**64
        bits = self._state
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9 % 2**64
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB % 2**64
        bits = bits ^ (bits >> 31)
        share = (bits >> 11) / 2**53  # a float has 53 binary digits
        return low + share * (high - low)

    def index(self, count: int) -> int:
        """Draw an integer from 0 to count - 1."""
        return int(self.uniform() * count)

    def choice(self, solutions: list[Solution]) -> Solution:
        return solutions[self.index(len(solutions))]

    def roulette(self, weights: list[int]) -> int:
        """Draw an index in proportion to its weight. If all weights are 0, all are as likely."""
        if sum(weights) == 0:
            weights = [1 for _ in weights]
        total = sum(weights)
        probabilities = [weight / total for weight in weights]
        drawn = self.uniform()
        for index, running_sum in enumerate(itertools.accumulate(probabilities)):
            if drawn < running_sum:
                return index
        return len(weights) - 1  # rounding has left the last sum just below 1


class CountingEvaluator:
    """Makes new solutions of a problem, and counts them against the budget.

    Attributes:
        n_var: The number of variables.
        budget: The number of evaluations that are allowed.
        count: The number that have been used.
    """

    def __init__(self, problem: Problem, budget: int) -> None:
        if problem.integer.any() or problem.values or problem.log.any():
            raise InputError("The plain algorithms take only real variables, on a linear scale.")
        self.n_var = problem.n_var
        self.budget = budget
        self.count = 0
        self._problem = problem
        self._lower: list[float] = problem.lower.tolist()
        self._upper: list[float] = problem.upper.tolist()

    def has_budget(self) -> bool:
        return self.count < self.budget

    def random_solutions(self, count: int, random: PlainRandom) -> list[Solution]:
        """Make the first food sources."""
        if self.count + count > self.budget:
            raise InputError("The budget is too small for the first food sources.")
        return [self.random_solution(random) for _ in range(count)]

    def random_solution(self, random: PlainRandom) -> Solution:
        """Evaluate a point that is drawn uniformly within the bounds."""
        bounds = zip(self._lower, self._upper, strict=True)
        return self._evaluate([random.uniform(low, high) for low, high in bounds])

    def changed_solution(self, solution: Solution, d: int, value: float) -> Solution:
        """Evaluate a copy of a solution in which variable d has a new value, within its bounds."""
        x = solution.x.copy()
        x[d] = min(max(value, self._lower[d]), self._upper[d])
        return self._evaluate(x)

    def _evaluate(self, x: list[float]) -> Solution:
        F, violations = self._problem.evaluate([x])
        if violations[0] == math.inf:
            raise InputError(f"The problem is undefined at {x}.")
        self.count += 1
        f = F[0] * self._problem.signs
        return Solution(x, f.tolist(), float(violations[0]), self.count)
