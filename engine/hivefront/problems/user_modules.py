"""Telling the user's own modules from installed libraries."""

import functools
import sys
import sysconfig
from pathlib import Path
from types import ModuleType

LIBRARY_FOLDERS = {"site-packages", "dist-packages"}
_OWN_PACKAGES = ("hivefront", "hivefront_gui")
_STANDARD_LIBRARY = Path(sysconfig.get_path("stdlib"))


def user_modules() -> list[ModuleType]:
    """List those that have been imported."""
    return [module for name, module in dict(sys.modules).items() if _is_users(name, module)]


def is_user_module(name: object) -> bool:
    """Whether an imported module is the user's. A script or a notebook is."""
    return isinstance(name, str) and (name == "__main__" or _is_users(name, sys.modules.get(name)))


@functools.cache
def is_user_file(name: str, file: str) -> bool:
    """Whether the module of this name, in this file, is the user's Python source."""
    path = Path(file)
    if name.partition(".")[0] in _OWN_PACKAGES or path.suffix != ".py":
        return False
    return LIBRARY_FOLDERS.isdisjoint(path.parts) and not path.is_relative_to(_STANDARD_LIBRARY)


def _is_users(name: str, module: object) -> bool:
    if type(module) is not ModuleType:  # a lazy module would load on being asked
        return False
    file = vars(module).get("__file__")
    return isinstance(file, str) and module.__name__ == name and is_user_file(name, file)
