import gc
import weakref
from types import SimpleNamespace

import pytest
from PySide6.QtCore import QObject

from hivefront_gui.shell import garbage


class Cycle:
    def __init__(self):
        self.itself = self


def old_garbage():
    cycle = Cycle()
    gc.collect()
    return weakref.ref(cycle)


@pytest.fixture
def work_for(qapp, monkeypatch):
    """Give a function that lets seconds pass, with a share of each spent on the processor."""
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr(garbage, "time", SimpleNamespace(process_time=lambda: clock.now))
    parent = QObject()
    collector = garbage.GarbageCollector(parent)

    def work(seconds, share):
        for _ in range(seconds):
            clock.now += share
            collector.check()

    yield work
    parent.deleteLater()


def test_a_full_collection_waits_for_an_idle_second(work_for):
    old = old_garbage()
    new = weakref.ref(Cycle())
    work_for(300, share=0.5)
    assert new() is None and old() is not None
    work_for(1, share=0.001)
    assert old() is None


def test_a_full_collection_waits_ten_minutes_at_most(work_for):
    old = old_garbage()
    work_for(600, share=0.5)
    assert old() is None
