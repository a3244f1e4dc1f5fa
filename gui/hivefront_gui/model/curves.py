"""Convergence curves, measured from a recording's samples."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

import hivefront as hf
from hivefront.choose import thin
from hivefront.files import Overlay
from hivefront.indicators import Yardstick
from hivefront.studies.internal import scored_size
from hivefront_gui.model.arrays import Floats, Ints

MEASURES = {"igd": "IGD", "hv": "HV", "size": "Archive size"}  # names and titles

_SMALL_HV = 0.01


class Curves(NamedTuple):
    """
    evaluations: where the run was sampled.
    values: under each name in `MEASURES`, the value at each sample, or NaN.
    yardstick: the reference front and the scale by which IGD and HV were measured.
    edits: the evaluations at which parameters were changed.
    """

    evaluations: Floats
    values: dict[str, Floats]
    yardstick: Yardstick | None
    edits: Ints

    def rows(self) -> list[Sequence[object]]:
        """Return a header and a row for each sample, for export."""
        columns = [self.evaluations.astype(int).tolist()]
        columns += [self.values[name].tolist() for name in MEASURES]
        rows: list[Sequence[object]] = [["evaluations", "igd", "hv", "archive_size"]]
        for row in zip(*columns, strict=True):
            rows.append(["" if math.isnan(value) else value for value in row])
        return rows


def overlays_of(problem: hf.Problem, overlays: Sequence[Overlay]) -> list[Overlay]:
    """Return the imported fronts that belong to a problem."""
    return [
        overlay
        for overlay in overlays
        if overlay.problem == problem.name and overlay.F.shape[1] == problem.n_obj
    ]


def reference_of(problem: hf.Problem, overlays: Sequence[Overlay]) -> Floats | None:
    """Return the front that the user has chosen as reference, or else the true one, or None."""
    chosen = [overlay.F for overlay in overlays_of(problem, overlays) if overlay.reference]
    return chosen[-1] if chosen else problem.reference_front()


class Measurer:
    """Scores fronts as a study does, thinned, so that a run has the same scores in every view.

    It caches each sample's values for as long as the yardstick stays. Use it from one thread.
    """

    def __init__(self, quick: bool = False) -> None:
        """A `quick` one follows a run as it plays, and its values are not shown as scores.

        It does not thin, and measures the far slower IGD only while HV is about 0.
        """
        self._quick = quick
        self._most_points: int | None = None  # that are scored
        self._yardstick: Yardstick | None = None
        self._reference: Floats | None = None
        self._corners: list[float] | None = None  # of the box in which HV is measured
        self._cache: WeakKeyDictionary[hf.Sample, tuple[float, ...]] = WeakKeyDictionary()

    def measure(
        self,
        recordings: Sequence[hf.Recording],
        reference: Floats | None,
        cancelled: Callable[[], bool],
    ) -> list[Curves]:
        """Measure runs of one problem with one yardstick."""
        self._choose_yardstick(recordings, reference)
        return [self._curves_of(recording, cancelled) for recording in recordings]

    def _curves_of(self, recording: hf.Recording, cancelled: Callable[[], bool]) -> Curves:
        samples = [sample for sample in recording.samples if sample.evaluations > 0]
        rows = [self._values_of(sample) for sample in samples if not cancelled()]
        columns = np.array(rows).reshape(-1, len(MEASURES)).T
        _steps, edited_at = recording.marks["edit"].T
        return Curves(
            evaluations=np.array([sample.evaluations for sample in samples], float),
            values=dict(zip(MEASURES, columns, strict=True)),
            yardstick=self._yardstick,
            edits=edited_at,
        )

    def _choose_yardstick(
        self, recordings: Sequence[hf.Recording], reference: Floats | None
    ) -> None:
        problem = recordings[0].setup.problem
        maximize = problem.maximize
        self._most_points = None if self._quick else scored_size(problem)
        yardstick = None
        if reference is not None:
            yardstick = Yardstick.from_reference(reference, maximize)
        elif fronts := [each.front.F for each in recordings if each.front.feasible]:
            yardstick = Yardstick.from_fronts(map(self._thinned, fronts), maximize)
        corners = [*yardstick.ideal, *yardstick.point] if yardstick else None
        if reference is not self._reference or corners != self._corners:
            self._yardstick = yardstick
            self._reference = reference
            self._corners = corners
            self._cache.clear()

    def _values_of(self, sample: hf.Sample) -> tuple[float, ...]:
        """Return them in the order of `MEASURES`."""
        if sample not in self._cache:
            points = self._thinned(sample.F) if sample.feasible else sample.F[:0]
            hv = self._indicator("hv", points)
            needless = self._quick and hv > _SMALL_HV
            igd = math.nan if needless else self._indicator("igd", points)
            self._cache[sample] = igd, hv, len(sample.F)
        return self._cache[sample]

    def _thinned(self, F: Floats) -> Floats:
        if self._most_points is None or len(F) <= self._most_points:
            return F
        return F[thin(F, self._most_points, linear=True)]

    def _indicator(self, name: str, points: Floats) -> float:
        if self._yardstick is None or name not in self._yardstick.names:
            return math.nan
        return self._yardstick.measure(name, points)
