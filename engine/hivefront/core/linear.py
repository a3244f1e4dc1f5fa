"""Linear systems, solved without BLAS, whose last bits vary with threads and processors."""

from hivefront.compiler.kernels import kernel
from hivefront.core.arrays import Floats


@kernel
def solve(system: Floats, count: int, width: int) -> None:
    """Turn the columns from `count` to `width` from right-hand sides into solutions, in place."""
    for column in range(count):
        pivot = column
        for row in range(column + 1, count):
            if abs(system[row, column]) > abs(system[pivot, column]):
                pivot = row
        top, other = system[column, column:width], system[pivot, column:width]
        for k in range(len(top)):
            top[k], other[k] = other[k], top[k]
        if top[0] == 0:
            top[0] = 1.0  # a singular system still gets an answer
        for row in range(column + 1, count):
            subtract(system[row, column:width], system[row, column] / top[0], top)
    for column in range(count - 1, -1, -1):
        solution = system[column, count:width]
        for k in range(len(solution)):
            solution[k] /= system[column, column]
        for row in range(column):
            subtract(system[row, count:width], system[row, column], solution)


@kernel
def subtract(target: Floats, factor: float, source: Floats) -> None:
    for k in range(len(target)):
        target[k] -= factor * source[k]
