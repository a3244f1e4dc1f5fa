"""Where machine code is kept: in folders named after the sources that it was made from."""

import functools
import hashlib
import os
import platform
import sys
import zlib
from pathlib import Path
from types import ModuleType

import platformdirs


def folder_for(function_name: str, module: str) -> Path:
    """numba's own check would miss a change to a callee in another file."""
    root = os.environ.get("HIVEFRONT_CACHE") or platformdirs.user_cache_dir("hivefront", False)
    setting = zlib.crc32(f"{sys.prefix}{sys.version}{platform.node()}{__file__}".encode())
    return Path(root, "kernels", f"{function_name}-{fingerprint(module)}-{setting:x}")


@functools.cache
def fingerprint(module: str) -> str:
    """Hash a module's source with the core's, and that of every Hivefront module it draws on."""
    found, waiting = {module}, [module]
    while waiting:
        for owner in _imported_by(waiting.pop()) - found:
            found.add(owner)
            waiting.append(owner)
    paths = {Path(sys.modules[name].__file__ or "") for name in found}
    digest = hashlib.sha256()
    for package in ("compiler", "core"):
        paths.update((Path(__file__).parents[1] / package).glob("*.py"))
    for path in sorted(paths):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def _imported_by(module: str) -> set[str]:
    owners = (
        value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None)
        for value in vars(sys.modules[module]).values()
    )
    return {name for name in owners if isinstance(name, str) and name.startswith("hivefront.")}
