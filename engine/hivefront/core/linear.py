"""Linear systems, solved without BLAS, whose last bits vary with threads and processors."""

from hivefront.compiler.kernels import kernel
from hivefront.core.arrays import Floats


@kernel
def solve(system: Floats, count: int, width: int) -> None:
    """Solve `count` equations in place, by Gaussian elimination with partial pivoting.

    The first `count` columns hold the matrix. Each further column, up to `width`, holds a
    right-hand side, and is replaced by its solution.
    """
    for column in range(count):
        pivot = column
        for row in range(column + 1, count):
            if abs(system[row, column]) > abs(system[pivot, column]):
                pivot = row
        top_row = system[column, column:width]
        pivot_row = system[pivot, column:width]
        for k in range(len(top_row)):
            top_row[k], pivot_row[k] = pivot_row[k], top_row[k]
        if top_row[0] == 0:
            top_row[0] = 1.0  # so that a singular system still gets an answer
        for row in range(column + 1, count):
            factor = system[row, column] / top_row[0]
            _subtract_multiple(system[row, column:width], factor, top_row)

    # Back substitution.
    for column in range(count - 1, -1, -1):
        solution = system[column, count:width]
        for k in range(len(solution)):
            solution[k] /= system[column, column]
        for row in range(column):
            _subtract_multiple(system[row, count:width], system[row, column], solution)


@kernel
def _subtract_multiple(target: Floats, factor: float, source: Floats) -> None:
    for k in range(len(target)):
        target[k] -= factor * source[k]
