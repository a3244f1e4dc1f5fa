"""DMCMOABC in plain Python. Figure, equation and section numbers are those of the paper:

Xiang and Zhou (2015), "A dynamic multi-colony artificial bee colony algorithm for multi-objective
optimization". Where the paper leaves something open, docs/algorithms.md gives our choice.
"""

import math

from hivefront.algorithms.plain.common import (
    CountingEvaluator,
    PlainRandom,
    Solution,
    add_if_non_dominated,
    count_dominated,
    distance,
    dominates,
)
from hivefront.problems.problem import Problem


class PlainDmcmoabc:
    """One run of DMCMOABC.

    Attributes:
        migration_rate: The paper's R: the probability of a migration in each cycle.
        archive_size: The most solutions that the archive keeps.
        colonies: The paper's K colonies. Each is a list of S / 2 food sources.
        archive: The best solutions so far, from all colonies.
    """

    def __init__(
        self,
        problem: Problem,
        evaluations: int,
        seed: int,
        colonies: int = 9,
        colony_size: int = 20,
        migration_rate: float = 0.01,
        archive_size: int | None = None,
    ) -> None:
        self.migration_rate = migration_rate
        papers_size = 100 if problem.n_obj == 2 else 150
        self.archive_size = papers_size if archive_size is None else archive_size
        self.random = PlainRandom(seed)
        self.evaluator = CountingEvaluator(problem, evaluations)
        self.colonies = [
            self.evaluator.random_solutions(colony_size // 2, self.random)  # Eq. 3
            for _ in range(colonies)
        ]
        self.archive: list[Solution] = []

    def run(self) -> list[Solution]:
        """Fig. 1. Return the archive."""
        for colony in self.colonies:
            for source in colony:
                self.add_to_archive(source)
        while self.evaluator.has_budget():
            for colony in self.colonies:
                self.send_employed_bees(colony)
                self.send_onlooker_bees(colony)
            if self.random.uniform() < self.migration_rate:
                self.migrate()
        return self.archive

    def send_employed_bees(self, colony: list[Solution]) -> None:
        """Fig. 3."""
        for i in range(len(colony)):
            if self.evaluator.has_budget():
                self.try_step(colony, i)

    def send_onlooker_bees(self, colony: list[Solution]) -> None:
        """Fig. 4: walk round the colony, and stop at each source with its probability."""
        fitness = self.spea2_fitness(colony)
        probabilities = [1 - value / sum(fitness) for value in fitness]  # Eq. 5
        i = 0
        sent = 0
        while sent < len(colony) and self.evaluator.has_budget():
            if self.random.uniform() < probabilities[i]:
                self.try_step(colony, i)
                sent += 1
            i = (i + 1) % len(colony)

    def try_step(self, colony: list[Solution], i: int) -> None:
        """Fig. 3, lines 2 to 17: change one variable of source i, and keep or drop the result."""
        source = colony[i]
        d = self.random.index(self.evaluator.n_var)
        neighbour = self.random.choice(colony[:i] + colony[i + 1 :])
        phi = self.random.uniform(-1, 1)
        value = source.x[d] + phi * (source.x[d] - neighbour.x[d])  # Eq. 4
        candidate = self.evaluator.changed_solution(source, d, value)
        if dominates(source, candidate):
            return
        added = self.add_to_archive(candidate)
        if added or dominates(candidate, source):
            colony[i] = candidate

    def migrate(self) -> None:
        """Section 3.5, Fig. 5: the archive's elite replaces the worst source of a random colony."""
        distances = self.crowding_distances()
        finite = [value for value in distances if 0 < value < math.inf]
        if finite:
            elite = self.archive[distances.index(max(finite))]
        else:
            elite = self.random.choice(self.archive)
        colony = self.colonies[self.random.index(len(self.colonies))]
        fitness = self.spea2_fitness(colony)
        worst = fitness.index(max(fitness))
        colony[worst] = elite

    def add_to_archive(self, solution: Solution) -> bool:
        """Section 3.2. A solution counts as added even if it is then the one that must leave."""
        added = add_if_non_dominated(self.archive, solution)
        if len(self.archive) > self.archive_size:
            distances = self.crowding_distances()
            del self.archive[distances.index(min(distances))]
        return added

    def crowding_distances(self) -> list[float]:
        """Fig. 2: for each member, add up the gaps between its neighbours along each objective."""
        distances = [0.0 for _ in self.archive]
        n_obj = len(self.archive[0].f)
        for k in range(n_obj):
            values = [member.f[k] for member in self.archive]
            span = max(values) - min(values)
            if span == 0:
                continue
            # Of two equal values, the older member's comes first.
            order = sorted(range(len(values)), key=lambda i: (values[i], self.archive[i].number))
            distances[order[0]] = math.inf
            distances[order[-1]] = math.inf
            for place in range(1, len(order) - 1):
                gap = values[order[place + 1]] - values[order[place - 1]]
                distances[order[place]] += gap / span
        return distances

    def spea2_fitness(self, colony: list[Solution]) -> list[float]:
        """Section 3.3: each source's raw fitness plus its density. Lower is better."""
        everyone = colony + self.archive
        strengths = [count_dominated(solution, everyone) for solution in everyone]
        fitness = []
        for i, source in enumerate(colony):
            raw_fitness = 0
            for other, strength in zip(everyone, strengths, strict=True):
                if dominates(other, source):
                    raw_fitness += strength
            others = everyone[:i] + everyone[i + 1 :]
            nearest = min(distance(source.f, other.f) for other in others)
            density = 1 / (nearest + 2)
            fitness.append(raw_fitness + density)
        return fitness
