"""The names of keys in texts. Qt gives the Ctrl shortcuts to the Command key on macOS."""

import sys

_ON_MACOS = (("Ctrl+Shift+", "⇧⌘"), ("Ctrl+", "⌘"), ("Ctrl", "⌘"), ("Alt+", "⌥"))


def with_native_keys(text: str) -> str:
    """Rewrite each key in a text, such as Ctrl+E, as this system's keyboard shows it."""
    if sys.platform == "darwin":
        for usual, native in _ON_MACOS:
            text = text.replace(usual, native)
    return text
