"""The log of a function's answers. It may be slow or noisy, so going back never calls it again."""

import struct
from collections.abc import Sequence

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.core.evaluation import Control

_PENDING = -2.0  # in a saved log, the violation of an evaluation that has no answer yet


class AnswerLog:
    """The answers of a run's evaluations, by the evaluation's index.

    Attributes:
        rows: The array that the driver reads. Its first `control.answered` rows are filled.
        out_of_order: Answers that arrived before an earlier one did, by index.
    """

    def __init__(self, control: Control, n_obj: int, width: int) -> None:
        self._control = control
        self._n_obj = n_obj
        self._packer = struct.Struct(f"{width}d")  # it writes a row faster than NumPy does
        self.rows: Floats = np.empty((0, width))
        self.out_of_order: dict[int, Sequence[float]] = {}

    def saved(self) -> Floats:
        """Return a read-only row for each evaluation. Later evaluations never change it."""
        count = self._control.answered
        log = self.rows[:count]
        later = {index: row for index, row in self.out_of_order.items() if index >= count}
        if later:
            pending = np.full((max(later) + 1 - count, log.shape[1]), _PENDING)
            log = np.concatenate([log, pending])
            log[list(later)] = list(later.values())
        log.flags.writeable = False
        return log

    def load(self, log: Floats) -> None:
        """Replace all answers by those that `saved` has returned."""
        arrived = log[:, self._n_obj] != _PENDING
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
        offset = self._control.answered * self._packer.size
        self._packer.pack_into(self.rows, offset, *answer)  # type: ignore[arg-type]
        self._control.answered += 1
        if self.out_of_order:
            self._move_into_rows()

    def extend(self, answers: Floats) -> None:
        first = self._control.answered
        self.rows[first : first + len(answers)] = answers
        self._control.answered += len(answers)

    def put(self, index: int, answer: Sequence[float]) -> None:
        self.out_of_order[index] = answer
        self._move_into_rows()

    def missing(self, proposed: int) -> list[int]:
        """List those of the first `proposed` evaluations that have no answer."""
        indices = range(self._control.answered, proposed)
        return [index for index in indices if index not in self.out_of_order]

    def _move_into_rows(self) -> None:
        """Move over the answers whose predecessors have all arrived."""
        while (index := self._control.answered) in self.out_of_order and index < len(self.rows):
            self.rows[index] = self.out_of_order[index]
            self._control.answered += 1
            del self.out_of_order[index]
