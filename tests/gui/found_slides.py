"""A fixture with which tests share the slides that they find, since the search is what costs."""

import pytest

from hivefront_gui.teach import deck
from hivefront_gui.teach.slides import finding

_FOUND = {}


def find_slide(stop, cancelled=lambda: False):
    setup = stop.setup
    run = setup.problem.name, setup.problem.source, setup.algorithm.name, dict(setup.parameters)
    key = repr((run, setup.seed, setup.evaluations, stop._replace(setup=None)))
    if key in _FOUND:
        return _FOUND[key]
    slide = finding.find_slide(stop, cancelled)
    if not cancelled():  # a search that was cut short may have a poorer slide
        _FOUND[key] = slide
    return slide


@pytest.fixture(autouse=True)
def shared_slides(monkeypatch):
    monkeypatch.setattr(deck, "find_slide", find_slide)
