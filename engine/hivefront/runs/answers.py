"""The log of a function's answers. It may be slow or noisy, so going back never calls it again."""

import struct
from collections.abc import Sequence

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.core.evaluation import Control

_AWAITED = -2.0  # in place of the violation, where a later answer has arrived first


class Answers:
    """The driver reads the first `control.answered` of `rows`."""

    def __init__(self, control: Control, n_obj: int, width: int) -> None:
        self._control, self._n_obj = control, n_obj
        self._packer = struct.Struct(f"{width}d")
        self.rows: Floats = np.empty((0, width))
        self.early: dict[int, Sequence[float]] = {}

    @property
    def log(self) -> Floats:
        """A row for each evaluation. Later ones never change it."""
        count = self._control.answered
        log = self.rows[:count]
        if early := {index: row for index, row in self.early.items() if index >= count}:
            log = np.concatenate([log, np.full((max(early) + 1 - count, log.shape[1]), _AWAITED)])
            log[list(early)] = list(early.values())
        log.flags.writeable = False
        return log

    @log.setter
    def log(self, rows: Floats) -> None:
        arrived = rows[:, self._n_obj] != _AWAITED
        count = len(rows) if arrived.all() else int(arrived.argmin())
        self.early = {
            count + int(i): rows[count + i].tolist() for i in np.flatnonzero(arrived[count:])
        }
        self.rows, self._control.answered = np.array(rows[:count], np.float64), count

    def reserve(self, count: int) -> None:
        if count > len(self.rows):
            self.rows = np.concatenate([self.rows, np.zeros((count, self.rows.shape[1]))])
        self._take_early()

    def append(self, answer: Sequence[float]) -> None:
        control, packer = self._control, self._packer
        packer.pack_into(self.rows, control.answered * packer.size, *answer)  # type: ignore[arg-type]
        control.answered += 1
        if self.early:
            self._take_early()

    def extend(self, answers: Floats) -> None:
        first = self._control.answered
        self.rows[first : first + len(answers)] = answers
        self._control.answered += len(answers)

    def put(self, index: int, answer: Sequence[float]) -> None:
        self.early[index] = answer
        self._take_early()

    def missing(self, proposed: int) -> list[int]:
        return [
            index for index in range(self._control.answered, proposed) if index not in self.early
        ]

    def _take_early(self) -> None:
        while (index := self._control.answered) in self.early and index < len(self.rows):
            self.rows[index] = self.early[index]
            self._control.answered += 1
            del self.early[index]
