"""Hashes of a model's Python files, which show whether its code has changed."""

import ast
import contextlib
import functools
import hashlib
import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from hivefront.problems.user_modules import is_user_file

_MOST_HASHED_BYTES = 50_000_000
_UNPARSABLE = (SyntaxError, ValueError, RecursionError, MemoryError)
_MAIN_TESTS = ("__name__ == '__main__'", "'__main__' == __name__")

# The modules that problem files have imported: by name, the file and its hash at that time.
_imported: dict[str, tuple[Path, str | None]] = {}


@functools.lru_cache(maxsize=64)
def code_digest(text: str | bytes, *, with_limits: bool = True) -> str:
    """Hash code, without its comments, docstrings, layout and block for `__main__`.

    Unless `with_limits`, also leave out the texts that are passed as `constraints`.
    """
    try:
        description = _describe(ast.parse(text), with_limits)
    except _UNPARSABLE:
        description = repr(text)
    return hashlib.sha256(description.encode(errors="replace")).hexdigest()[:32]


def file_digest(path: Path) -> str | None:
    """Return the `code_digest` of a file, or None if it cannot be read."""
    with contextlib.suppress(OSError, ValueError):
        if path.is_file():
            with path.open("rb") as stream:
                return code_digest(stream.read(_MOST_HASHED_BYTES))
    return None


def imported_files(names: Iterable[str], folder: Path) -> dict[str, Path]:
    """Find these modules and all that they import, if they are the user's. Nothing is run."""
    files: dict[str, Path] = {}
    seen: set[str] = set()
    waiting = list(names)
    while waiting:
        name = waiting.pop()
        if not name or name in seen:
            continue
        seen.add(name)
        parent = name.rpartition(".")[0]
        waiting.append(parent)
        if path := _file_of(name, folder):
            files[name] = path
            package = name if path.name == "__init__.py" else parent
            with contextlib.suppress(OSError):
                waiting.extend(imports_in(path.read_bytes(), package))
    return files


def imports_in(text: str | bytes, package: str = "") -> Iterator[str]:
    """List the modules that code may import, also within its functions."""
    try:
        tree = ast.parse(text)
    except _UNPARSABLE:
        return
    tree.body = [statement for statement in tree.body if not _has_no_effect(statement)]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package.rsplit(".", node.level - 1)[0] if node.level else ""
            module = ".".join(part for part in (base, node.module) if part)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def record_imports(files: Mapping[str, Path], folder: Path) -> dict[str, str]:
    """Return the hashes of a problem file's modules, by their paths from its folder."""
    digests = {}
    for name, path in sorted(files.items()):
        digest = file_digest(path)
        _imported[name] = (path, digest)
        if digest:
            try:
                digests[Path(os.path.relpath(path, folder)).as_posix()] = digest
            except ValueError:  # on another drive
                digests[str(path)] = digest
    return digests


def forget_edited_modules() -> None:
    """If a module was edited since a problem file imported it, have Python import all anew."""
    loaded = {
        name: (path, digest)
        for name, (path, digest) in _imported.items()
        if getattr(sys.modules.get(name), "__file__", None) == str(path)
    }
    if any(file_digest(path) != digest for path, digest in loaded.values()):
        for name in loaded:
            del sys.modules[name]


def _file_of(name: str, folder: Path) -> Path | None:
    top, *inner = name.split(".")
    if top in sys.stdlib_module_names or top == "__main__":
        return None
    loaded = getattr(sys.modules.get(top), "__file__", None)
    if isinstance(loaded, str):
        home = Path(loaded).parent
        roots = [home.parent if Path(loaded).stem == "__init__" else home]
    else:
        roots = [folder, *map(Path, sys.path)]
    for root in roots:
        base = root.joinpath(top, *inner).absolute()
        for path in (base / "__init__.py", base.with_name(f"{base.name}.py")):
            if os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises on an overlong name
                return path if is_user_file(name, str(path)) else None
    return None


def _describe(node: object, with_limits: bool) -> str:
    """Unlike `ast.dump`, this gives the same text in each version of Python."""
    if isinstance(node, list):
        parts = [_describe(each, with_limits) for each in node if not _has_no_effect(each)]
        return f"[{','.join(parts)}]"
    if not isinstance(node, ast.AST):
        return repr(node)
    if not with_limits and isinstance(node, ast.keyword) and node.arg == "constraints":
        entries = node.value.elts if isinstance(node.value, ast.List | ast.Tuple) else [node.value]
        functions = [each for each in entries if not isinstance(each, ast.Constant)]
        return _describe(functions, with_limits)
    fields = [(name, value) for name, value in ast.iter_fields(node) if value not in (None, [])]
    described = [f"{name}={_describe(value, with_limits)}" for name, value in fields]
    return f"{type(node).__name__}({','.join(described)})"


def _has_no_effect(node: object) -> bool:
    """Whether it is a docstring, or a block that runs only when the file is a script."""
    if isinstance(node, ast.Expr):
        return isinstance(node.value, ast.Constant)
    return isinstance(node, ast.If) and not node.orelse and ast.unparse(node.test) in _MAIN_TESTS
