"""How far the beat on show has come."""

import time

from hivefront_gui.hive.sketch import Moment
from hivefront_gui.live.player import Frame
from hivefront_gui.story.acts import HOLD, TAKE_OFF, VERDICT


class Playhead:
    """A beat plays to its end while more will follow. The last one rests with all on show."""

    def __init__(self) -> None:
        self.frame: Frame | None = None
        self.suspense = False  # whether it rests before the verdict
        self._share = self._ticked = 0.0
        self._posed = False

    @property
    def moving(self) -> bool:
        return not self._posed and self._share < self._goal()

    def take(self, frame: Frame | None) -> None:
        old, self.frame, self._posed = self.frame, frame, False
        if frame and frame.beat and not (old and _steps(old) == _steps(frame)):
            self._share, self._ticked = 0.0, time.perf_counter()

    def resume(self) -> None:
        self.suspense, self._ticked = False, time.perf_counter()

    def pose(self, share: float) -> None:
        """Hold still until the next frame, for a picture."""
        self._share, self._posed = share, True

    def moment(self, smooth: bool = True) -> Moment | None:
        """Move on to the present. Unless `smooth`, each act is two stills: before and after."""
        if (frame := self.frame) is None:
            return None
        if frame.beat is None:
            return Moment(frame.snapshot, glimpsed=frame.events)
        now = time.perf_counter()
        if not self._posed:
            passed = (now - self._ticked) / frame.seconds if frame.seconds else 1.0
            self._share = min(self._share + passed, self._goal())
        self._ticked = now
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
