"""The size of a comparison's terms. It sets an equality's tolerance, and what counts as binding.

The terms are what is added or subtracted. So `w*h == 5e-5`, `w*h - 5e-5 == 0` and
`(w*h - 5e-5) / 2 == 0` all have terms of about 5e-5 where they hold.
"""

import itertools
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.problems.constraints import spread_of
from hivefront.problems.formulas.program import OPERATIONS, Operand, Operation, Program, Step
from hivefront.problems.problem import Problem

LOOSEST_TOLERANCE = 1e-4
_RELATIVE_TOLERANCE = 1e-3
_SAMPLES = 32

Measure = TypeVar("Measure")


class _Split(NamedTuple):
    """An operand as `(the sum or difference of its parts) * factor`, or `… / factor`."""

    parts: tuple[Operand, ...]
    operation: str = "*"
    factor: Operand = 1.0


class _Sampled(NamedTuple):
    smallest_term: Floats  # at each sample
    has_sum: bool


class TermSizes:
    """Adds the operations that measure terms to a program."""

    def __init__(self, program: Program, problem: Problem) -> None:
        self._program = program
        self._problem = problem
        self._operations: list[Operation] = []
        self._samples: list[Floats] = []  # each step's values at some designs
        self._constants: dict[Operand, float] = {}
        self._largest: dict[Operand, Operand] = {}
        self._smallest: dict[Operand, _Sampled] = {}

    def tolerance(self, difference: Operand) -> Operand:
        """Return the default tolerance of the equality `difference == 0`."""
        constant = self._measure(difference, self._constants, self._constant, self._join_constants)
        if _RELATIVE_TOLERANCE * constant >= LOOSEST_TOLERANCE:
            return LOOSEST_TOLERANCE
        relative = self._program.apply("*", _RELATIVE_TOLERANCE, self.size(difference))
        return self._program.least(relative, LOOSEST_TOLERANCE)

    def size(self, difference: Operand) -> Operand:
        """Return the size of the largest term at a design.

        All terms may vanish together, as in `sin(x) == 0`. So the size has a least value, which is
        taken from designs across the bounds.
        """
        largest = self._measure(difference, self._largest, self._absolute, self._join_largest)
        with np.errstate(all="ignore"):
            sampled = self._measure(difference, self._smallest, self._sampled, self._join_smallest)
        sizes = sampled.smallest_term
        sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
        if len(sizes) == 0:
            return largest
        least = sizes.min() if sampled.has_sum else np.median(sizes)
        rounded = float(f"{least:.1e}")  # so that it is the same on every processor
        return self._program.greatest(largest, rounded)

    def spread(self, operand: Operand) -> float:
        """Return how much a value varies across the bounds."""
        with np.errstate(all="ignore"):
            return spread_of(self._at_samples(operand))

    def _measure(
        self,
        root: Operand,
        known: dict[Operand, Measure],
        of_term: Callable[[Operand], Measure],
        join: Callable[[list[Measure], _Split], Measure],
    ) -> Measure:
        """Measure each term, and join the measures. A long sum is too deep for recursion."""
        waiting = [root]
        while waiting:
            operand = waiting.pop()
            if operand in known:
                continue
            split = self._split(operand)
            if split is None:
                known[operand] = of_term(operand)
            elif unknown := [part for part in split.parts if part not in known]:
                waiting += [operand, *unknown]
            else:
                known[operand] = join([known[part] for part in split.parts], split)
        return known[root]

    def _split(self, operand: Operand) -> _Split | None:
        """Return None for a single term."""
        if not isinstance(operand, Step) or operand.position < self._program.n_var:
            return None
        name, *operands = self._operation(operand.position)
        if name in ("+", "-", "fabs"):
            return _Split(tuple(each for each in operands if each != 0.0))
        if name == "/" or (name == "*" and not isinstance(operands[1], Step)):
            return _Split((operands[0],), name, operands[1])
        if name == "*" and not isinstance(operands[0], Step):
            return _Split((operands[1],), name, operands[0])
        return None

    def _operation(self, position: int) -> Operation:
        index = position - self._program.n_var
        if index >= len(self._operations):
            added = len(self._program.operations) - len(self._operations)
            newest_first = list(itertools.islice(reversed(self._program.operations), added))
            self._operations += reversed(newest_first)
        return self._operations[index]

    def _at_samples(self, operand: Operand) -> Floats:
        if not isinstance(operand, Step):
            return np.full(_SAMPLES, operand)
        if not self._samples:
            self._samples = list(_sample_designs(self._problem).T)
        while len(self._samples) <= operand.position:
            name, *operands = self._operation(len(self._samples))
            self._samples.append(np.asarray(OPERATIONS[name](*map(self._at_samples, operands))))
        return self._samples[operand.position]

    # The largest constant term.

    def _constant(self, term: Operand) -> float:
        return 0.0 if isinstance(term, Step) else abs(term)

    def _join_constants(self, constants: list[float], split: _Split) -> float:
        if isinstance(split.factor, Step):
            return 0.0
        with np.errstate(all="ignore"):
            return float(OPERATIONS[split.operation](max(constants), abs(split.factor)))

    # The largest term, as part of the program.

    def _absolute(self, term: Operand) -> Operand:
        return self._program.apply("fabs", term)

    def _join_largest(self, sizes: list[Operand], split: _Split) -> Operand:
        size = self._program.greatest(*sizes) if len(sizes) == 2 else sizes[0]
        if split.factor == 1.0:
            return size
        return self._program.apply(split.operation, size, self._absolute(split.factor))

    # The smallest term, at the samples.

    def _sampled(self, term: Operand) -> _Sampled:
        return _Sampled(np.abs(self._at_samples(term)), has_sum=False)

    def _join_smallest(self, parts: list[_Sampled], split: _Split) -> _Sampled:
        smallest = np.min([part.smallest_term for part in parts], axis=0)
        factor = np.abs(self._at_samples(split.factor))
        scaled = np.asarray(OPERATIONS[split.operation](smallest, factor))
        return _Sampled(scaled, has_sum=len(parts) > 1 or parts[0].has_sum)


def _sample_designs(problem: Problem) -> Floats:
    """Draw designs, always the same ones. Positive bounds are covered by decades."""
    shares = np.random.default_rng(0).random((_SAMPLES, problem.n_var))
    lower = problem.lower
    upper = problem.upper
    by_decades = lower ** (1 - shares) * upper**shares
    evenly = lower + shares * (upper - lower)
    return problem.nearest_designs(np.where(lower > 0, by_decades, evenly))
