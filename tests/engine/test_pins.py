"""The papers' algorithms take the very steps that they took in release 965d5e0.

`python tests/engine/test_pins.py`, with that release on the path, writes the pins.
"""

import hashlib
import json
from pathlib import Path

import pytest

import hivefront as hf

PINS = Path(__file__).with_name("data") / "pins.json"
SETTINGS = {
    "moabc": ("moabc", {}, {}),
    "moabc, other readings": (
        "moabc",
        {"phi": "positive", "scout": "if_better", "onlooker": "partner", "limit": 4},
        {},
    ),
    "moabc, edited": ("moabc", {"limit": 5}, {200: {"epsilon": 0.2, "w1": 1.5}, 700: {"limit": 2}}),
    "rmoabc": ("rmoabc", {}, {}),
    "rmoabc, small": (
        "rmoabc",
        {"colony_size": 12, "archive_size": 8, "limit": 6},
        {300: {"divisions": 3}},
    ),
    "dmcmoabc": ("dmcmoabc", {}, {}),
    "dmcmoabc, small": ("dmcmoabc", {"K": 3, "S": 6, "R": 0.5, "archive_size": 9}, {500: {"R": 1}}),
}
CASES = [
    f"{setting} on {problem}"
    for setting in SETTINGS
    for problem in ("ZDT1", "Binh-Korn", "UF1", "UF8", "CF4", "Disc brake")
]


def trajectory(case):
    """Hash 1,000 watched steps and the rest of the run. Nine digits allow for maths libraries."""
    setting, problem = case.split(" on ")
    algorithm, parameters, edits = SETTINGS[setting]
    setup = hf.Setup.of(
        problem, algorithm, seed=7, evaluations=20_003, parameters=parameters, edits=edits
    )
    run, story = hf.Run(setup), []
    for _ in range(1000):
        (event,) = run.step()
        story += [event.evaluations, event.cycle, event.phase, *sorted(event.milestones)]
        story += [number for each in event.changes for number in (each.reason, each.found)]
        if isinstance(event, hf.Move):
            story += [event.bee, event.index, event.verdict, event.trials, *event.candidate.x]
    run.advance()
    front = run.result()
    story += [*run.position, *front.found, *front.F.ravel()]
    return hashlib.sha256(" ".join(f"{each:.9g}" for each in story).encode()).hexdigest()[:16]


@pytest.mark.parametrize("case", CASES)
def test_the_released_trajectory(case):
    assert trajectory(case) == json.loads(PINS.read_text())[case]


if __name__ == "__main__":
    PINS.write_text(json.dumps({case: trajectory(case) for case in CASES}, indent=0) + "\n")
