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

_SWITCHING = threading.RLock()
_ours = {"hivefront", "hivefront_gui", "__main__", "__mp_main__"}


class Scope:
    """While it is entered, `import model` finds the file's own, whatever was imported before."""

    _present: "Scope | None" = None

    def __init__(self, path: str) -> None:
        self.folder, self.token = Path(path).parent, secrets.token_hex(8)
        self._modules: dict[str, ModuleType] = {}
        self._added = False
        self.enter()
        importlib.invalidate_caches()
        self.main = ModuleType(self._name_for(Path(path)))
        self.main.__file__ = path
        sys.modules[self.main.__name__] = self.main  # for dataclasses, and for pickling

    def enter(self) -> None:
        if Scope._present is self:
            return
        with _SWITCHING:
            if Scope._present:
                Scope._present._leave()
            for name in self._shadowed():
                del sys.modules[name]
            sys.modules.update(self._modules)
            self._before = {*sys.modules} - {*self._modules}
            if str(self.folder) not in sys.path:
                # Last, so that a file called `select.py` cannot break a library's later import.
                sys.path.append(str(self.folder))
                self._added = True
            Scope._present = self

    @staticmethod
    def path_without_files() -> list[str]:
        """Return `sys.path` as it would be if no file had been run."""
        scope = Scope._present
        return [
            each for each in sys.path if not (scope and scope._added and each == str(scope.folder))
        ]

    def digest(self) -> str:
        """Hash the sources of the modules beside the file that it has imported."""
        with _SWITCHING:
            self.enter()
            paths = {
                Path(each.__file__ or "")
                for each in self._own().values()
                if getattr(each, "__file__", None)
            }
        sources = (path.read_bytes() for path in sorted(paths) if path.is_file())
        return hashlib.sha256(b"".join(sources)).hexdigest()

    def _leave(self) -> None:
        self._modules = self._own()
        for name in self._modules:
            del sys.modules[name]
        if self._added and str(self.folder) in sys.path:
            sys.path.remove(str(self.folder))
        self._added = False

    def _own(self) -> dict[str, ModuleType]:
        loaded = dict(sys.modules)
        return {
            name: module
            for name, module in loaded.items()
            if name not in self._before
            and (module is self.main or _home(loaded, name) == self.folder)
        }

    def _shadowed(self) -> list[str]:
        """List the modules from other people's folders that have a namesake in this one."""
        try:
            beside = {name.removesuffix(".py") for name in os.listdir(self.folder)}  # noqa: PTH208
        except OSError:
            return []
        loaded = dict(sys.modules)
        return [
            name
            for name in loaded
            if (top := name.partition(".")[0]) in beside
            and top not in _ours
            and top not in sys.stdlib_module_names
            and (home := _home(loaded, name)) not in (None, self.folder)
            and not {"site-packages", "dist-packages"} & {*home.parts}
        ]

    def _name_for(self, path: Path) -> str:
        """Under its own name, a process that it spawns can import it."""
        if "." not in path.stem and path.stem and path.stem not in sys.modules:
            found = importlib.util.find_spec(path.stem)
            if found and found.origin == str(path):
                return path.stem
        return f"hivefront_problem_{self.token}"


def _home(loaded: dict[str, ModuleType], name: str) -> Path | None:
    """Name the entry of `sys.path` under which a module was found."""
    top = getattr(loaded.get(name.partition(".")[0]), "__dict__", {})
    places = [top.get("__file__")] if "__path__" not in top else list(top["__path__"] or ())
    return Path(places[0]).parent if places and isinstance(places[0], str) else None
