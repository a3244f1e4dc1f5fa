"""How far the beat on show has come, and what has just happened at speed."""

import time

from hivefront_gui.hive.recent import RecentActivity
from hivefront_gui.hive.sketch import Moment
from hivefront_gui.live.player import Frame
from hivefront_gui.story.acts import HOLD, TAKE_OFF, VERDICT


class Playhead:
    """A beat plays to its end while more will follow. The last one rests with all on show.

    suspense: whether it rests before the verdict.
    film_time: while an animation is recorded, its time in seconds, in place of the clock's.
    """

    def __init__(self) -> None:
        self.frame: Frame | None = None
        self.suspense = False
        self.film_time: float | None = None
        self._recent = RecentActivity()
        self._share = 0.0  # of the beat
        self._ticked_at = 0.0
        self._posed = False

    @property
    def moving(self) -> bool:
        return not self._posed and self._share < self._goal()

    @property
    def playing(self) -> bool:
        """Whether more frames will follow this one."""
        if self.frame is None or self.frame.snapshot.finished:
            return False
        return self.frame.busy or self.film_time is not None

    @property
    def at_speed(self) -> bool:
        return self.playing and self.frame is not None and self.frame.beat is None

    def now(self) -> float:
        return time.perf_counter() if self.film_time is None else self.film_time

    def take(self, frame: Frame | None) -> None:
        old = self.frame
        self.frame = frame
        self._posed = False
        if frame and old and self.at_speed:
            self._recent.take(old.snapshot, frame.snapshot, frame.events, self.now())
        else:
            self._recent.clear()
        if frame and frame.beat and not (old and _steps(old) == _steps(frame)):
            self._share = 0.0
            self._ticked_at = self.now()

    def resume(self) -> None:
        self.suspense = False
        self._ticked_at = self.now()

    def pose(self, share: float) -> None:
        """Hold still until the next frame, for a picture."""
        self._share = share
        self._posed = True

    def moment(self, smooth: bool = True) -> Moment | None:
        """Move on to the present. Unless `smooth`, each act is two stills: before and after."""
        frame, now = self.frame, self.now()
        if frame is None:
            return None
        if frame.beat is None:
            moment = Moment(frame.snapshot)
            return moment._replace(recent=self._recent.at(now)) if smooth else moment
        if not self._posed:
            passed = (now - self._ticked_at) / frame.seconds if frame.seconds else 1.0
            self._share = min(self._share + passed, self._goal())
        self._ticked_at = now
        act, progress = frame.beat.moment(self._share)
        if not smooth:
            progress = HOLD if progress >= VERDICT else TAKE_OFF
        return Moment(act.snapshot_at(progress), act, progress)

    def _goal(self) -> float:
        if self.frame is None or self.frame.beat is None:
            return 0.0
        if self.suspense:
            return self.frame.beat.share_at(VERDICT - 0.001)
        return 1.0 if self.frame.busy and self.frame.seconds else self.frame.beat.share_at(HOLD)


def _steps(frame: Frame) -> tuple[int, int] | None:
    return (frame.beat.acts[0].before.step, frame.snapshot.step) if frame.beat else None
