"""Gives each Python file the modules beside it, as if it were the only program running."""

import hashlib
import importlib
import importlib.util
import os
import secrets
import sys
import threading
from pathlib import Path
from types import ModuleType

from hivefront.problems.user_modules import LIBRARY_FOLDERS

_SWITCHING = threading.RLock()
_NEVER_REPLACED = {"hivefront", "hivefront_gui", "__main__", "__mp_main__"}


class ImportScope:
    """While it is active, `import model` finds the file's own, whatever was imported before.

    One scope is active at a time: the one that was entered last.

    Attributes:
        folder: The folder of the file.
        token: A random text that tells this run of the file from any other.
        main: The module in which the file runs.
    """

    _active: "ImportScope | None" = None
    _added_to_path: str | None = None  # the active scope's folder, if sys.path lacked it

    def __init__(self, path: str) -> None:
        self.folder = Path(path).parent
        self.token = secrets.token_hex(8)
        self._modules: dict[str, ModuleType] = {}  # its own, kept while another scope is active
        self._other_names: set[str] = set()  # of the modules that were there when it was entered
        self.enter()
        importlib.invalidate_caches()
        self.main = ModuleType(self._module_name(Path(path)))
        self.main.__file__ = path
        sys.modules[self.main.__name__] = self.main  # for dataclasses, and for pickling

    def enter(self) -> None:
        if ImportScope._active is self:
            return
        with _SWITCHING:
            if ImportScope._active:
                ImportScope._active.leave()
            for name in self._modules_to_hide():
                del sys.modules[name]
            sys.modules.update(self._modules)
            self._other_names = set(sys.modules) - set(self._modules)
            if str(self.folder) not in sys.path:
                # Last, so that a file called `select.py` cannot break a library's later import.
                sys.path.append(str(self.folder))
                ImportScope._added_to_path = str(self.folder)
            ImportScope._active = self

    def leave(self) -> None:
        """Take the active scope's modules and folder out of `sys.modules` and `sys.path`."""
        self._modules = self._own_modules()
        for name in self._modules:
            del sys.modules[name]
        added = ImportScope._added_to_path
        if added is not None and added in sys.path:
            sys.path.remove(added)
        ImportScope._added_to_path = None
        ImportScope._active = None

    @staticmethod
    def original_path() -> list[str]:
        """Return `sys.path` as it would be if no file had been run."""
        return [folder for folder in sys.path if folder != ImportScope._added_to_path]

    def digest(self) -> str:
        """Hash the sources of the modules beside the file that it has imported."""
        with _SWITCHING:
            self.enter()
            files = [getattr(module, "__file__", None) for module in self._own_modules().values()]
        paths = sorted({Path(file) for file in files if file})
        sources = (path.read_bytes() for path in paths if path.is_file())
        return hashlib.sha256(b"".join(sources)).hexdigest()

    def module_names(self) -> list[str]:
        """List the modules beside the file that it has imported."""
        return [name for name, module in self._own_modules().items() if module is not self.main]

    def _own_modules(self) -> dict[str, ModuleType]:
        loaded = dict(sys.modules)
        return {
            name: module
            for name, module in loaded.items()
            if name not in self._other_names
            and (module is self.main or _found_in(loaded, name) == self.folder)
        }

    def _modules_to_hide(self) -> list[str]:
        """List the user's modules from other folders that have the name of one in this folder."""
        try:
            beside = {name.removesuffix(".py") for name in os.listdir(self.folder)}  # noqa: PTH208
        except OSError:
            return []
        loaded = dict(sys.modules)
        names = []
        for name in loaded:
            top = name.partition(".")[0]
            if top not in beside or top in _NEVER_REPLACED or top in sys.stdlib_module_names:
                continue
            folder = _found_in(loaded, name)
            if folder and folder != self.folder and LIBRARY_FOLDERS.isdisjoint(folder.parts):
                names.append(name)
        return names

    def _module_name(self, path: Path) -> str:
        """Prefer the file's own name, under which a process that it spawns can import it."""
        if "." not in path.stem and path.stem and path.stem not in sys.modules:
            found = importlib.util.find_spec(path.stem)
            if found and found.origin == str(path):
                return path.stem
        return f"hivefront_problem_{self.token}"


def _found_in(loaded: dict[str, ModuleType], name: str) -> Path | None:
    """Name the entry of `sys.path` under which a module was found."""
    top = getattr(loaded.get(name.partition(".")[0]), "__dict__", {})
    is_package = "__path__" in top
    places = list(top["__path__"] or ()) if is_package else [top.get("__file__")]
    return Path(places[0]).parent if places and isinstance(places[0], str) else None
