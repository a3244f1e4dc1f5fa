"""The log of a function's answers. It may be slow or noisy, so going back never calls it again."""

import struct
from collections.abc import Mapping, Sequence

import numpy as np

from hivefront.core.arrays import Floats, Ints
from hivefront.core.evaluation import Control
from hivefront.problems.problem import Problem

PENDING = -2.0  # in a saved log, the violation of an evaluation that has no answer yet

Failures = Mapping[int, str]  # why calls failed, by the evaluation's number from 1


class AnswerLog:
    """The answers of a run's evaluations, by the evaluation's index.

    A row holds an answer, and then the design that it belongs to if `control.has_designs`. The
    driver has no use for the values of constraint functions, so those are kept apart. In a saved
    log they stand between the two.

    Attributes:
        rows: The array that the driver reads. Its first `control.answered` rows are filled.
        out_of_order: Answers that arrived before an earlier one did, by index.
        failures: Why calls failed, by the evaluation's number from 1.
        cautions: What a user should know about these answers, as sentences.
    """

    def __init__(self, control: Control, problem: Problem) -> None:
        evaluator = problem.evaluator
        self._control = control
        self._problem = problem
        self._packer = struct.Struct(f"{evaluator.width}d")  # it is faster than NumPy
        width = evaluator.log_width if control.has_designs else evaluator.width
        self.rows: Floats = np.empty((0, width))
        self.out_of_order: dict[int, Sequence[float]] = {}
        self.failures: dict[int, str] = {}
        self.cautions: list[str] = []
        self._width = evaluator.width
        self._constraint_values: Floats = np.empty((0, 0))  # NaN where they are not known

    def designs(self, count: int) -> Floats | None:
        """Return the first `count` designs, or None if only a replay can tell them."""
        if not self._control.has_designs:
            return None
        X = self.rows[:count, -self._problem.n_var :]
        return None if np.isnan(X[:, -1]).any() else X

    def answers(self, indices: Ints) -> Floats:
        """Return these answers, with the values of the constraint functions."""
        self._reserve_constraint_values(len(self.rows))
        return np.hstack([self.rows[indices, : self._width], self._constraint_values[indices]])

    def saved(self) -> Floats:
        """Return a read-only row for each evaluation. Later evaluations never change it."""
        count = self._control.answered
        log = self.rows[:count]
        later = {index: row for index, row in self.out_of_order.items() if index >= count}
        if later:
            pending = np.full((max(later) + 1 - count, log.shape[1]), PENDING)
            log = np.concatenate([log, pending])
            log[list(later)] = list(later.values())
        if self._constraint_values.shape[1]:
            self._reserve_constraint_values(len(log))
            values = self._constraint_values[: len(log)]
            log = np.hstack([log[:, : self._width], values, log[:, self._width :]])
        log.flags.writeable = False
        return log

    def load(self, log: Floats) -> None:
        """Replace all answers by those that `saved` has returned."""
        if self._control.has_designs:
            log = with_design_columns(log, self._problem)
        self.failures = failures_within(self.failures, len(log))
        count_of_values = log.shape[1] - self.rows.shape[1]
        value_columns = slice(self._width, self._width + count_of_values)
        self._constraint_values = np.array(log[:, value_columns])
        if count_of_values:
            log = np.delete(log, value_columns, axis=1)
        arrived = log[:, self._problem.n_obj] != PENDING
        count = len(log) if arrived.all() else int(arrived.argmin())
        later = count + np.flatnonzero(arrived[count:])
        self.out_of_order = {int(index): log[index].tolist() for index in later}
        self.rows = np.array(log[:count], np.float64)
        self._control.answered = count

    def reserve(self, count: int) -> None:
        """Make `rows` long enough for `count` answers. It may become another array."""
        if count > len(self.rows):
            self.rows = np.concatenate([self.rows, np.zeros((count, self.rows.shape[1]))])
        self._move_into_rows()

    def append(self, answer: Sequence[float]) -> None:
        """Log the answer that the driver has asked for. The driver has logged its design."""
        if len(answer) > self._width:
            self._keep_constraint_values(self._control.answered, answer[self._width :])
            answer = answer[: self._width]
        offset = self._control.answered * self.rows.strides[0]
        self._packer.pack_into(self.rows, offset, *answer)  # type: ignore[arg-type]
        self._control.answered += 1
        if self.out_of_order:
            self._move_into_rows()

    def extend(self, answers: Floats, X: Floats) -> None:
        answers, X = self._split_off_designs(answers, X)
        first = self._control.answered
        if answers.shape[1] > self._width:
            self._keep_constraint_table(first, answers[:, self._width :])
        rows = self.rows[first : first + len(answers)]
        rows[:, : self._width] = answers[:, : self._width]
        if self._control.has_designs:
            rows[:, -X.shape[1] :] = X
        self._control.answered += len(answers)

    def put(self, index: int, answer: Floats, x: Floats) -> None:
        (answer,), (x,) = self._split_off_designs(answer[None], x[None])
        if len(answer) > self._width:
            self._keep_constraint_table(index, answer[None, self._width :])
        row = answer[: self._width].tolist()
        if self._control.has_designs:
            row += x.tolist()
        self.out_of_order[index] = row
        self._move_into_rows()

    def missing(self, proposed: int) -> list[int]:
        """List those of the first `proposed` evaluations that have no answer."""
        indices = range(self._control.answered, proposed)
        return [index for index in indices if index not in self.out_of_order]

    def _split_off_designs(self, answers: Floats, X: Floats) -> tuple[Floats, Floats]:
        """Take the designs from answers that end with them. A failed call has none."""
        if not self._problem.evaluator.returns_designs or answers.shape[1] == self._width:
            return answers, X
        returned = answers[:, -X.shape[1] :]
        return answers[:, : -X.shape[1]], np.where(np.isnan(returned), X, returned)

    def _keep_constraint_values(self, index: int, values: Sequence[float]) -> None:
        """Do `_keep_constraint_table` for one design, quickly."""
        rows, columns = self._constraint_values.shape
        if index < rows and len(values) == columns:
            self._constraint_values[index] = values
        else:
            self._keep_constraint_table(index, np.array([values], float))

    def _keep_constraint_table(self, first: int, values: Floats) -> None:
        """The first call that is all defined sets how many values there are."""
        if self._constraint_values.shape[1] == 0 and not np.isnan(values).any(axis=1).all():
            self._constraint_values = np.empty((0, values.shape[1]))
        if values.shape[1] == self._constraint_values.shape[1]:
            self._reserve_constraint_values(first + len(values))
            self._constraint_values[first : first + len(values)] = values

    def _reserve_constraint_values(self, count: int) -> None:
        rows, columns = self._constraint_values.shape
        if count > rows:
            added = np.full((max(count, len(self.rows)) - rows, columns), np.nan)
            self._constraint_values = np.concatenate([self._constraint_values, added])

    def _move_into_rows(self) -> None:
        """Move over the answers whose predecessors have all arrived."""
        while (index := self._control.answered) in self.out_of_order and index < len(self.rows):
            self.rows[index] = self.out_of_order[index]
            self._control.answered += 1
            del self.out_of_order[index]


def with_design_columns(log: Floats, problem: Problem) -> Floats:
    """Give a log of answers alone its columns for designs. They are NaN until it is replayed."""
    if log.shape[1] > problem.n_obj + 1 + len(problem.outputs):
        return log
    return np.hstack([log, np.full((len(log), problem.n_var), np.nan)])


def failures_within(failures: Failures, evaluations: int) -> dict[int, str]:
    return {number: reason for number, reason in failures.items() if number <= evaluations}


def has_all_designs(log: Floats) -> bool:
    """Whether a saved log needs no replay to tell which design each answer belongs to."""
    return not np.isnan(log[:, -1]).any()
