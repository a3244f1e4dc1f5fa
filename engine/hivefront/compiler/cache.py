"""Where machine code is kept: in folders named after a hash of the sources that it was made from.

numba's own check looks only at the file of the function that it compiles. It would miss a change
in a kernel that this function calls from another file.
"""

import functools
import hashlib
import os
import re
import sys
import zlib
from pathlib import Path
from types import ModuleType

import platformdirs

# Written into a folder when its machine code is complete. It holds a checksum of that code.
CHECKSUM_FILE = "seal"

_ALWAYS_HASHED = ("compiler", "core")
_FROM_IMPORT = re.compile(r"^from (hivefront\.[\w.]+) import", re.MULTILINE)


def folder_for(function_name: str, module: str) -> Path:
    """Name the folder for a function whose code depends on `module` and on what that imports."""
    root = os.environ.get("HIVEFRONT_CACHE")
    if not root:
        root = platformdirs.user_cache_dir("hivefront", appauthor=False)
    python = zlib.crc32(sys.version.encode())
    return Path(root, "kernels", f"{function_name}-{fingerprint(module)}-{python:x}")


@functools.cache
def fingerprint(module: str) -> str:
    """Hash the source files that a module depends on."""
    digest = hashlib.sha256()
    for path in source_files(module):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def source_files(module: str) -> list[Path]:
    """List the files of a module, of all that it uses from Hivefront, and of core and compiler."""
    found = {module}
    to_visit = [module]
    while to_visit:
        for name in _modules_used_by(to_visit.pop()) - found:
            found.add(name)
            to_visit.append(name)
    paths = {_file_of(name) for name in found}
    engine_folder = Path(__file__).parents[1]
    for package in _ALWAYS_HASHED:
        paths.update((engine_folder / package).glob("*.py"))
    return sorted(paths)


def _file_of(module: str) -> Path:
    return Path(sys.modules[module].__file__ or "")


@functools.cache
def _modules_used_by(module: str) -> frozenset[str]:
    used = set()
    for value in vars(sys.modules[module]).values():
        if isinstance(value, ModuleType):
            used.add(value.__name__)
        else:
            used.add(str(getattr(value, "__module__", "")))
    # A constant does not know which module it came from, so read the imports too.
    for name in _FROM_IMPORT.findall(_file_of(module).read_text(encoding="utf-8")):
        is_package = hasattr(sys.modules.get(name), "__path__")
        if name in sys.modules and not is_package:  # the line may be an example in a docstring
            used.add(name)
    return frozenset(name for name in used if name.startswith("hivefront."))
