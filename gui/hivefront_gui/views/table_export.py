"""Writing one table for a paper."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from hivefront.files import atomic_write, write_table
from hivefront.studies import Table
from hivefront.studies.internal import latex_file
from hivefront_gui.kit.widgets import ask_save_path

_FILTERS = "LaTeX (*.tex);;CSV (*.csv)"


def save_table(parent: QWidget, table: Table, name: str) -> Path | None:
    """Ask for a file, and write it. Return its path, or None if the user cancels."""
    chosen = ask_save_path(parent, "Export the table", name, _FILTERS)
    if chosen is None:
        return None
    if chosen.path.suffix.lower() == ".csv":
        write_table(chosen.path, table.csv_rows())
    else:
        with atomic_write(chosen.path) as stream:
            stream.write(latex_file([table]).encode())
    return chosen.path
