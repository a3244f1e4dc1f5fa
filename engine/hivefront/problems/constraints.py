"""How designs stand with each constraint: which ones fail, and which ones bind."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hivefront.core.arrays import Bools, Floats, frozen

_BINDING_SHARE = 0.01  # of a constraint's scale
_MOST_MISSES_SHOWN = 5


class ConstraintValues(NamedTuple):
    """One constraint, with an entry for each design. A value that is not known is NaN.

    Attributes:
        value: Its left side, or what its Python function returned.
        limit: Its right side, which is 0 for a Python function.
        slack: How far the value is from the limit, in its own unit. It is negative where the
            constraint fails. For an equality that holds within its tolerance, it is 0.
        binding: Whether it holds, but with a slack of at most 1% of the constraint's own scale.
    """

    value: Floats
    limit: Floats
    slack: Floats
    binding: Bools


Constraints = Mapping[str, ConstraintValues]


def judged(value: Floats, limit: ArrayLike, slack: Floats, scale: ArrayLike) -> ConstraintValues:
    binding = (slack >= 0) & (slack <= _BINDING_SHARE * np.asarray(scale))
    return ConstraintValues(
        value=frozen(value),
        limit=frozen(np.broadcast_to(limit, len(value))),
        slack=frozen(slack + 0.0),  # adding 0 turns -0.0 into 0.0
        binding=frozen(binding, bool),
    )


def scale_about_zero(excesses: Floats) -> float:
    """Guess the scale of a constraint "g <= 0" from the values that g has had in a run.

    For `stress - 250` the slack is at most 250, and for `99 - gain` the excess is at most 99. The
    other side can be any size. So the side that reaches less far tells the size of the limit.
    """
    known = excesses[np.isfinite(excesses)]
    return float(min(known.max(initial=0.0), -known.min(initial=0.0)))


def spread_of(values: Floats) -> float:
    """Return the range of the finite values, or infinity if they have none."""
    known = values[np.isfinite(values)]
    spread = float(np.ptp(known)) if len(known) else 0.0
    return spread if spread > 0 else np.inf


def misses_text(constraints: Constraints, row: int) -> str:
    """Name the constraints that one design fails, as in "drop by 5 (205 against 200)"."""
    texts = []
    for name, each in constraints.items():
        if each.slack[row] < 0:
            text = f"{' '.join(name.split())} by {-each.slack[row]:.3g}"
            if each.limit[row] != 0:
                text += f" ({each.value[row]:.4g} against {each.limit[row]:.4g})"
            texts.append(text)
    if len(texts) > _MOST_MISSES_SHOWN:
        texts[_MOST_MISSES_SHOWN:] = [f"{len(texts) - _MOST_MISSES_SHOWN:,} more"]
    if len(texts) > 1:
        return f"{', '.join(texts[:-1])} and {texts[-1]}"
    return "".join(texts)


def made_different(names: Sequence[str]) -> list[str]:
    """Number the repeats of a name."""
    different: dict[str, None] = {}
    for name in names:
        numbered = name
        repeat = 1
        while numbered in different:
            repeat += 1
            numbered = f"{name} #{repeat}"
        different[numbered] = None
    return list(different)
