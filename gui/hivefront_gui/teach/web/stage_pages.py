"""The stage as the stops of a web page: a stretch of a run, or a lesson's stops without a slide."""

import math
import time
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import Qt

import hivefront as hf
from hivefront_gui.hive.stage import Stage
from hivefront_gui.kit.widgets import line_height
from hivefront_gui.live.player import Player, Task, Tempo
from hivefront_gui.live.tour import HIGHLIGHTS
from hivefront_gui.model.lesson import Lesson, with_value
from hivefront_gui.model.options import Pace, Selection, ViewOptions
from hivefront_gui.plots.pictures import picture_of
from hivefront_gui.story.acts import HOLD, VERDICT
from hivefront_gui.teach.numbers import NumbersPanel
from hivefront_gui.teach.stage_stops import never_met
from hivefront_gui.teach.web.album import Album
from hivefront_gui.teach.web.records import Asking, Clip, PageStop, slider_values, sliding
from hivefront_gui.teach.web.waiting import POLL_SECONDS, Work, on_thread

MOST_STEPS = 30
# The size of each plot, in lines of text.
_LINES_WIDE = 31
_LINES_HIGH = 27
_SECONDS_AN_ACT = 1.6
_MOST_FRAMES = 20
_BEFORE_THE_VERDICT = VERDICT - 0.001
_TOLD_PACES = Pace.BEE, Pace.PHASE, Pace.CYCLE


class Stretch(NamedTuple):
    """So many pictures of a run, from a step on, at the pace and with the layers of a view."""

    recording: hf.Recording
    step: int
    pictures: int
    view: ViewOptions

    def description(self) -> str:
        if self.view.pace in _TOLD_PACES:
            return f"The page goes on from this moment, {self.view.pace.value.lower()}."
        return "The page shows a bee of each role from here on, and then leaps to the run's end."


class StageCamera:
    """It photographs a stage that is not on the screen."""

    def __init__(self, album: Album) -> None:
        self._album = album
        self._view = ViewOptions()
        self._stage = Stage(self._view, Selection())
        self._numbers = NumbersPanel()
        self._stage.beside_plots.addWidget(self._numbers)
        for part in (self._numbers, self._stage.top_bar, self._stage.narration):
            part.hide()
        self._plots = self._stage.decisions, self._stage.objectives.parentWidget()
        for plot in self._plots:
            assert plot
            plot.setFixedSize(_LINES_WIDE * line_height(), _LINES_HIGH * line_height())
        self._stage.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        self._stage.show()

    def close(self) -> None:
        self._stage.shut_down()
        self._stage.hide()
        self._stage.deleteLater()

    def stop(self, lesson: Lesson, index: int) -> Work[PageStop]:
        stop = lesson.stops[index]
        self._view.hidden = stop.hide
        self._view.decision_space = stop.decision_space
        self._numbers.setVisible(stop.numbers)
        self._stage.look.numbers = stop.numbers or bool(stop.slider)
        text = yield from self._travel(lesson, index, stop.setup)
        if stop.ask and text == stop.text:
            record = PageStop(clip=(yield from self._clip(stop.ask, 0, _BEFORE_THE_VERDICT)))
            reply = yield from self._clip(text, VERDICT, HOLD)
            record["asking"] = Asking(
                choices=[],
                spots=[],
                several=False,
                solution=[],
                replies={"": reply},
                number=0,
                kind="",
            )
        else:
            record = PageStop(clip=(yield from self._clip(text, 0, HOLD)))
        if stop.slider:
            values = slider_values(stop)
            clips = []
            for value in values:
                text = yield from self._travel(
                    lesson, index, with_value(stop.setup, stop.slider, value)
                )
                clips.append((yield from self._clip(text, HOLD, HOLD)))
            record["sliding"] = sliding(stop, values, clips)
        return record

    def stretch(self, stretch: Stretch) -> Work[list[PageStop]]:
        """A finished run is shown from its start."""
        recording = stretch.recording
        view = stretch.view
        self._view.hidden = view.hidden
        self._view.decision_space = view.decision_space
        self._view.log_scales = view.log_scales
        self._prepare(recording.setup)
        player = yield from on_thread(lambda: Player(recording.setup, recording))
        at_the_end = recording.finished and stretch.step == recording.reached.step
        yield from _carry_out(player.replay(0 if at_the_end else stretch.step))
        at_its_pace = view.pace in _TOLD_PACES
        told = stretch.pictures if at_its_pace else min(HIGHLIGHTS, stretch.pictures - 1)
        player.tempo = Tempo(view.pace)
        stops: list[PageStop] = []
        for number in range(stretch.pictures):
            if player.run.finished and stops:
                break
            if number >= told:
                task = _leap(player, stretch.pictures - number)
            else:
                task = player.step() if at_its_pace else player.tell_highlight(number)
            yield from _carry_out(task)
            yield from self._show(player)
            text = self._stage.caption.text
            if number >= told:
                text = f"After {player.run.position.evaluations:,} evaluations. {text}"
            stops.append(PageStop(clip=(yield from self._clip(text, 0, HOLD))))
        return stops

    def _prepare(self, setup: hf.Setup) -> None:
        self._stage.prepare(setup)
        self._stage.show_others(setup.problem.reference_front(), ())

    def _travel(self, lesson: Lesson, index: int, setup: hf.Setup) -> Work[str]:
        """Show a stop, and return its text."""
        stop = lesson.stops[index]
        self._prepare(setup)
        player = yield from on_thread(lambda: Player(setup, None))
        yield from _carry_out(player.travel(lesson.way_to(index), shown=False))
        yield from self._show(player)
        return stop.text if player.found or not stop.until else never_met(stop)

    def _show(self, player: Player) -> Work[None]:
        stage = self._stage
        stage.show_frame(player.frame(orders=0, busy=False))
        while stage.decisions.mapper.busy or not stage.progress_watcher.up_to_date:
            time.sleep(POLL_SECONDS)
            yield None
        stage.reset_framing()
        self._pose(1.0)

    def _pose(self, share: float) -> None:
        self._stage.pose(share)
        if self._stage.moment and not self._numbers.isHidden():
            self._numbers.show_moment(self._stage.moment)

    def _clip(self, text: str, start: float, end: float) -> Work[Clip]:
        """`start` and `end` are the progress of the beat's last act. From 0, all its acts play."""
        beat = self._stage.frame.beat if self._stage.frame else None
        shares = [1.0]
        seconds = 0.0
        if beat:
            first = beat.share_at(start) if start else 0.0
            last = beat.share_at(end)
            seconds = _SECONDS_AN_ACT * len(beat.acts) * (last - first)
            count = min(math.ceil(seconds * self._album.quality.frames_a_second), _MOST_FRAMES)
            shares = np.linspace(last, first, count + 1).tolist()
        frames = []
        for share in shares:
            self._pose(share)
            yield None
            numbers = []
            for panel, part in enumerate((*self._plots, self._numbers)):
                if part and not part.isHidden():
                    image = picture_of(part, self._album.quality.scale)
                    numbers.append((yield from self._album.add(image, panel)))
            frames.append(numbers)
        return Clip(text=text, frames=frames[::-1], seconds=seconds)


def _leap(player: Player, leaps_left: int) -> Task:
    """The leaps to the end are equal in the logarithm of the evaluations."""
    spent = player.run.position.evaluations
    budget = player.run.setup.evaluations
    goal = max(spent, 1) * (budget / max(spent, 1)) ** (1 / leaps_left)
    return player.skip(max(round(goal), spent + 1))


def _carry_out(task: Task) -> Work[None]:
    """Each slice runs on another thread, since a user's function may be slow."""
    while (yield from on_thread(lambda: next(task, None))) is not None:
        yield None
