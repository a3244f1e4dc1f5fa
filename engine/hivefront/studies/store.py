"""Finished runs on disk, a file each, named after everything that determines them."""

import contextlib
import hashlib
import io
import json
import os
from pathlib import Path
from typing import Any

import moocore
import numpy as np

from hivefront.compiler.cache import fingerprint
from hivefront.errors import HivefrontError
from hivefront.files.atomic import atomic_write, make_folder
from hivefront.files.problem_record import describe_problem
from hivefront.indicators import NAMES
from hivefront.problems.problem import Problem
from hivefront.runs.outcome import Outcome
from hivefront.runs.packing import pack_problem
from hivefront.runs.pickling import pickled
from hivefront.runs.setup import Setup, setup_options
from hivefront.runs.tally import Tally
from hivefront.studies.execution import RunRequest, guest_of


class Store:
    """A folder of outcomes, from which a study resumes."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self._folder = Path(folder).absolute()
        self._problem_identities: dict[Problem, str] = {}
        make_folder(folder)

    def load(self, request: RunRequest) -> Outcome | None:
        try:
            with np.load(
                io.BytesIO(self._path(request).read_bytes()), allow_pickle=False
            ) as arrays:
                fronts = np.split(arrays["F"], np.cumsum(arrays["sizes"][:-1]))
                scores = {name: arrays[name] for name in arrays if name in NAMES}
                tally = Tally(*(arrays[name] for name in Tally._fields))
                seconds = float(arrays["seconds"])
        except Exception:  # missing or damaged, so it is run again
            return None
        return Outcome(tuple(fronts), scores, tally=tally, seconds=seconds)

    def save(self, request: RunRequest, outcome: Outcome) -> None:
        arrays: dict[str, Any] = {
            "F": np.concatenate(outcome.fronts),
            "sizes": [len(front) for front in outcome.fronts],
            "seconds": outcome.seconds,
            **outcome.scores,
        }
        if outcome.tally:
            arrays |= outcome.tally._asdict()
        # A run that cannot be stored is still in the results.
        with contextlib.suppress(HivefrontError), atomic_write(self._path(request)) as stream:
            np.savez(stream, **arrays)

    def _path(self, request: RunRequest) -> Path:
        setup = request.setup
        if setup.problem not in self._problem_identities:
            self._problem_identities[setup.problem] = _problem_identity(setup.problem)
        parts = [
            self._problem_identities[setup.problem],
            _algorithm_identity(setup),  # a corrected algorithm runs again
            fingerprint(RunRequest.__module__),  # as do corrected indicators
            moocore.__version__,
            setup_options(setup),
            request.points,
            request.shares,
        ]
        return self._folder / f"{_digest(json.dumps(parts, default=repr).encode())}.npz"


def _problem_identity(problem: Problem) -> str:
    record = describe_problem(problem)
    if problem.evaluator.scope:
        record["modules"] = problem.evaluator.scope.digest()
    elif record["source"]:
        record["source"].pop("path", None)
    else:
        try:
            record["source"] = _digest(repr(pack_problem(problem)).encode())
        except Exception:  # nothing shows that it is the same function next time
            record["source"] = os.urandom(16).hex()
    return json.dumps(record)


def _algorithm_identity(setup: Setup) -> str:
    guest = guest_of(setup)
    if guest is None:
        return fingerprint(setup.algorithm.layout.__module__)
    try:
        return guest.text or _digest(pickled(guest.given))
    except Exception:
        return os.urandom(16).hex()


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]
