"""How the window calls a Python function."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import hivefront as hf

MOST_WORKERS = 64


@dataclass(frozen=True)
class CallSettings:
    """The options of `hf.minimize` that have the same names. None of them changes an answer."""

    workers: int = 1
    timeout: float | None = None
    skip_failures: bool = False
    cache: bool = False
    check_workers: bool = True

    @classmethod
    def from_view(cls, saved: Mapping[str, Any]) -> "CallSettings":
        """Read them from a workspace's view. An old one has only `workers`."""
        timeout = float(saved.get("timeout") or 0)
        return cls(
            workers=min(max(int(saved.get("workers", 1)), 1), MOST_WORKERS),
            timeout=timeout if 0 < timeout < math.inf else None,
            skip_failures=bool(saved.get("skip_failures")),
            cache=bool(saved.get("cache")),
            check_workers=bool(saved.get("check_workers", True)),
        )

    @property
    def in_own_process(self) -> bool:
        """Whether the window's process calls the function itself."""
        return self.workers == 1 and self.timeout is None

    def new_run(self, setup: hf.Setup, recording: hf.Recording | None = None) -> hf.Run:
        return hf.Run(
            setup,
            recording=recording,
            workers=self.workers,
            timeout=self.timeout,
            skip_failures=self.skip_failures,
            cache=self.cache,
            check_workers=self.check_workers,
        )
