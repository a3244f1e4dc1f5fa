"""A slide as a stop of a web page."""

import functools
import math

import numpy as np
from PySide6.QtCore import Qt

import hivefront as hf
from hivefront_gui.kit.widgets import line_height
from hivefront_gui.model.arrays import Floats
from hivefront_gui.model.lesson import Stop
from hivefront_gui.plots.diagram import Diagram
from hivefront_gui.plots.diagram_view import DiagramView
from hivefront_gui.plots.pictures import picture_of
from hivefront_gui.teach.board import show_in
from hivefront_gui.teach.maps import grounds_of
from hivefront_gui.teach.replies import opening_text, reply_text
from hivefront_gui.teach.slides.finding import find_slide, vary_slide
from hivefront_gui.teach.slides.places import COLUMNS, PLACES_A_KEY, ExploreSlide
from hivefront_gui.teach.slides.slide import RIGHT, Question, Slide
from hivefront_gui.teach.web.album import Album
from hivefront_gui.teach.web.records import (
    Asking,
    Clip,
    Dragging,
    PageStop,
    Panels,
    Spot,
    slider_values,
    sliding,
)
from hivefront_gui.teach.web.waiting import Work, on_thread

# A panel's size in lines of text. Its labels can still be read when it fills a phone's width.
_LINES_WIDE = 30
_LINES_HIGH = 25
_MOST_FRAMES = 24
_PARTS = 10_000  # of a panel, in which a dragged point's places are given


class SlideCamera:
    """It photographs diagrams in a view that is not on the screen."""

    def __init__(self, album: Album) -> None:
        self._album = album
        self.view = DiagramView("Picture for a web page")
        self.view.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        self.view.resize(_LINES_WIDE * line_height(), _LINES_HIGH * line_height())
        self.view.show()

    def close(self) -> None:
        self.view.hide()
        self.view.deleteLater()

    def stop(self, stop: Stop) -> Work[PageStop]:
        yield from on_thread(lambda: grounds_of(stop.setup.problem))
        slide = yield from on_thread(lambda: find_slide(stop))
        record = PageStop(clip=(yield from self._clip(stop, slide, slide.seconds)))
        if isinstance(slide, Question):
            record["asking"] = yield from self._asking(stop, slide)
        elif isinstance(slide, ExploreSlide):
            record["dragging"] = self._dragging(slide)
        elif stop.slider:
            values = slider_values(stop)
            clips = []
            for value in values:
                varied = yield from on_thread(functools.partial(vary_slide, slide, stop, value))
                clips.append((yield from self._clip(stop, varied, seconds=0)))
            record["sliding"] = sliding(stop, values, clips)
        return record

    def _clip(self, stop: Stop, slide: Slide, seconds: float) -> Work[Clip]:
        count = min(math.ceil(seconds * self._album.quality.frames_a_second), _MOST_FRAMES - 1)
        frames = []
        # The still comes first, so that it is the one that the other frames are patches on.
        for share in np.linspace(1, 0, count + 1).tolist():
            frames.append((yield from self._panels(slide.draw(share), slide.problem)))
        return Clip(text=opening_text(stop, slide), frames=frames[::-1], seconds=seconds)

    def _panels(self, diagrams: list[Diagram], problem: hf.Problem) -> Work[Panels]:
        numbers = []
        for diagram in diagrams:
            show_in(self.view, diagram, problem)
            image = picture_of(self.view, self._album.quality.scale)
            numbers.append((yield from self._album.add(image, panel=diagram.is_map)))
            yield None
        return numbers

    def _asking(self, stop: Stop, question: Question) -> Work[Asking]:
        spots = []
        for panel, diagram in enumerate(question.draw()):
            show_in(self.view, diagram, question.problem)
            for target in diagram.targets:
                box = self.view.place_of(target)
                place = self._shares(np.array([box.topLeft().toTuple(), box.size().toTuple()]))
                shares = place.round(4).ravel().tolist()
                spots.append(
                    Spot(key=target.key, panel=panel, place=shares, round=target.opposite is None)
                )
        replies = {}
        for mistake in (RIGHT, *question.choices()):
            if question.several or mistake not in question.solution():
                reply = question.explain(mistake)
                panels = yield from self._panels(reply.diagrams, question.problem)
                text = reply_text(stop, question, reply.text)
                replies[mistake] = Clip(text=text, frames=[panels], seconds=0)
        return Asking(
            choices=list(question.choices().items()),
            spots=spots,
            several=question.several,
            solution=sorted(question.solution()),
            replies=replies,
            number=stop.question,
            kind=stop.topic,
        )

    def _dragging(self, slide: ExploreSlide) -> Dragging:
        places = []
        for diagram, points in zip(slide.draw(), (slide.X, slide.F), strict=True):
            show_in(self.view, diagram, slide.problem)
            shares = np.nan_to_num(self._shares(self.view.project(points)))
            parts = (shares * _PARTS).round().astype(int).tolist()
            drawn = (slide.violation == 0) | diagram.is_map
            places.append(
                [place if shown else None for place, shown in zip(parts, drawn, strict=True)]
            )
        values = [slide.values_at(place) for place in range(len(slide.X))]
        return Dragging(
            columns=COLUMNS, stride=PLACES_A_KEY, start=slide.start, places=places, values=values
        )

    def _shares(self, pixels: Floats) -> Floats:
        return np.asarray(pixels / (self.view.width(), self.view.height()))
