"""RMOABC in plain Python. Equation and section numbers are those of the paper:

Huo and Liu (2017), "An Improved Multi-Objective Artificial Bee Colony Optimization Algorithm with
Regulation Operators". Where the paper leaves something open, docs/algorithms.md gives our choice.
"""

import math

from hivefront.algorithms.plain.common import (
    CountingEvaluator,
    PlainRandom,
    Solution,
    add_if_non_dominated,
    count_dominated,
    dominates,
)
from hivefront.problems.problem import Problem


class PlainRmoabc:
    """One run of RMOABC.

    Attributes:
        limit: A source is abandoned after so many failures in a row.
        archive_size: The most solutions that the archive keeps.
        divisions: The number of the grid's cells along each objective.
        sources: The food sources, one for each employed bee.
        trials: For each source, its failures in a row.
        archive: The best solutions so far.
    """

    def __init__(
        self,
        problem: Problem,
        evaluations: int,
        seed: int,
        colony_size: int = 100,
        limit: int | None = None,
        archive_size: int = 100,
        divisions: int = 25,
    ) -> None:
        self.limit = colony_size * problem.n_var // 4 if limit is None else limit
        self.archive_size = archive_size
        self.divisions = divisions
        self.random = PlainRandom(seed)
        self.evaluator = CountingEvaluator(problem, evaluations)
        self.sources = self.evaluator.random_solutions(colony_size // 2, self.random)
        self.trials = [0 for _ in self.sources]
        self.archive: list[Solution] = []

    def run(self) -> list[Solution]:
        """Algorithm 1. Return the archive."""
        self.update_archive()
        while self.evaluator.has_budget():
            self.send_employed_bees()
            self.send_onlooker_bees()
            self.send_scout_bees()
            self.update_archive()
        return self.archive

    def send_employed_bees(self) -> None:
        for i in range(len(self.sources)):
            if self.evaluator.has_budget():
                self.try_step(i)

    def send_onlooker_bees(self) -> None:
        weights = [1 + count_dominated(source, self.sources) for source in self.sources]
        for _ in self.sources:
            if self.evaluator.has_budget():
                self.try_step(self.random.roulette(weights))

    def try_step(self, i: int) -> None:
        """Change one variable of source i, and keep the result if it dominates the source."""
        # The regulation operators of section 3.1.3: k falls during the run, and r rises.
        share_spent = self.evaluator.count / self.evaluator.budget
        cosine = math.cos(math.pi / 2 * share_spent)
        k = 0.5 + cosine * cosine
        r = 2 - k

        source = self.sources[i]
        j = self.random.index(self.evaluator.n_var)
        neighbour = self.random.choice([other for other in self.sources if other is not source])
        guide = self.random.choice(self.archive)
        phi = self.random.uniform(-1, 1)
        x = source.x[j]
        value = x + k * phi * (x - neighbour.x[j]) + r * (guide.x[j] - x)  # Eq. 3
        candidate = self.evaluator.changed_solution(source, j, value)
        if dominates(candidate, source):
            self.sources[i] = candidate
            self.trials[i] = 0
        else:
            self.trials[i] += 1

    def send_scout_bees(self) -> None:
        for i in range(len(self.sources)):
            if self.trials[i] >= self.limit and self.evaluator.has_budget():
                self.sources[i] = self.evaluator.random_solution(self.random)
                self.trials[i] = 0

    def update_archive(self) -> None:
        """Algorithm 1's last three steps: update the archive, update the grid, and truncate."""
        for source in self.sources:
            add_if_non_dominated(self.archive, source)  # section 3.1.1
        cells = self.grid_cells()
        while len(self.archive) > self.archive_size:
            counts = [cells.count(cell) for cell in cells]
            most_crowded = [place for place, count in enumerate(counts) if count == max(counts)]
            place = most_crowded[self.random.index(len(most_crowded))]
            del self.archive[place]
            del cells[place]

    def grid_cells(self) -> list[list[int]]:
        """Section 3.1.2: lay a grid over the archive, and return each member's cell."""
        cells: list[list[int]] = [[] for _ in self.archive]
        n_obj = len(self.archive[0].f)
        for objective in range(n_obj):
            values = [member.f[objective] for member in self.archive]
            low, high = min(values), max(values)
            width = high / self.divisions - low / self.divisions
            for cell, value in zip(cells, values, strict=True):
                coordinate = int((value - low) / width) if width > 0 else 0
                cell.append(min(coordinate, self.divisions - 1))  # the far edge is in the last cell
        return cells
