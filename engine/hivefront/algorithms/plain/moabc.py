"""MOABC in plain Python. Figure and equation numbers are those of the paper:

Akbari, Hedayatzadeh, Ziarati and Hassanizadeh (2012), "A multi-objective artificial bee colony
algorithm". Where the paper can be read in two ways, docs/algorithms.md explains our choice.
"""

import math

from hivefront.algorithms.plain.common import (
    CountingEvaluator,
    PlainRandom,
    Solution,
    count_dominated,
    distance,
    dominates,
    pareto_dominates,
)
from hivefront.problems.problem import Problem


class PlainMoabc:
    """One run of MOABC.

    Attributes:
        w1, w2: The weights of an employed bee's and an onlooker's step.
        limit: The paper's Max_Trial: a source is abandoned after so many failures in a row.
        epsilon: The width of the archive's boxes. Unlike the fast version's, it is never automatic.
        sources: The food sources, one for each employed bee.
        trials: For each source, its failures in a row.
        archive: The best solutions so far, at most one in each box.
    """

    def __init__(
        self,
        problem: Problem,
        evaluations: int,
        seed: int,
        colony_size: int = 20,
        w1: float = 0.7,
        w2: float = 0.8,
        limit: int = 60,
        epsilon: float = 0.005,
    ) -> None:
        self.w1, self.w2 = w1, w2
        self.limit = limit
        self.epsilon = epsilon
        self.random = PlainRandom(seed)
        self.evaluator = CountingEvaluator(problem, evaluations)
        self.sources = self.evaluator.random_solutions(colony_size // 2, self.random)  # Eq. 11
        self.trials = [0 for _ in self.sources]
        self.archive: list[Solution] = []

    def run(self) -> list[Solution]:
        """Fig. 1. Return the archive."""
        self.update_archive()
        while self.evaluator.has_budget():
            self.send_employed_bees()
            self.send_onlooker_bees()
            self.send_scout_bees()
            self.update_archive()
        return self.archive

    def send_employed_bees(self) -> None:
        """Fig. 2."""
        for i in range(len(self.sources)):
            if self.evaluator.has_budget():
                self.try_step(i, self.w1)

    def send_onlooker_bees(self) -> None:
        """Fig. 3. As in the paper's text, the roulette picks the source that moves."""
        # Eq. 14, without its division by FoodNumber, which cancels out in Eq. 13.
        fitness = [count_dominated(source, self.sources) for source in self.sources]
        for _ in self.sources:
            if self.evaluator.has_budget():
                i = self.random.roulette(fitness)  # Eq. 13
                self.try_step(i, self.w2)

    def try_step(self, i: int, weight: float) -> None:
        """Change one variable of source i, and keep the result if it dominates the source."""
        source = self.sources[i]
        d = self.random.index(self.evaluator.n_var)
        member = self.random.choice(self.archive)
        phi = self.random.uniform(-1, 1)
        value = source.x[d] + weight * phi * (source.x[d] - member.x[d])  # Eqs. 12 and 15
        candidate = self.evaluator.changed_solution(source, d, value)
        if dominates(candidate, source):
            self.sources[i] = candidate
            self.trials[i] = 0
        else:
            self.trials[i] += 1

    def send_scout_bees(self) -> None:
        """Fig. 4."""
        for i in range(len(self.sources)):
            if self.trials[i] >= self.limit and self.evaluator.has_budget():
                self.sources[i] = self.evaluator.random_solution(self.random)  # Eq. 16
                self.trials[i] = 0

    def update_archive(self) -> None:
        """Fig. 5, for one source after another."""
        for source in self.sources:
            if any(self.box_dominates(member, source) for member in self.archive):
                continue
            archive = [member for member in self.archive if not self.box_dominates(source, member)]
            boxes = [self.box(member) for member in archive]
            if self.box(source) in boxes:
                place = boxes.index(self.box(source))
                archive[place] = self.better_in_box(archive[place], source)
            else:
                archive.insert(0, source)
            # Any order would do. With this one, a random member is the same as in the fast version.
            self.archive = sorted(archive, key=lambda member: self.box(member)[0])

    def box(self, solution: Solution) -> list[float]:
        """Return the lower corner of a solution's box, measured in box widths."""
        return [math.floor(value / self.epsilon) for value in solution.f]

    def box_dominates(self, a: Solution, b: Solution) -> bool:
        """The smaller violation wins, and then Pareto dominance between the boxes decides."""
        if a.violation != b.violation:
            return a.violation < b.violation
        return pareto_dominates(self.box(a), self.box(b))

    def better_in_box(self, old: Solution, new: Solution) -> Solution:
        """Of two solutions in one box, keep the dominating one, or else that nearer the corner."""
        if dominates(old, new):
            return old
        if dominates(new, old) or self.corner_distance(new) < self.corner_distance(old):
            return new
        return old

    def corner_distance(self, solution: Solution) -> float:
        position = [value / self.epsilon for value in solution.f]
        return distance(position, self.box(solution))
