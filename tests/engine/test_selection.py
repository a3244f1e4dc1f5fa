"""Which variables and which objectives: whatever is passed is read as meant, or refused."""

import enum

import numpy as np
import pandas as pd
import pytest

from hivefront import InputError, choose
from hivefront.indicators import Yardstick, hypervolume
from hivefront.selection import mask_of, position_of, signs_of

NAMES = ("cost", "gain", "mass")
Direction = enum.IntEnum("Direction", "MINIMIZE MAXIMIZE")
FRONT = [(1, 5), (2, 8), (4, 9)]


@pytest.mark.parametrize(
    "chosen",
    [
        "gain",
        ["gain"],
        {"gain"},
        1,
        np.int64(1),
        [1],
        [-2],
        {1},
        range(1, 2),
        slice(1, 2),
        [False, True, False],
        [0, 1, 0],
        np.array([0.0, 1.0, 0.0]),
        np.nonzero([0, 1, 0]),
        ["min", "MAX", "minimise"],
        "min, max, min",
        [min, max, min],
        [Direction.MINIMIZE, Direction.MAXIMIZE, Direction.MINIMIZE],
        {"gain": "max"},
        {"gain": True, "cost": False},
        {"mass": "min", 1: "max"},
        {"gain": 0}.keys(),
        pd.Index(["gain"]),
        pd.Series(["gain"]),
        pd.Series([False, True, False]),
        pd.Series({"gain": True, "mass": False, "cost": False}),
    ],
    ids=repr,
)
def test_every_way_to_choose_the_second_of_three(chosen):
    assert mask_of(chosen, NAMES, "maximize").tolist() == [False, True, False]


def test_all_none_and_the_words_of_other_options():
    for chosen in (True, np.True_, "max", "all", [1, 1, 1], [0, 1, 2]):
        assert mask_of(chosen, NAMES, "maximize").all()
    for chosen in (False, None, (), {}, "min", [0, 0, 0]):
        assert not mask_of(chosen, NAMES, "maximize").any()
    assert mask_of([0, 0, 1, 1], "abcd", "integers").tolist() == [False, False, True, True]
    assert mask_of([float, int], "ab", "integers").tolist() == [False, True]
    assert mask_of([0, 1], "ab", "integers").all()
    assert mask_of([0], "a", "integers").tolist() == [True]
    assert mask_of(["max"], ("max", "mean"), "maximize").tolist() == [True, False]
    assert mask_of(["min", "max"], ("max", "mean"), "maximize").tolist() == [False, True]
    assert [position_of(key, NAMES, "steps") for key in ("mass", 0, -1)] == [2, 0, 2]


@pytest.mark.parametrize(
    ("chosen", "cause"),
    [
        ("gian", "none of: cost, gain, mass"),
        ([3], "from 0 to 2"),
        ([0.5], "none of"),
        ([True, False], "for each of the 3"),
        ([0, 0, 1, 1], "for each of the 3"),
        (["max"], "for each of the 3"),
        ([1, -1, 1], "signs"),
        ({"gain": -1}, "signs"),
        ({"gain": "up"}, '"max" or "min"'),
        ({"profit": "max"}, "none of"),
        (["gain", True], "none of"),
    ],
    ids=repr,
)
def test_what_is_unclear_is_refused_with_its_cause(chosen, cause):
    with pytest.raises(InputError, match=cause):
        mask_of(chosen, NAMES, "maximize")


def test_what_has_two_readings_keeps_its_released_one_and_warns():
    with pytest.warns(UserWarning, match="positions of both"):
        assert mask_of([0, 1], "ab", "maximize").all()
    with pytest.warns(UserWarning, match=r"as \[False, True\]"):
        assert signs_of([0, 1], 2).tolist() == [1, -1]
    with pytest.warns(UserWarning, match="every objective"):
        assert signs_of(1, 2).tolist() == [-1, -1]


@pytest.mark.parametrize(
    "maximize", [[1], "f2", ["min", "max"], [False, True], {"cost": "min", "gain": "max"}], ids=repr
)
def test_indicators_and_choose_read_which_objectives_alike(maximize):
    assert hypervolume(FRONT, (5, 0), maximize=maximize) == 30
    assert Yardstick.from_reference(FRONT, maximize).signs.tolist() == [1, -1]
    assert Yardstick.from_fronts([FRONT], maximize).ideal.tolist() == [1, 9]
    assert choose.knee(FRONT, maximize) == 1
    assert choose.compromise(FRONT, [0, 1], maximize) == 2


def test_a_data_frame_names_its_objectives():
    frame = pd.DataFrame(FRONT, columns=["cost", "gain"])
    assert hypervolume(frame, (5, 0), maximize="gain") == 30
    assert choose.knee(frame, {"gain": "max", "cost": "min"}) == 1
    with pytest.raises(InputError, match="An array has no names"):
        hypervolume(FRONT, (5, 0), maximize="gain")
