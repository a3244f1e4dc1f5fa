"""The engine thread. The window gives it orders, and it answers with signals.

The thread sends a frame only after the window has received the last one, so frames never queue.
The frames of a run that has been replaced are dropped.
"""

import queue
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtCore import QObject, Signal

import hivefront as hf
from hivefront_gui.kit.background import CLOSING_SECONDS, describe_error
from hivefront_gui.live.player import Frame, Player, Task, Tempo
from hivefront_gui.model.calls import CallSettings
from hivefront_gui.model.lesson import Stop

_Order = Callable[["_RunThread"], None]
_SECONDS_BETWEEN_COLLECTIONS = 0.1  # of the answers that worker processes still owe
_SECONDS_BETWEEN_KILLS = 0.2  # on closing; a call may start one solver after another
_REPLAYING = -1  # a frame's count of orders, while a saved run is replayed


class Engine(QObject):
    """The window's side of the thread. Its methods return at once.

    Attributes:
        frame: The latest frame, or None until a newly loaded run has sent its first.
        playing: Whether the run goes on by itself.
        tempo: The pace and the speed that the user has chosen.
    """

    framed = Signal(object)  # a new frame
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
        self.tempo = Tempo()
        self._orders_given = 0
        self._threads: list[_RunThread] = []  # the last is the present one
        self._arrived.connect(self._deliver)

    @property
    def settled(self) -> bool:
        """Whether the frame on show is the end result of every order so far."""
        return bool(self.frame and self.frame.orders == self._orders_given and not self.frame.busy)

    @property
    def calling(self) -> bool:
        """Whether a call of the problem's function may still be under way."""
        return bool(self.frame and (self.frame.owed or not self.settled))

    @property
    def up_to_date(self) -> bool:
        """Whether the frame on show was made after the last order. That may still be running."""
        return bool(self.frame and self.frame.orders == self._orders_given)

    def load(
        self,
        setup: hf.Setup,
        saved: hf.Recording | None = None,
        step: int = 0,
        calls: CallSettings | None = None,
    ) -> None:
        """Replace the run. A `saved` one is replayed, and then shown at `step`."""
        is_same_run = self.frame is not None and saved is self.frame.recording
        predecessor = self._threads[-1] if is_same_run else None
        self._stop_threads()
        self.frame = None
        self._orders_given = 0
        thread = _RunThread(self._arrived.emit, setup, saved, step, calls, predecessor)
        self._threads.append(thread)
        thread.start()
        self.set_tempo(self.tempo)
        self._set_playing(False)

    def stall(self) -> str | None:
        """Name the call that has been running unusually long. Ask every second or so."""
        return self._threads[-1].stall() if self._threads else None

    def set_tempo(self, tempo: Tempo) -> None:
        self.tempo = tempo

        def apply(thread: _RunThread) -> None:
            thread.player.tempo = tempo

        self._order(apply)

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

    def step_to_phase(self, phase: hf.Phase) -> None:
        self._begin(lambda player: player.step_to_phase(phase))

    def tell_highlight(self, number: int) -> None:
        self._begin(lambda player: player.tell_highlight(number))

    def travel(self, stops: Sequence[Stop], shown: bool) -> None:
        self._begin(lambda player: player.travel(stops, shown), search=True, playing=True)

    def seek(self, *, step: int | None = None, evaluations: int | None = None) -> None:
        self._begin(lambda player: player.seek(step, evaluations), urgent=False)

    def skip(self, evaluations: int) -> None:
        self._begin(lambda player: player.skip(evaluations))

    def rewind(self, step: int) -> None:
        """Go back, even if another order follows at once."""
        self._order(lambda thread: thread.player.run.seek(step=step))

    def edit(self, **changes: object) -> None:
        def apply(thread: _RunThread) -> None:
            if original := thread.player.edit(changes):
                thread.post("branched", original)

        self._order(apply)

    def extend(self, evaluations: int) -> None:
        self._order(lambda thread: thread.player.run.extend(evaluations))

    def close(self) -> None:
        """End the threads, and any solver that a Python function has started."""
        threads = self._threads
        self._stop_threads()
        self.frame = None
        for thread in threads:
            deadline = time.monotonic() + CLOSING_SECONDS
            thread.abort(kill_solvers=True)
            while thread.is_alive() and time.monotonic() < deadline:
                thread.join(_SECONDS_BETWEEN_KILLS)
                thread.abort(kill_solvers=True)

    def _begin(
        self,
        task: Callable[[Player], Task],
        *,
        search: bool = False,
        playing: bool = False,
        urgent: bool = True,
    ) -> None:
        self._order(lambda thread: thread.begin(task(thread.player), search, urgent))
        self._set_playing(playing)

    def _order(self, order: _Order) -> None:
        if self._threads:
            self._orders_given += 1
            self._threads[-1].orders.put(order)

    def _stop_threads(self) -> None:
        for thread in self._threads:
            if not thread.stopped:
                thread.stop()
        self._threads = [thread for thread in self._threads if thread.is_alive()]

    def _set_playing(self, playing: bool) -> None:
        if playing != self.playing:
            self.playing = playing
            self.playing_changed.emit(playing)

    def _deliver(self, thread: "_RunThread", signal_name: str, value: object) -> None:
        if thread.stopped:
            return
        if isinstance(value, Frame):
            self.frame = value
            thread.frame_pending = False
            thread.orders.put(None)
            if self.settled:
                self._set_playing(False)
        elif signal_name == "failed":  # there may be no frame that says so
            self._set_playing(False)
        getattr(self, signal_name).emit(value)


class _RunThread(threading.Thread):
    """Owns one run. Each run has its own thread, so a slow function never delays the next.

    Attributes:
        orders: Functions that it is to call. None only wakes it.
        stopped: Whether it has been told to end.
        frame_pending: Whether it has sent a frame that the window has not yet received.
        player: It holds the run, and exists once the thread has started.
    """

    def __init__(
        self,
        emit: Callable[..., object],
        setup: hf.Setup,
        saved: hf.Recording | None,
        step: int,
        calls: CallSettings | None,
        predecessor: "_RunThread | None",
    ) -> None:
        """A `predecessor` has had the same run, and may have answers that `saved` lacks."""
        super().__init__(name="engine", daemon=True)
        self.orders: queue.SimpleQueue[_Order | None] = queue.SimpleQueue()
        self.stopped = False
        self.frame_pending = False
        self._emit = emit
        self._setup = setup
        self._saved = saved
        self._saved_step = step
        self._calls = calls or CallSettings()
        self._sound_answers: int | None = None  # their number, once solvers have been killed
        self._predecessor = predecessor
        self._run: hf.Run | None = None
        self._last_recording: hf.Recording | None = None
        self._task: Task | None = None
        self._search = False  # whether the task ends with the signal `searched`
        self._due = 0.0  # the time at which the task goes on
        self._changed = True  # whether a new frame is needed
        self._orders_taken = 0
        self._owed = 0  # answers that workers have yet to give
        # These are emitted after the frame that they concern.
        self._pending_signals: list[tuple[str, object]] = []

    def run(self) -> None:
        try:
            self._prepare()
            self._serve()
            self.player.run.collect()
            self._last_recording = self.player.recording()
        except BaseException as error:
            self.post("failed", describe_error(error))
        finally:
            if self._run:
                self._run.close()

    def stop(self) -> None:
        """A solver is killed only if it hangs. It may be a server, which the next run will need."""
        hangs = self._calls.in_own_process and self.stall() is not None
        self.stopped = True
        self.abort(kill_solvers=hangs)
        self.orders.put(None)

    def stall(self) -> str | None:
        return self._run.stall() if self._run else None

    def abort(self, *, kill_solvers: bool) -> None:
        if self._run:
            answered = self._run.abort(kill_solvers=kill_solvers)
            if kill_solvers and self._sound_answers is None:
                self._sound_answers = answered

    def with_later_answers(self, saved: hf.Recording) -> hf.Recording:
        """Wait for the thread to end, and add the answers that came after a frame's recording."""
        self.join(CLOSING_SECONDS)
        later = self._last_recording
        if later is None or later.evaluation_log is None or later.setup is not saved.setup:
            return saved
        log = later.evaluation_log[: self._sound_answers]
        failures = {number: why for number, why in later.failures.items() if number <= len(log)}
        return replace(saved, evaluation_log=log, failures=failures)

    def _serve(self) -> None:
        while not self.stopped:
            self._publish()
            try:
                before = self.player.run.position
                self._take_orders()
                # If an order has moved the run, show that first: the next call may take long.
                moved = self.player.run.position != before
                due = time.perf_counter() >= self._due
                if self._task and due and not moved and not self.stopped:
                    self._work()
                self._collect()
            except BaseException as error:  # the run stays at the step before its failure
                self._task = None
                self._changed = True
                self._pending_signals.append(("failed", _failure_text(error)))

    def post(self, signal_name: str, value: object) -> None:
        """Have one of the `Engine`'s signals emitted on the window's thread."""
        if not self.stopped:
            self._emit(self, signal_name, value)

    def begin(self, task: Task, search: bool, urgent: bool) -> None:
        """An `urgent` task starts before the next order can replace it, so no step is lost."""
        self._task = task
        self._search = search
        self._due = 0.0
        if urgent:
            self._work()

    def _prepare(self) -> None:
        saved = self._saved
        if saved and self._predecessor:
            saved = self._predecessor.with_later_answers(saved)
        self._predecessor = None
        self.player = Player(self._setup, saved, self._calls)
        self._run = self.player.run
        if saved is None:
            return
        for _ in self.player.replay(self._saved_step):
            if self.stopped:
                return
            if not self.frame_pending:
                self.frame_pending = True
                self.post("framed", self.player.frame(_REPLAYING, busy=True))
        self._run = self.player.run  # it is another if the replay has failed
        if not self.player.found:
            self.post("diverged", saved)

    def _take_orders(self) -> None:
        """Wait for an order, or until there is other work. Then carry out all waiting orders."""
        wait: float | None = None
        if self._task:
            wait = max(self._due - time.perf_counter(), 0.0)
        elif self._owed:
            wait = _SECONDS_BETWEEN_COLLECTIONS
        while not self.stopped:
            try:
                order = self.orders.get(timeout=wait)
            except queue.Empty:
                return
            wait = 0.0
            if order:
                self._orders_taken += 1
                self._changed = True
                self._due = 0.0
                order(self)

    def _work(self) -> None:
        """Continue the task until it pauses or ends."""
        assert self._task
        before = self.player.run.position
        wait = next(self._task, None)
        if wait is None or self.player.run.position != before:
            self._changed = True
        if wait is not None:
            self._due = time.perf_counter() + wait
            return
        self._task = None
        if self._search:
            self._pending_signals.append(("searched", self.player.found))

    def _collect(self) -> None:
        owed_before = self._owed
        self._owed = self.player.run.collect()
        if not self._task and self._owed != owed_before:
            self._changed = True

    def _publish(self) -> None:
        if not self._changed or self.frame_pending:
            return
        self._changed = False
        busy = self._task is not None
        try:
            frame = self.player.frame(self._orders_taken, busy, self._owed)
        except Exception as error:  # the thread stays, so that the user can go back a step
            self._task = None
            self._pending_signals.append(("failed", describe_error(error)))
        else:
            self.frame_pending = True
            self.post("framed", frame)
        for signal_name, value in self._pending_signals:
            self.post(signal_name, value)
        self._pending_signals.clear()


def _failure_text(error: BaseException) -> str:
    text = describe_error(error)
    if isinstance(error, hf.EvaluationError) and error.reason:
        text += "\n\nTo count such a design as failed and go on, tick Skip failures in the setup."
    return text
