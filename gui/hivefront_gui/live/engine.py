"""The engine thread. The window gives it orders, and it answers with signals.

At most one frame is in flight, so frames never queue, and a frame of a replaced run is dropped.
"""

import queue
import threading
import time
from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QObject, Signal

import hivefront as hf
from hivefront_gui.kit.background import CLOSING_SECONDS, describe_error
from hivefront_gui.live.player import Frame, Player, Task, Tempo
from hivefront_gui.model.lesson import Stop

_Order = Callable[["_Worker"], None]
_SECONDS_BETWEEN_COLLECTIONS = 0.1


class Engine(QObject):
    framed = Signal(object)
    playing_changed = Signal(bool)
    searched = Signal(bool)  # a search is over: whether it met its goal
    branched = Signal(object)  # the recording of the run as it was before an edit in its past
    diverged = Signal(object)  # a saved recording that today's code does not repeat
    failed = Signal(str)
    _arrived = Signal(object, str, object)

    def __init__(self) -> None:
        super().__init__()
        self.frame: Frame | None = None
        self.playing = False
        self.tempo, self._orders = Tempo(), 0
        self._workers: list[_Worker] = []  # the last is the present one
        self._arrived.connect(self._deliver)

    @property
    def settled(self) -> bool:
        """Whether the frame on show is the end result of every order so far."""
        return bool(self.frame and self.frame.orders == self._orders and not self.frame.busy)

    @property
    def calling(self) -> bool:
        """Whether a call of the problem's function may still be under way."""
        return bool(self.frame and (self.frame.owed or not self.settled))

    @property
    def up_to_date(self) -> bool:
        return bool(self.frame and self.frame.orders == self._orders)

    def load(
        self, setup: hf.Setup, saved: hf.Recording | None = None, step: int = 0, workers: int = 1
    ) -> None:
        """Replace the run. A `saved` one is replayed, and then shown at `step`."""
        self._retire()
        self.frame, self._orders = None, 0
        self._workers.append(_Worker(self._arrived.emit, setup, saved, step, workers))
        self._workers[-1].start()
        self.set_tempo(self.tempo)
        self._set_playing(False)

    def set_tempo(self, tempo: Tempo) -> None:
        self.tempo = tempo
        self._order(lambda worker: setattr(worker.player, "tempo", tempo))

    def play(self) -> None:
        self._begin(Player.play, playing=True)

    def finish(self) -> None:
        self._begin(Player.finish, playing=True)

    def pause(self) -> None:
        self._begin(Player.rest)

    def step(self) -> None:
        self._begin(Player.step)

    def step_back(self) -> None:
        self._begin(Player.step_back)

    def step_to(self, milestone: hf.Milestone) -> None:
        self._begin(lambda player: player.step_to(milestone), search=True)

    def travel(self, stops: Sequence[Stop], shown: bool) -> None:
        self._begin(lambda player: player.travel(stops, shown), search=True, playing=True)

    def seek(self, *, step: int | None = None, evaluations: int | None = None) -> None:
        self._begin(lambda player: player.seek(step, evaluations), urgent=False)

    def skip(self, evaluations: int) -> None:
        self._begin(lambda player: player.skip(evaluations))

    def rewind(self, step: int) -> None:
        """Go back, even if another order follows at once."""
        self._order(lambda worker: worker.player.run.seek(step=step))

    def edit(self, **changes: object) -> None:
        def apply(worker: _Worker) -> None:
            if original := worker.player.edit(changes):
                worker.tell("branched", original)

        self._order(apply)

    def extend(self, evaluations: int) -> None:
        self._order(lambda worker: worker.player.run.extend(evaluations))

    def close(self) -> None:
        self._retire()
        self.frame = None
        for worker in self._workers:
            worker.join(CLOSING_SECONDS)

    def _begin(
        self,
        task: Callable[[Player], Task],
        search: bool = False,
        playing: bool = False,
        urgent: bool = True,
    ) -> None:
        self._order(lambda worker: worker.begin(task(worker.player), search, urgent))
        self._set_playing(playing)

    def _order(self, order: _Order) -> None:
        if self._workers:
            self._orders += 1
            self._workers[-1].orders.put(order)

    def _retire(self) -> None:
        for worker in self._workers:
            worker.retired = True
            worker.orders.put(None)
        self._workers = [worker for worker in self._workers if worker.is_alive()]

    def _set_playing(self, playing: bool) -> None:
        if playing != self.playing:
            self.playing = playing
            self.playing_changed.emit(playing)

    def _deliver(self, worker: "_Worker", kind: str, value: Any) -> None:
        if worker.retired:
            return
        if kind == "framed":
            self.frame = value
            worker.in_flight = False
            worker.orders.put(None)
            if self.settled:
                self._set_playing(False)
        getattr(self, kind).emit(value)


class _Worker(threading.Thread):
    """Owns one run. Each run has its own thread, so a slow function never holds up the next."""

    def __init__(
        self,
        emit: Callable[..., object],
        setup: hf.Setup,
        saved: hf.Recording | None,
        step: int,
        workers: int,
    ) -> None:
        super().__init__(name="engine", daemon=True)
        self.orders: queue.SimpleQueue[_Order | None] = queue.SimpleQueue()  # None only wakes it
        self.retired = self.in_flight = False
        self._emit, self._start = emit, (setup, saved, step, workers)
        self._task: Task | None = None
        self._search, self._changed = False, True
        self._due, self._taken = 0.0, 0
        self._owed = 0  # answers that workers have yet to give
        self._news: list[tuple[str, object]] = []  # told after the frame that they concern

    def run(self) -> None:
        try:
            self._prepare(*self._start)
        except Exception as error:
            self.tell("failed", describe_error(error))
            return
        while not self.retired:
            self._publish()
            try:
                before = self.player.run.position
                self._take_orders()
                shown = self.player.run.position == before  # the next call may take long
                if self._task and shown and time.perf_counter() >= self._due and not self.retired:
                    self._work()
                self._collect()
            except BaseException as error:  # the run stands just before its failure
                self._task, self._changed = None, True
                self._news.append(("failed", describe_error(error)))
        self.player.run.close()

    def tell(self, kind: str, value: object) -> None:
        if not self.retired:
            self._emit(self, kind, value)

    def begin(self, task: Task, search: bool, urgent: bool) -> None:
        """An `urgent` task starts before the next order can replace it, so no step is lost."""
        self._task, self._search, self._due = task, search, 0.0
        if urgent:
            self._work()

    def _prepare(
        self, setup: hf.Setup, saved: hf.Recording | None, step: int, workers: int
    ) -> None:
        self.player = Player(setup, saved, workers)
        if saved is None:
            return
        for _ in self.player.replay(step):
            if self.retired:
                return
            if not self.in_flight:
                self.in_flight = True
                self.tell("framed", self.player.frame(-1, True))
        if not self.player.found:
            self.tell("diverged", saved)

    def _take_orders(self) -> None:
        idle = _SECONDS_BETWEEN_COLLECTIONS if self._owed else None
        wait = max(self._due - time.perf_counter(), 0.0) if self._task else idle
        while not self.retired:
            try:
                order = self.orders.get(timeout=wait)
            except queue.Empty:
                return
            wait = 0.0
            if order:
                self._taken, self._changed, self._due = self._taken + 1, True, 0.0
                order(self)

    def _work(self) -> None:
        assert self._task
        before, wait = self.player.run.position, next(self._task, None)
        self._changed |= wait is None or self.player.run.position != before
        if wait is not None:
            self._due = time.perf_counter() + wait
            return
        self._task = None
        if self._search:
            self._news.append(("searched", self.player.found))

    def _collect(self) -> None:
        owed, self._owed = self._owed, self.player.run.collect()
        self._changed |= not self._task and owed != self._owed

    def _publish(self) -> None:
        if self._changed and not self.in_flight:
            self._changed, self.in_flight = False, True
            self.tell("framed", self.player.frame(self._taken, self._task is not None, self._owed))
            for news in self._news:
                self.tell(*news)
            self._news.clear()
