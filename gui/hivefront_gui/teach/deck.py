"""A lesson's slides, which are found off the window's thread."""

from PySide6.QtCore import QObject, Signal

import hivefront as hf
from hivefront_gui.kit.background import Background, Request, describe_error
from hivefront_gui.model.lesson import Lesson, Stop
from hivefront_gui.teach.maps import grounds_of
from hivefront_gui.teach.slides.finding import find_slide, vary_slide
from hivefront_gui.teach.slides.slide import Slide


class Deck(QObject):
    """`slides` has, under a stop's position, its slide or the reason why it has none."""

    found = Signal(int)  # a stop's position
    varied = Signal(object)  # a slide with another value of its slider
    refused = Signal(str)  # why there is none with that value

    def __init__(self) -> None:
        super().__init__()
        self.slides: dict[int, Slide | str] = {}
        self._finder = Background("slides")
        self._varier = Background("slider")
        self._finder.reported.connect(self._take)
        self._finder.failed.connect(self._raise)
        self._varier.done.connect(self.varied)
        self._varier.failed.connect(self._refuse)

    @property
    def varying(self) -> bool:
        return self._varier.busy

    def find(self, lesson: Lesson) -> None:
        def work(request: Request) -> None:
            grounds_of(lesson.setup.problem)
            for index, stop in enumerate(lesson.stops):
                if not stop.topic or request.cancelled():
                    continue
                try:
                    request.report((index, find_slide(stop, request.cancelled)))
                except hf.HivefrontError as error:
                    request.report((index, str(error)))

        self.clear()
        if any(stop.topic for stop in lesson.stops):
            self._finder.submit(work)

    def vary(self, slide: Slide, stop: Stop, value: object) -> None:
        self._varier.submit_next(lambda request: vary_slide(slide, stop, value))

    def stop_varying(self) -> None:
        self._varier.cancel()

    def clear(self) -> None:
        self.slides = {}
        self._finder.cancel()
        self._varier.cancel()

    def shut_down(self) -> None:
        self._finder.close()
        self._varier.close()

    def _take(self, report: tuple[int, Slide | str]) -> None:
        index, slide = report
        self.slides[index] = slide
        self.found.emit(index)

    def _refuse(self, error: Exception) -> None:
        self.refused.emit(describe_error(error))

    def _raise(self, error: Exception) -> None:
        """Anything but a `HivefrontError` is a bug, which the window reports."""
        raise error
